#include "input/capture/tls/rules.h"

const sipcheck_rule tls_rule_list[TLS_RULE_COUNT] = {
    [TLS_RULE_KEYLOG] =
        {"tls-keylog", SIPCHECK_SEVERITY_NOTE, "docs/tls.md",
         "Part of a key log was not used. Each line is a label, a client random and a secret."},
    [TLS_RULE_RECORD] =
        {"tls-record", SIPCHECK_SEVERITY_NOTE, "RFC 8446 section 5",
         "A TLS record is damaged in the capture. Reading goes on with the next one."},
};

const rule_table tls_rules = {tls_rule_list, TLS_RULE_COUNT};

const skip_reason tls_skips[TLS_SKIP_COUNT] = {
    [TLS_NO_KEY] =
        {"tls-no-key",
         "have one end log its secrets (SSLKEYLOGFILE) during the capture, and pass --keylog FILE"},
    [TLS_WRONG_KEY] = {"tls-wrong-key",
                       "the key log names this connection, but its secret does not decrypt it"},
    [TLS_CIPHER] =
        {"tls-unsupported-cipher",
         "this cipher suite or compression is not decrypted; have the server prefer AES-GCM"},
    [TLS_VERSION] = {"tls-unknown-version",
                     "the server chose a version other than TLS 1.0, 1.1, 1.2 or 1.3"},
    [TLS_NO_HANDSHAKE] =
        {"tls-no-handshake",
         "decryption needs both hellos; start the capture before the connection is made"},
    [TLS_DAMAGED] =
        {"tls-damaged",
         "the capture lost or garbled so much of a connection that the rest cannot be decrypted"},
};
