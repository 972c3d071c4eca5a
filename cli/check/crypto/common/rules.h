/* The rules that need a secret or a certificate, and how their findings are worded. */
#ifndef CLI_CHECK_CRYPTO_COMMON_RULES_H
#define CLI_CHECK_CRYPTO_COMMON_RULES_H

#include "source/sink.h"

#include <sipcheck/fields.h>

typedef enum crypto_rule {
    CRYPTO_DIGEST_PASSWORD,
    CRYPTO_DIGEST_CALCULATION,
    CRYPTO_DIGEST_UNCHECKED,
    CRYPTO_STIR_SIGNATURE,
    CRYPTO_STIR_CHAIN,
    CRYPTO_STIR_VALIDITY,
    CRYPTO_STIR_CERTIFICATE_MISSING,
    CRYPTO_STIR_UNVERIFIED,
    CRYPTO_RULE_COUNT
} crypto_rule;

extern const rule_table crypto_rules;

/* One value of a header under check, and where its findings go. */
typedef struct checked_value {
    const found_message *found;
    const sipcheck_message *message;
    sipcheck_header_id header;
    sipcheck_value value;
    sipcheck_finding_handler handler;
    void *context;
} checked_value;

/* `at` is inside the message, and `fix` may be NULL. What is not printable ASCII becomes '?'. */
PRINTF_LIKE(5)
void crypto_report(const checked_value *about, crypto_rule rule, sipcheck_text at, const char *fix,
                   const char *format, ...);

/* `text` without `open` and `close`, if it stands between them. */
static inline sipcheck_text inside_of(sipcheck_text text, char open, char close) {
    const bool is_wrapped = text.data != NULL && text.size >= 2 && text.data[0] == open &&
                            text.data[text.size - 1] == close;
    return is_wrapped ? (sipcheck_text){text.data + 1, text.size - 2} : text;
}

static inline sipcheck_text without_quotes(sipcheck_text text) {
    return inside_of(text, '"', '"');
}

#endif
