#include "finding/report.h"

#include "finding/sentence.h"

#include <stdarg.h>

static void word(sipcheck_sentence *sentence, const char *format, va_list arguments) {
    while (*(format = sipcheck_sentence_add_until(sentence, format, '%')) != '\0') {
        if (take_string(&format, "%s")) {
            sipcheck_sentence_add(sentence, va_arg(arguments, const char *));
        } else if (take_string(&format, "%.*s")) {
            const size_t size = (size_t)va_arg(arguments, int);
            const sipcheck_text captured = {va_arg(arguments, const char *), size};
            sipcheck_sentence_add_captured(sentence, captured);
        } else if (take_string(&format, "%u")) {
            const unsigned number = va_arg(arguments, unsigned);
            sipcheck_sentence_add_number(sentence, number);
        } else if (take_string(&format, "%zu")) {
            sipcheck_sentence_add_number(sentence, va_arg(arguments, size_t));
        } else {
            sipcheck_sentence_add_byte(sentence, '%');
            format += format[1] == '%' ? 2 : 1;
        }
    }
}

void sipcheck_report(sipcheck_reporter *reporter, const sipcheck_draft *draft, const char *format,
                     ...) {
    count_finding(reporter, draft->rule);
    if (reporter->handler == NULL) {
        return;
    }
    sipcheck_sentence text = {0};
    va_list arguments;
    va_start(arguments, format);
    word(&text, format, arguments);
    va_end(arguments);

    sipcheck_sentence fix = {0};
    sipcheck_sentence_add(&fix, draft->fix != NULL ? draft->fix : "");

    const sipcheck_finding finding = {
        .rule = draft->rule,
        .text = text.bytes,
        .fix = fix.size > 0 ? fix.bytes : NULL,
        .reference = draft->reference != NULL ? draft->reference : draft->rule->reference,
        .offset = draft->at.data != NULL ? (size_t)(draft->at.data - reporter->input) : 0,
        .size = draft->at.size,
        .header_index = draft->header_number - 1,
        .header = draft->header,
    };
    reporter->handler(reporter->context, &finding);
}
