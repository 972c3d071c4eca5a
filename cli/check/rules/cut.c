#include "check/rules/cut.h"

#include "base/view.h"
#include "input/common/reader.h"

#include <stdio.h>

typedef struct sieve {
    size_t whole_size; /* Of the lines that are known to be whole. */
    bool has_whole_head;
    sipcheck_finding_handler handler;
    void *context;
} sieve;

/* A line is whole once the next one has begun, since that might have been a fold. */
static size_t size_of_whole_lines(sipcheck_text bytes) {
    size_t size = bytes.size - (bytes.size > 0);
    while (size > 0 && (bytes.data[size - 1] != '\n' || is_blank(bytes.data[size]))) {
        size--;
    }
    return size;
}

static bool is_certain(const sieve *through, const sipcheck_finding *finding) {
    if (through->has_whole_head) {
        return strcmp(finding->rule->name, "content-length-body") != 0;
    }
    /* What is missing from the head is reported at its end, but for the Expires that '*' needs. */
    return finding->offset < through->whole_size &&
           strcmp(finding->rule->name, "contact-star") != 0;
}

static void sift(void *context, const sipcheck_finding *finding) {
    const sieve *through = context;
    if (is_certain(through, finding)) {
        through->handler(through->context, finding);
    }
}

static void sift_elided(void *context, const sipcheck_finding *finding) {
    const sieve *through = context;
    const bool is_missing =
        finding->header_index == SIZE_MAX && finding->header != SIPCHECK_HEADER_OTHER;
    if (!is_missing && is_certain(through, finding)) {
        through->handler(through->context, finding);
    }
}

void cut_validate(const found_message *found, const sipcheck_message *message,
                  sipcheck_finding_handler handler, void *context) {
    sieve through = {
        .whole_size = size_of_whole_lines(found->bytes),
        .has_whole_head = view_contains(found->bytes, "\n\r\n"),
        .handler = handler,
        .context = context,
    };
    if (found->is_head_elided) {
        /* The input has given its own note. */
        through.whole_size = view_find(found->bytes, "\n\r\n") + 1;
        through.has_whole_head = false;
        sipcheck_validate(message, sift_elided, &through);
        return;
    }
    sipcheck_validate(message, sift, &through);

    char text[128];
    snprintf(text, sizeof text,
             "the input has only the first %zu bytes of this message, and ends %s",
             found->bytes.size, through.has_whole_head ? "in its body" : "in its headers");
    const sipcheck_rule *rule = &input_rules.rules[INPUT_MESSAGE_CUT];
    handler(context, &(sipcheck_finding){.rule = rule,
                                         .text = text,
                                         .reference = rule->reference,
                                         .offset = found->bytes.size,
                                         .header_index = SIZE_MAX});
}
