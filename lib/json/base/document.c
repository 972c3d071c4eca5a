#include "json/base/document.h"

#include <sipcheck/json.h>

#include <stdio.h>
#include <stdlib.h>

static const char *find_too_deep(sipcheck_text text) {
    bracket_scan scan = {0};
    for (size_t i = 0; i < text.size; i++) {
        scan_byte(&scan, text.data[i]);
        if (scan.depth > SIPCHECK_JSON_MAX_DEPTH) {
            return text.data + i;
        }
    }
    return NULL;
}

static placed_json fail(load_fault *fault, sipcheck_result result, const sipcheck_rule *rule,
                        const char *at, const char *words) {
    *fault = (load_fault){result, rule, {at, 0}, ""};
    /* Jansson goes on to quote the text, which may be a password. */
    const char *quote = strstr(words, " near '");
    snprintf(fault->words, sizeof fault->words, "%.*s",
             (int)(quote != NULL ? (size_t)(quote - words) : strlen(words)), words);
    return (placed_json){0};
}

static json_t *load(const char *data, size_t size, json_error_t *error) {
    return json_loadb(data, size, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, error);
}

/* Whether Jansson may have refused what RFC 8259 allows. */
static bool is_beyond_jansson(const json_error_t *error) {
    const enum json_error_code code = json_error_code(error);
    return code == json_error_numeric_overflow || code == json_error_null_character ||
           code == json_error_null_byte_in_key || strstr(error->text, "invalid Unicode") != NULL;
}

/* A value with a fault of syntax counts as held, and is left for the whole document to report. */
static bool is_held(const char *text, size_t size) {
    json_error_t error = {0};
    json_t *value = load(text, size, &error);
    json_decref(value);
    return value != NULL || !is_beyond_jansson(&error);
}

static bool is_among(char byte, sipcheck_text bytes) {
    return memchr(bytes.data, byte, bytes.size) != NULL;
}

/* A NUL or half a surrogate pair becomes U+FFFD. Returns the size of the escape or the pair. */
static size_t tame_escape(char *at, size_t left) {
    enum {
        SIZE = sizeof "\\u0000" - 1
    };
    if (left < SIZE || at[1] != 'u') {
        return 2;
    }
    const bool is_high = (at[2] | 0x20) == 'd' && is_among(at[3], LITERAL("89abAB"));
    if (is_high && left >= 2 * (size_t)SIZE && memcmp(at + SIZE, "\\u", 2) == 0 &&
        (at[SIZE + 2] | 0x20) == 'd' && is_among(at[SIZE + 3], LITERAL("cdefCDEF"))) {
        return 2 * (size_t)SIZE;
    }
    char quoted[] = "\"\\u0000\"";
    memcpy(quoted + 1, at, SIZE);
    if (!is_held(quoted, SIZE + 2)) {
        memcpy(at + 2, (const char[]){'F', 'F', 'F', 'D'}, 4);
    }
    return 2;
}

/* A number that is too great becomes the greatest of its kind. Returns its size. */
static size_t tame_number(char *at, size_t left) {
    size_t size = 0;
    bool is_whole = true;
    for (; size < left && is_among(at[size], LITERAL("0123456789+-.eE")); size++) {
        is_whole &= at[size] >= '0' && at[size] <= '9';
    }
    const sipcheck_text most = is_whole ? LITERAL("9223372036854775807") : LITERAL("1e308");
    if (size >= most.size && !is_held(at, size)) {
        memset(at, ' ', size);
        memcpy(at, most.data, most.size);
    }
    return size;
}

/* Loads a copy in which each value keeps its place. If memory runs out, `error` has no text. */
static json_t *load_tamed(sipcheck_text text, json_error_t *error) {
    *error = (json_error_t){0};
    char *copy = malloc(text.size + 1);
    if (copy == NULL) {
        return NULL;
    }
    memcpy(copy, text.data, text.size);
    bool is_in_string = false;
    for (size_t at = 0; at < text.size;) {
        if (is_in_string && copy[at] == '\\') {
            at += tame_escape(copy + at, text.size - at);
        } else if (!is_in_string && copy[at] >= '0' && copy[at] <= '9') {
            at += tame_number(copy + at, text.size - at);
        } else {
            is_in_string ^= copy[at++] == '"';
        }
    }
    json_t *value = load(copy, text.size, error);
    free(copy);
    return value;
}

