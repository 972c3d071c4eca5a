/* Turns the trace of the careful lexers into findings. */
#ifndef SIPCHECK_CHECK_EXPLAIN_H
#define SIPCHECK_CHECK_EXPLAIN_H

#include "finding/report.h"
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

#endif
