#include "tls/secrets.h"

#include "tls/rules.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

/* The lines themselves are not shown, since they may hold secrets. */
static void report_unused(const keylog_reader *reader, const char *which, sink *to) {
    const sipcheck_rule *rule = &tls_rule_list[TLS_RULE_KEYLOG];
    if (reader->bad_lines > 0) {
        sink_report(to, NULL, rule,
                    "line %" PRIu64 " of %s is not \"LABEL CLIENT_RANDOM SECRET\" (%" PRIu64
                    " such in all)",
                    reader->first_bad_line, which, reader->bad_lines);
    }
    if (reader->secrets_over_limit > 0) {
        sink_report(to, NULL, rule, "%s passes the limit of %d secrets by %" PRIu64, which,
                    KEYLOG_MAX_SECRETS, reader->secrets_over_limit);
    }
}

static bool read_to_end(tls_secrets *secrets, FILE *file) {
    char block[4096];
    clearerr(file);
    for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;) {
        keylog_read(&secrets->log, &secrets->reader, block, size);
    }
    return ferror(file) == 0;
}

void secrets_open(tls_secrets *secrets, const input_options *options, sink *to) {
    if (options->keylog == NULL) {
        return;
    }
    FILE *file = fopen(options->keylog, "rb");
    if (file == NULL || !read_to_end(secrets, file)) {
        sink_fail(to, "cannot read the key log %s: %s", options->keylog, strerror(errno));
    }
    if (options->interface != NULL) {
        secrets->growing = file;
    } else if (file != NULL) {
        keylog_read(&secrets->log, &secrets->reader, "\n", 1);
        fclose(file);
    }
    report_unused(&secrets->reader, "the key log", to);
}

void secrets_add(tls_secrets *secrets, const uint8_t *text, size_t size, sink *to) {
    keylog_reader reader = {0};
    keylog_read(&secrets->log, &reader, text, size);
    keylog_read(&secrets->log, &reader, "\n", 1);
    report_unused(&reader, "the embedded key log", to);
}

const tls_secret *secrets_find(tls_secrets *secrets, const uint8_t client_random[TLS_RANDOM_SIZE],
                               secret_label label) {
    if (secrets->growing != NULL) {
        read_to_end(secrets, secrets->growing);
    }
    return keylog_find(&secrets->log, client_random, label);
}

void secrets_close(tls_secrets *secrets) {
    if (secrets->growing != NULL) {
        fclose(secrets->growing);
    }
    keylog_free(&secrets->log);
}
