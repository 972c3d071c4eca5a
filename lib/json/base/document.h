/* JSON through Jansson, with limits, and with the place of each value, which Jansson forgets. */
#ifndef SIPCHECK_JSON_BASE_DOCUMENT_H
#define SIPCHECK_JSON_BASE_DOCUMENT_H

#include "body/lines.h"
#include "json/base/rules.h"

#include <jansson.h>

/* Follows strings and brackets, and judges nothing. Start from zero. */
typedef struct bracket_scan {
    size_t depth;
    bool is_in_string, is_escaped;
} bracket_scan;

static inline void scan_byte(bracket_scan *scan, char byte) {
    if (scan->is_in_string) {
        scan->is_in_string = scan->is_escaped || byte != '"';
        scan->is_escaped = !scan->is_escaped && byte == '\\';
    } else if (byte == '"') {
        scan->is_in_string = true;
    } else if (byte == '{' || byte == '[') {
        scan->depth++;
    } else if ((byte == '}' || byte == ']') && scan->depth > 0) {
        scan->depth--;
    }
}

/* A value and its text. `value` is NULL if there is none. */
typedef struct placed_json {
    json_t *value;
    sipcheck_text text;
} placed_json;

/* Why a text could not be read. */
typedef struct load_fault {
    sipcheck_result result;
    const sipcheck_rule *rule;
    sipcheck_text at;
    char words[JSON_ERROR_TEXT_LENGTH];
} load_fault;

/* Reads any JSON value, to be released with json_decref. If it cannot, it fills in `fault`. */
placed_json sipcheck_json_load(sipcheck_text text, load_fault *fault);

/* The same, but it reports the fault. */
placed_json sipcheck_json_read(sipcheck_text text, sipcheck_reporter *reporter);

/* A place among the members of an object or the items of an array. */
typedef struct child_cursor {
    json_t *parent;
    void *member;
    size_t index;
    sipcheck_text rest;
    const char *key; /* Of the member that was taken last. */
} child_cursor;

child_cursor sipcheck_json_children(placed_json parent);
bool sipcheck_json_next_child(child_cursor *cursor, placed_json *child);

/* If there is no such member, its text is empty and stands at the start of the object. */
placed_json sipcheck_json_member(placed_json object, const char *key);

/* Absent unless `value` is a string. */
static inline sipcheck_text string_of(const json_t *value) {
    return (sipcheck_text){json_string_value(value), json_string_length(value)};
}

static inline sipcheck_text string_at(const json_t *object, const char *key) {
    return string_of(json_object_get(object, key));
}

/* "a string", "an array", ... */
const char *sipcheck_json_type_name(json_type type);

#endif
