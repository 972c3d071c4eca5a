#include "source/sink.h"

#include <stdarg.h>
#include <stdio.h>

#define MAX_SENTENCE 512

void sink_report(sink *to, const origin *where, const sipcheck_rule *rule, const char *format,
                 ...) {
    char text[MAX_SENTENCE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const sipcheck_finding finding = {
        .rule = rule, .text = text, .reference = rule->reference, .header_index = SIZE_MAX};
    sink_finding(to, where, &finding);
}

void sink_fail(sink *to, const char *format, ...) {
    char cause[MAX_SENTENCE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    to->on_failure(to, cause);
}
