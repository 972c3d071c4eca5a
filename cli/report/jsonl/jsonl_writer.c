#include "report/jsonl/jsonl_writer.h"

#include "base/escape.h"
#include "base/view.h"

static void put_key(jsonl_writer *json, const char *key) {
    if (json->needs_comma) {
        putc_unlocked(',', json->out);
    }
    if (key != NULL) {
        putc_unlocked('"', json->out);
        for (; *key != '\0'; key++) {
            putc_unlocked(*key, json->out);
        }
        putc_unlocked('"', json->out);
        putc_unlocked(':', json->out);
    }
    json->needs_comma = true;
}

void jsonl_open(jsonl_writer *json, const char *key, char bracket) {
    put_key(json, key);
    putc_unlocked(bracket, json->out);
    json->needs_comma = false;
}

void jsonl_close(jsonl_writer *json, char bracket) {
    putc_unlocked(bracket, json->out);
    json->needs_comma = true;
}

void jsonl_number(jsonl_writer *json, const char *key, uint64_t number) {
    put_key(json, key);
    char digits[sizeof "18446744073709551615"];
    fwrite_unlocked(digits, 1, (size_t)(write_decimal(digits, number, 1) - digits), json->out);
}

void jsonl_bool(jsonl_writer *json, const char *key, bool truth) {
    put_key(json, key);
    fputs(truth ? "true" : "false", json->out);
}

void jsonl_text(jsonl_writer *json, const char *key, sipcheck_text text) {
    if (text.data != NULL) {
        put_key(json, key);
        putc_unlocked('"', json->out);
        put_text(json->out, text, ESCAPE_JSON);
        putc_unlocked('"', json->out);
    }
}

void jsonl_string(jsonl_writer *json, const char *key, const char *string) {
    if (string != NULL && string[0] != '\0') {
        jsonl_text(json, key, sipcheck_text_of(string));
    }
}
