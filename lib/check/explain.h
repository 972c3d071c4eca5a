/* Turns the trace of the careful lexers into findings. */
#ifndef SIPCHECK_CHECK_EXPLAIN_H
#define SIPCHECK_CHECK_EXPLAIN_H

#include "finding/report.h"
#include "finding/sentence.h"
#include "lex/requirement.h"
#include "lex/trace.h"

/* What was lexed. */
typedef struct lexed_text {
    sipcheck_text text;
    sipcheck_header_id header; /* SIPCHECK_HEADER_OTHER for an entry. */
    size_t header_number;      /* The line's index plus one, or 0. */
} lexed_text;

/* One finding: why the text did not match. */
void sipcheck_explain_failure(sipcheck_reporter *reporter, const lex_trace *trace,
                              lexed_text lexed);

/* A finding for each deviation of a text that did match, save for repeated parameters. */
void sipcheck_explain_deviations(sipcheck_reporter *reporter, const lex_trace *trace,
                                 lexed_text lexed);
void sipcheck_explain_repeats(sipcheck_reporter *reporter, const lex_trace *trace,
                              lexed_text lexed);

/* explain/wording.c */

/* What stands for {found} and {escape}, {header}, {subject} and {message}. */
typedef struct blanks {
    sipcheck_text found;
    sipcheck_header_id header;
    const char *subject, *message; /* May be NULL. */
} blanks;

/* Returns the sentence, or NULL if there is no `text`, or it speaks of a byte that is not there. */
const char *sipcheck_fill_in(sipcheck_sentence *sentence, const char *text, const blanks *filling);
/* "the INVITE", or "the 200 response to INVITE". */
void sipcheck_name_message(sipcheck_sentence *sentence, const sipcheck_message *message);
/* If `text` is the first byte of a UTF-8 character, all of that. */
sipcheck_text sipcheck_whole_character(sipcheck_text text, const char *end);

/* explain/slips.c */

typedef struct fault_found {
    lexed_text lexed;
    const sipcheck_rule *rule;
    const char *at;
    const lex_failure *failure; /* NULL for a deviation. */
    bool has_fix;
} fault_found;

/* The first slip that fits, or NULL. `*found` is what it captures, or absent. */
const grammar_slip *sipcheck_find_slip(const fault_found *fault, sipcheck_text *found);

#endif
