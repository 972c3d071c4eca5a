#include "command/generate/hints.h"

#define CREDENTIALS                                                                                \
    {                                                                                              \
        NULL, {                                                                                    \
            ", username=\"a\"", ", realm=\"example.com\"", ", nonce=\"n\"",                        \
                ", uri=\"sip:b@example.net\"", ", response=\"0123456789abcdef0123456789abcdef\"",  \
                ", qop=auth", ", cnonce=\"c\"", ", nc=00000001"                                    \
        }                                                                                          \
    }
#define CHALLENGE                                                                                  \
    {                                                                                              \
        NULL, {                                                                                    \
            ", realm=\"example.com\"", ", nonce=\"n\"", ", qop=\"auth\""                           \
        }                                                                                          \
    }
#define DIALOG_TAGS                                                                                \
    {                                                                                              \
        NULL, {                                                                                    \
            ";to-tag=1", ";from-tag=2"                                                             \
        }                                                                                          \
    }

static const value_hint hints[SIPCHECK_HEADER_ID_COUNT] = {
    [SIPCHECK_HEADER_AUTHORIZATION] = CREDENTIALS,
    [SIPCHECK_HEADER_PROXY_AUTHORIZATION] = CREDENTIALS,
    [SIPCHECK_HEADER_WWW_AUTHENTICATE] = CHALLENGE,
    [SIPCHECK_HEADER_PROXY_AUTHENTICATE] = CHALLENGE,
    [SIPCHECK_HEADER_CONTACT] = {"<sip:a@192.0.2.1>", {NULL}},
    [SIPCHECK_HEADER_CONTENT_TYPE] = {"text/plain", {NULL}},
    [SIPCHECK_HEADER_FROM] = {NULL, {";tag=1"}},
    [SIPCHECK_HEADER_TO] = {NULL, {";tag=2"}},
    [SIPCHECK_HEADER_VIA] = {NULL, {";branch=z9hG4bK1"}},
    [SIPCHECK_HEADER_JOIN] = DIALOG_TAGS,
    [SIPCHECK_HEADER_REPLACES] = DIALOG_TAGS,
    [SIPCHECK_HEADER_TARGET_DIALOG] = {NULL, {";local-tag=1", ";remote-tag=2"}},
    [SIPCHECK_HEADER_TRIGGER_CONSENT] = {NULL, {";target-uri=\"sip:b@example.net\""}},
    [SIPCHECK_HEADER_IDENTITY_INFO] = {NULL, {";alg=rsa-sha1"}},
    [SIPCHECK_HEADER_SUBSCRIPTION_STATE] = {"active;expires=60", {";expires=60"}},
    [SIPCHECK_HEADER_IDENTITY] =
        {"..AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA;"
         "info=<https://example.com/c.pem>",
         {NULL}},
};

const value_hint *hint_for(sipcheck_header_id header) {
    return &hints[header];
}
