/* Runs an entry of the grammar on a text that is no part of a message's head. */
#ifndef SIPCHECK_BODY_ENTRY_H
#define SIPCHECK_BODY_ENTRY_H

#include "finding/report.h"
#include "lex/lexer.h"

/* Whether all of `text` matches, by the careful lexers. Clears and fills `parts`, and reports each
 * fault to `reporter`; either may be NULL. */
bool sipcheck_entry_read(sipcheck_entry entry, sipcheck_text text, entry_parts *parts,
                         sipcheck_reporter *reporter);

static inline bool entry_matches(sipcheck_entry entry, sipcheck_text text) {
    return sipcheck_entry_read(entry, text, NULL, NULL);
}

/* The rule that its faults break. */
static inline const sipcheck_rule *entry_rule(sipcheck_entry entry) {
    return sipcheck_sites[sipcheck_entry_sites[entry]].rule;
}

/* Passes findings on, and counts those that are not notes. */
typedef struct finding_relay {
    sipcheck_finding_handler handler; /* May be NULL. */
    void *context;
    const sipcheck_rule *rule; /* If set, it takes the place of each finding's own. */
    size_t count;
} finding_relay;

sipcheck_reporter sipcheck_relay_reporter(finding_relay *relay, const char *input);

#endif
