/* Finds the slip of the grammar that a fault is a case of. */
#include "base/ascii.h"
#include "check/explain.h"
#include "lex/read.h"

static bool is_listed(const char *list, const char *name, char separator) {
    const size_t size = strlen(name);
    for (const char *at = list; (at = strstr(at, name)) != NULL; at++) {
        if ((at == list || at[-1] == separator) && (at[size] == separator || at[size] == '\0')) {
            return true;
        }
    }
    return false;
}

static bool was_expected(const lex_failure *failure, const char *phrase) {
    for (size_t i = 0; failure != NULL && i < failure->expected_count; i++) {
        if (is_listed(failure->expected[i], phrase, '\n')) {
            return true;
        }
    }
    return false;
}

/* A rule with a fix of its own yields only to the slips that name it. Bodies have theirs. */
static bool may_apply(const grammar_slip *slip, const fault_found *fault) {
    if (slip->expected != NULL && !was_expected(fault->failure, slip->expected)) {
        return false;
    }
    if (slip->places != NULL && is_listed(slip->places, fault->rule->name, ' ')) {
        return true;
    }
    if (fault->has_fix || fault->failure == NULL ||
        fault->rule->severity != SIPCHECK_SEVERITY_ERROR) {
        return false;
    }
    const char *header = sipcheck_headers[fault->lexed.header].info.name;
    return slip->places != NULL ? header != NULL && is_listed(slip->places, header, ' ')
                                : header != NULL || strncmp(fault->rule->name, "uri", 3) == 0;
}

/* Absent if the text has no such place. */
static sipcheck_text text_for(slip_start start, sipcheck_text all, const char *at) {
    const char *from = at;
    switch (start) {
    case SLIP_LINE:
        return all;
    case SLIP_BEFORE:
        return text_between(all.data, at);
    case SLIP_PREVIOUS:
        while (from > all.data && ascii_is_space(from[-1])) {
            from--;
        }
        return from > all.data ? text_between(from - 1, text_end(all)) : (sipcheck_text){0};
    case SLIP_PARAM:
        while (from > all.data && from[-1] != ';') {
            from--;
        }
        return text_trim(text_between(from, text_end(all)));
    default:
        return text_between(at, text_end(all));
    }
}

const grammar_slip *sipcheck_find_slip(const fault_found *fault, sipcheck_text *found) {
    for (const grammar_slip *slip = sipcheck_slips; slip->fix != NULL; slip++) {
        if (!may_apply(slip, fault)) {
            continue;
        }
        const sipcheck_text text = text_for(slip->start, fault->lexed.text, fault->at);
        pattern_key key;
        if (text.data != NULL && sipcheck_match_pattern(slip->pattern, text, &key)) {
            *found = key.text;
            return slip;
        }
    }
    return NULL;
}