placed_json sipcheck_json_load(sipcheck_text text, load_fault *fault) {
    text = text.data != NULL ? text : LITERAL("");
    if (text.size > SIPCHECK_JSON_MAX_SIZE) {
        return fail(fault, SIPCHECK_OVER_LIMIT, RULE(JSON_LIMIT), text.data,
                    "it is larger than the limit of 1 MiB");
    }
    const char *too_deep = find_too_deep(text);
    if (too_deep != NULL) {
        return fail(fault, SIPCHECK_OVER_LIMIT, RULE(JSON_LIMIT), too_deep,
                    "it nests deeper than the limit of 32");
    }
    /* Jansson takes a NUL after a number or a word for the end of that token, and drops it. */
    const char *nul = memchr(text.data, '\0', text.size);
    if (nul != NULL) {
        return fail(fault, SIPCHECK_MALFORMED, RULE(JSON_SYNTAX), nul, "it has a NUL byte");
    }
    json_error_t error = {0};
    json_t *value = load(text.data, text.size, &error);
    if (value == NULL && is_beyond_jansson(&error)) {
        value = load_tamed(text, &error);
    }
    if (value != NULL) {
        return (placed_json){value, text_trim(text)};
    }
    if (json_error_code(&error) == json_error_out_of_memory || error.text[0] == '\0') {
        return fail(fault, SIPCHECK_NO_MEMORY, RULE(JSON_LIMIT), text.data, "memory ran out");
    }
    const size_t after = (size_t)error.position < text.size ? (size_t)error.position : text.size;
    const bool is_repeat = json_error_code(&error) == json_error_duplicate_key;
    return fail(fault, SIPCHECK_MALFORMED, is_repeat ? RULE(JSON_KEY_REPEATED) : RULE(JSON_SYNTAX),
                text.data + after - (after > 0), error.text);
}

placed_json sipcheck_json_read(sipcheck_text text, sipcheck_reporter *reporter) {
    load_fault fault;
    const placed_json json = sipcheck_json_load(text, &fault);
    if (json.value == NULL) {
        REPORT(reporter, fault.rule, text.data != NULL ? fault.at : text, NULL,
               "the JSON cannot be read: %s", fault.words);
    }
    return json;
}

child_cursor sipcheck_json_children(placed_json parent) {
    if (!json_is_object(parent.value) && !json_is_array(parent.value)) {
        return (child_cursor){0};
    }
    return (child_cursor){.parent = parent.value,
                          .member = json_object_iter(parent.value),
                          .rest = text_between(parent.text.data + 1, text_end(parent.text) - 1)};
}

/* As take_until, but it steps over strings and brackets. */
static sipcheck_text take_outside_brackets(sipcheck_text *rest, char separator) {
    bracket_scan scan = {0};
    size_t size = 0;
    while (size < rest->size &&
           (scan.depth > 0 || scan.is_in_string || rest->data[size] != separator)) {
        scan_byte(&scan, rest->data[size++]);
    }
    const sipcheck_text taken = {rest->data, size};
    *rest = text_between(rest->data + size + (size < rest->size), text_end(*rest));
    return taken;
}

/* Jansson keeps members in the order of the text, and no key is repeated. */
bool sipcheck_json_next_child(child_cursor *cursor, placed_json *child) {
    if (cursor->member != NULL) {
        child->value = json_object_iter_value(cursor->member);
        cursor->key = json_object_iter_key(cursor->member);
        cursor->member = json_object_iter_next(cursor->parent, cursor->member);
        take_outside_brackets(&cursor->rest, ':');
    } else if (cursor->index < json_array_size(cursor->parent)) {
        child->value = json_array_get(cursor->parent, cursor->index++);
    } else {
        return false;
    }
    child->text = text_trim(take_outside_brackets(&cursor->rest, ','));
    return true;
}

placed_json sipcheck_json_member(placed_json object, const char *key) {
    const json_t *wanted = json_object_get(object.value, key);
    child_cursor cursor = sipcheck_json_children(object);
    placed_json child;
    while (wanted != NULL && sipcheck_json_next_child(&cursor, &child)) {
        if (cursor.key != NULL && strcmp(cursor.key, key) == 0) {
            return child;
        }
    }
    return (placed_json){NULL, {object.text.data, 0}};
}

const char *sipcheck_json_type_name(json_type type) {
    static const char *const names[] = {
        [JSON_OBJECT] = "an object",   [JSON_ARRAY] = "an array",  [JSON_STRING] = "a string",
        [JSON_INTEGER] = "an integer", [JSON_REAL] = "a fraction", [JSON_TRUE] = "a boolean",
        [JSON_FALSE] = "a boolean",    [JSON_NULL] = "null"};
    return names[type];
}
