#include "check/crypto/common/rules.h"

#include <stdarg.h>
#include <stdio.h>

#define NOTE SIPCHECK_SEVERITY_NOTE
#define WARNING SIPCHECK_SEVERITY_WARNING
#define ERROR SIPCHECK_SEVERITY_ERROR

static const sipcheck_rule rules[CRYPTO_RULE_COUNT] = {
    [CRYPTO_DIGEST_PASSWORD] =
        {"exchange-digest-password", WARNING, "RFC 7616 section 3.4.1",
         "With --credentials: a digest response is made with the user's password."},
    [CRYPTO_DIGEST_CALCULATION] =
        {"exchange-digest-calculation", ERROR, "RFC 7616 section 3.4.1",
         "With --credentials: a digest response is computed from the request's method and from the "
         "parameters as they are sent."},
    [CRYPTO_DIGEST_UNCHECKED] =
        {"exchange-digest-unchecked", NOTE, "docs/bodies.md",
         "With --credentials: a digest response could be proved neither right nor wrong."},
    [CRYPTO_STIR_SIGNATURE] =
        {"stir-signature", ERROR, "RFC 8224 section 6.2",
         "With --stir-certs: a PASSporT is signed with the key of the certificate that it names."},
    [CRYPTO_STIR_CHAIN] =
        {"stir-chain", ERROR, "RFC 8224 section 6.2.2",
         "With --stir-ca: the signer's certificate leads to a trusted authority."},
    [CRYPTO_STIR_VALIDITY] =
        {"stir-validity", ERROR, "RFC 8224 section 6.2",
         "With --stir-ca: each certificate of the signer's chain is valid at the message's time."},
    [CRYPTO_STIR_CERTIFICATE_MISSING] = {"stir-certificate-missing", NOTE, "docs/bodies.md",
                                         "The folder of --stir-certs lacks the certificate of a "
                                         "PASSporT, so that was not verified."},
    [CRYPTO_STIR_UNVERIFIED] =
        {"stir-unverified", NOTE, "docs/bodies.md",
         "With --stir-certs: a signature could be proved neither right nor wrong."},
};

const rule_table crypto_rules = {rules, CRYPTO_RULE_COUNT};

void crypto_report(const checked_value *about, crypto_rule rule, sipcheck_text at, const char *fix,
                   const char *format, ...) {
    char text[400];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *byte = text; *byte != '\0'; byte++) {
        *byte = (char)(*byte >= ' ' && *byte <= '~' ? *byte : '?');
    }
    about->handler(about->context,
                   &(sipcheck_finding){.rule = &rules[rule],
                                       .text = text,
                                       .fix = fix,
                                       .reference = rules[rule].reference,
                                       .offset = (size_t)(at.data - about->found->bytes.data),
                                       .size = at.size,
                                       .header_index = about->value.header_index,
                                       .header = about->header});
}
