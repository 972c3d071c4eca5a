/* Shows a message whole, with the bytes at fault marked. */
#ifndef CLI_REPORT_HTML_MARKED_MESSAGE_H
#define CLI_REPORT_HTML_MARKED_MESSAGE_H

#include "report/html/calls.h"

#include <stdio.h>

/* The class that colours an impact. */
static inline const char *tone_of(rule_impact impact) {
    return impact != IMPACT_NONE ? impact_name(impact) : "note";
}

void put_marked_message(FILE *out, subject *about, const mark *const *marks, size_t count);

#endif
