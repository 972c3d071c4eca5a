/* Writes JSON as it goes. Jansson would build a tree first, and refuses broken UTF-8. */
#ifndef CLI_REPORT_JSONL_JSONL_WRITER_H
#define CLI_REPORT_JSONL_JSONL_WRITER_H

#include <sipcheck/base.h>

#include <stdio.h>

typedef struct jsonl_writer {
    FILE *out;
    bool needs_comma;
} jsonl_writer;

/* `key` needs no escapes, and is NULL inside an array or at the top. */
void jsonl_open(jsonl_writer *json, const char *key, char bracket);
void jsonl_close(jsonl_writer *json, char bracket);
void jsonl_number(jsonl_writer *json, const char *key, uint64_t number);
void jsonl_bool(jsonl_writer *json, const char *key, bool truth);

/* These leave the member out if `text` is absent, or `string` is NULL or empty. */
void jsonl_text(jsonl_writer *json, const char *key, sipcheck_text text);
void jsonl_string(jsonl_writer *json, const char *key, const char *string);

#endif
