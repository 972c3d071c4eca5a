#include "check/rules/content.h"

#include <sipcheck/body.h>
#include <sipcheck/passport.h>

#include <string.h>

/* What a logger or an editor changes in passing. */
static const char *const layout_rules[] = {
    "sdp-line-end",   "sdp-final-line-end", "sdp-empty-line",    "sdp-space",
    "sdp-name-empty", "sipfrag-line-end",   "multipart-line-end"};

typedef struct sieve {
    sipcheck_finding_handler handler;
    void *context;
} sieve;

static void drop_layout(void *context, const sipcheck_finding *finding) {
    const sieve *through = context;
    for (size_t i = 0; i < COUNT_OF(layout_rules); i++) {
        if (strcmp(finding->rule->name, layout_rules[i]) == 0) {
            return;
        }
    }
    through->handler(through->context, finding);
}

void content_check(const found_message *found, const sipcheck_message *message,
                   sipcheck_finding_handler handler, void *context) {
    /* A cut may have taken the parameters that a PASSporT is compared with. */
    if (message->body.data != NULL || !found->is_cut) {
        sipcheck_passport_check(message, handler, context);
    }
    /* The library sees that a body is cut only if Content-Length tells. */
    if (found->body == BODY_EDITED || (found->is_cut && message->fault == SIPCHECK_FAULT_NONE)) {
        return;
    }
    if (found->body == BODY_RETYPED) {
        sipcheck_body_check(message, drop_layout, &(sieve){handler, context});
    } else {
        sipcheck_body_check(message, handler, context);
    }
}
