#include "parsers.h"

#include <stdio.h>
#include <string.h>

void facts_append(facts *found, fact which, sipcheck_text text) {
    const size_t used = strlen(found->text[which]);
    snprintf(found->text[which] + used, sizeof found->text[which] - used, "%.*s",
             SIPCHECK_PRINTF_ARGS(text));
}

void facts_append_string(facts *found, fact which, const char *string) {
    facts_append(found, which, sipcheck_text_of(string ? string : ""));
}

void facts_append_number(facts *found, fact which, unsigned long number) {
    char digits[24];
    snprintf(digits, sizeof digits, "%lu", number);
    facts_append_string(found, which, digits);
}

uint64_t parse_all(void *context) {
    const parser *chosen = ((const entry *)context)->parser;
    const workload *load = ((const entry *)context)->load;
    uint64_t accepted = 0;
    for (size_t i = 0; i < load->count; i++) {
        accepted += chosen->parse(load->messages[i], NULL);
    }
    return accepted;
}
