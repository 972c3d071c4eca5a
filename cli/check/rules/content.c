#include "check/rules/content.h"

#include <sipcheck/body.h>
#include <sipcheck/passport.h>

#include <string.h>

/* What a logger or an editor changes in passing. */
static const char *const layout_rules[] = {
    "sdp-line-end",   "sdp-final-line-end", "sdp-empty-line",     "sdp-space",
    "sdp-name-empty", "sipfrag-line-end",   "multipart-line-end", "sdp-encoding"};

typedef struct sieve {
    const found_message *found;
    size_t body_offset;
    sipcheck_finding_handler handler;
    void *context;
} sieve;

static bool touches_mask(const sieve *through, const sipcheck_finding *finding) {
    const found_message *found = through->found;
    size_t first = 0;
    for (size_t end = found->mask_count; first < end;) {
        const size_t middle = first + (end - first) / 2;
        if (through->body_offset + found->masks[middle].end < finding->offset) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    return first < found->mask_count &&
           through->body_offset + found->masks[first].begin <= finding->offset + finding->size;
}

static void drop_retyped(void *context, const sipcheck_finding *finding) {
    const sieve *through = context;
    if (touches_mask(through, finding)) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(layout_rules); i++) {
        if (strcmp(finding->rule->name, layout_rules[i]) == 0) {
            return;
        }
    }
    through->handler(through->context, finding);
}

void content_check(const found_message *found, const sipcheck_message *message,
                   sipcheck_finding_handler handler, void *context) {
    /* A cut may have taken the parameters that a PASSporT is compared with, and a mask
     * its numbers. */
    if (!found->is_head_edited && (message->body.data != NULL || !found->is_cut)) {
        sipcheck_passport_check(message, handler, context);
    }
    /* The library sees that a body is cut only if Content-Length tells. */
    if ((found->body == BODY_EDITED && !found->is_body_whole) ||
        (found->is_cut && !found->is_head_elided && message->fault == SIPCHECK_FAULT_NONE)) {
        return;
    }
    if (found->body != BODY_AS_SENT) {
        const size_t body_offset =
            message->body.data != NULL ? (size_t)(message->body.data - found->bytes.data) : 0;
        sipcheck_body_check(message, drop_retyped, &(sieve){found, body_offset, handler, context});
    } else {
        sipcheck_body_check(message, handler, context);
    }
}
