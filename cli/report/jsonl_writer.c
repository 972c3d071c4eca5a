#include "report/jsonl_writer.h"

#include "report/escape.h"

#include <inttypes.h>

static void put_key(jsonl_writer *json, const char *key) {
    if (json->needs_comma) {
        putc(',', json->out);
    }
    if (key != NULL) {
        putc('"', json->out);
        fputs(key, json->out);
        fputs("\":", json->out);
    }
    json->needs_comma = true;
}

void jsonl_open(jsonl_writer *json, const char *key, char bracket) {
    put_key(json, key);
    putc(bracket, json->out);
    json->needs_comma = false;
}

void jsonl_close(jsonl_writer *json, char bracket) {
    putc(bracket, json->out);
    json->needs_comma = true;
}

void jsonl_number(jsonl_writer *json, const char *key, uint64_t number) {
    put_key(json, key);
    fprintf(json->out, "%" PRIu64, number);
}

void jsonl_bool(jsonl_writer *json, const char *key, bool truth) {
    put_key(json, key);
    fputs(truth ? "true" : "false", json->out);
}

void jsonl_text(jsonl_writer *json, const char *key, sipcheck_text text) {
    if (text.data != NULL) {
        put_key(json, key);
        putc('"', json->out);
        put_text(json->out, text, ESCAPE_JSON);
        putc('"', json->out);
    }
}

void jsonl_string(jsonl_writer *json, const char *key, const char *string) {
    if (string != NULL && string[0] != '\0') {
        jsonl_text(json, key, sipcheck_text_of(string));
    }
}
