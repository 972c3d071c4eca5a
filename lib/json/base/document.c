#include "json/base/document.h"

#include <sipcheck/json.h>

#include <stdio.h>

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
    json_t *value =
        json_loadb(text.data, text.size, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &error);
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
