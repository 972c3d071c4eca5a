/* Writes JSON as it goes. Jansson would build a tree first, and refuses broken UTF-8. */
#ifndef CLI_REPORT_JSONL_JSONL_WRITER_H
#define CLI_REPORT_JSONL_JSONL_WRITER_H

#include "base/common.h"

#include <stdio.h>
#include <string.h>

#define JSONL_BUFFER_SIZE 16384
#define JSONL_MAX_KEY_SIZE 128
/* So that the size of a literal key is known, and copying it takes no call. */
#define JSONL_INLINE __attribute__((always_inline)) static inline

/* Set `out`, and the rest to zero. All is passed to `out` when the outermost bracket closes. */
typedef struct jsonl_writer {
    FILE *out;
    bool needs_comma;
    size_t depth, size;
    char buffer[JSONL_BUFFER_SIZE];
} jsonl_writer;

void jsonl_flush(jsonl_writer *json);

/* These write a value after jsonl_key. */
void jsonl_put_number(jsonl_writer *json, uint64_t number);
void jsonl_put_text(jsonl_writer *json, sipcheck_text text);

/* `key` needs no escapes, and is NULL inside an array or at the top. This leaves room for a number
 * or a word. */
JSONL_INLINE void jsonl_key(jsonl_writer *json, const char *key) {
    if (json->size > JSONL_BUFFER_SIZE - 2 * JSONL_MAX_KEY_SIZE) {
        jsonl_flush(json);
    }
    char *at = json->buffer + json->size;
    *at = ',';
    at += json->needs_comma;
    if (key != NULL) {
        const size_t size = smaller(strlen(key), JSONL_MAX_KEY_SIZE);
        *at = '"';
        memcpy(at + 1, key, size); // NOLINT(bugprone-not-null-terminated-result)
        at[size + 1] = '"';
        at[size + 2] = ':';
        at += size + 3;
    }
    json->size = (size_t)(at - json->buffer);
    json->needs_comma = true;
}

JSONL_INLINE void jsonl_open(jsonl_writer *json, const char *key, char bracket) {
    jsonl_key(json, key);
    json->buffer[json->size++] = bracket;
    json->depth++;
    json->needs_comma = false;
}

static inline void jsonl_close(jsonl_writer *json, char bracket) {
    json->buffer[json->size++] = bracket;
    json->needs_comma = true;
    if (--json->depth == 0 || json->size > JSONL_BUFFER_SIZE - JSONL_MAX_KEY_SIZE) {
        jsonl_flush(json);
    }
}

JSONL_INLINE void jsonl_number(jsonl_writer *json, const char *key, uint64_t number) {
    jsonl_key(json, key);
    jsonl_put_number(json, number);
}

void jsonl_bool(jsonl_writer *json, const char *key, bool truth);

/* Writes them as seconds. Leaves the member out if they are negative. */
void jsonl_nanoseconds(jsonl_writer *json, const char *key, int64_t nanoseconds);

/* These leave the member out if `text` is absent, or `string` is NULL or empty. */
JSONL_INLINE void jsonl_text(jsonl_writer *json, const char *key, sipcheck_text text) {
    if (text.data != NULL) {
        jsonl_key(json, key);
        jsonl_put_text(json, text);
    }
}

JSONL_INLINE void jsonl_string(jsonl_writer *json, const char *key, const char *string) {
    if (string != NULL && string[0] != '\0') {
        jsonl_text(json, key, (sipcheck_text){string, strlen(string)});
    }
}

#endif
