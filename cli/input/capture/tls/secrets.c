#include "input/capture/tls/secrets.h"

#include "base/complain.h"
#include "input/capture/tls/rules.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_RESUMABLE 32768

struct key_file {
    keylog log;
    keylog_reader reader;
    FILE *stream; /* It stays open, since a live client goes on writing to it. */
    key_file *next;
};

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

static bool read_to_end(key_file *file) {
    char block[4096];
    clearerr(file->stream);
    for (size_t size; (size = fread(block, 1, sizeof block, file->stream)) > 0;) {
        keylog_read(&file->log, &file->reader, block, size);
    }
    return ferror(file->stream) == 0;
}

bool key_file_open(key_file **files, const char *path) {
    FILE *stream = fopen(path, "rb");
    if (stream != NULL) {
        key_file *file = allocate(1, sizeof *file);
        file->stream = stream;
        file->next = *files;
        *files = file;
        if (read_to_end(file)) {
            keylog_read(&file->log, &file->reader, "\n", file->reader.line_size > 0);
            return true;
        }
    }
    return complain("cannot read the key log %s: %s", path, strerror(errno));
}

void key_file_close(key_file *files) {
    while (files != NULL) {
        key_file *next = files->next;
        fclose(files->stream);
        keylog_free(&files->log);
        free(files);
        files = next;
    }
}

void secrets_open(tls_secrets *secrets, key_file *given, sink *to) {
    secrets->given = given;
    for (const key_file *file = given; file != NULL; file = file->next) {
        report_unused(&file->reader, given->next != NULL ? "a key log" : "the key log", to);
    }
}

void secrets_add(tls_secrets *secrets, const uint8_t *text, size_t size, sink *to) {
    keylog_reader reader = {0};
    keylog_read(&secrets->embedded, &reader, text, size);
    keylog_read(&secrets->embedded, &reader, "\n", 1);
    report_unused(&reader, "the embedded key log", to);
}

const tls_secret *secrets_find(tls_secrets *secrets, const uint8_t client_random[TLS_RANDOM_SIZE],
                               secret_label label) {
    for (key_file *file = secrets->given; file != NULL; file = file->next) {
        const tls_secret *found = keylog_find(&file->log, client_random, label);
        if (found == NULL && read_to_end(file)) {
            found = keylog_find(&file->log, client_random, label);
        }
        if (found != NULL) {
            return found;
        }
    }
    return keylog_find(&secrets->embedded, client_random, label);
}

void secrets_remember(tls_secrets *secrets, const session_name *name, const tls_secret *master) {
    static const session_name none = {0};
    if (memcmp(name, &none, sizeof none) == 0) {
        return;
    }
    if (secrets->resumable[0].count == MAX_RESUMABLE) {
        keylog_free(&secrets->resumable[1]);
        secrets->resumable[1] = secrets->resumable[0];
        secrets->resumable[0] = (keylog){0};
    }
    keylog_add_master(&secrets->resumable[0], name->bytes, master);
}

const tls_secret *secrets_recall(const tls_secrets *secrets, const session_name *name) {
    const tls_secret *found = keylog_find(&secrets->resumable[0], name->bytes, SECRET_MASTER);
    return found != NULL ? found : keylog_find(&secrets->resumable[1], name->bytes, SECRET_MASTER);
}

size_t secrets_latest_masters(const tls_secrets *secrets, const tls_secret **masters,
                              size_t capacity) {
    size_t count = keylog_latest_masters(&secrets->embedded, masters, capacity);
    for (const key_file *file = secrets->given; file != NULL; file = file->next) {
        count += keylog_latest_masters(&file->log, masters + count, capacity - count);
    }
    return count;
}

void secrets_close(tls_secrets *secrets) {
    keylog_free(&secrets->resumable[0]);
    keylog_free(&secrets->resumable[1]);
    keylog_free(&secrets->embedded);
}
