/* Random edits are made both to a message and to a plain model of it. The model says which of them
 * must conflict, and what must come out. */
#include "proxy/editing.h"

#include <sipcheck/validate.h>

#include <stdio.h>
#include <string.h>

enum {
    LINES = 4,
    VALUES = 3,
    PARAMS = 3,
    OF_VALUE = 0,
    OF_URI = 1
};

typedef struct string {
    char bytes[400];
} string;

typedef struct model_param {
    char name[3];
    int number; /* -1 if it is absent, 0 if it has no value. */
    bool is_original, is_changed;
} model_param;

typedef struct model_value {
    model_param params[2][PARAMS]; /* In the order in which they are written. */
    size_t param_count[2];
    bool has_brackets, has_changed_params, is_removed;
    string before, after, replacement;
} model_value;

typedef struct model_line {
    model_value values[VALUES];
    size_t value_count;
    bool is_touched, is_claimed;
    string original, above, replacement;
} model_line;

static const char head[] =
    "v: SIP/2.0/UDP h;branch=z9hG4bK1\r\nf: <sip:f@h>;tag=1\r\nt: <sip:t@h>\r\n"
    "i: 1\r\nCSeq: 1 REGISTER\r\nMax-Forwards: 9\r\nc: a/b\r\n";
enum {
    HEAD_LINES = 7
};

static uint64_t seed = 3261;
static model_line lines[LINES];
static editing work;
static size_t allocations;

/* The linker sends the library's calls here. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#define COUNTED(name, parameters, arguments)                                                       \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters;                                                                \
    void *__wrap_##name parameters {                                                               \
        allocations++;                                                                             \
        return __real_##name arguments;                                                            \
    }
COUNTED(malloc, (size_t size), (size))
COUNTED(calloc, (size_t count, size_t size), (count, size))
COUNTED(realloc, (void *block, size_t size), (block, size))
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#define APPEND(array, ...)                                                                         \
    snprintf((array) + strlen(array), sizeof(array) - strlen(array), __VA_ARGS__)

static size_t pick(size_t bound) {
    return random_below(&seed, bound);
}

static const char *space(bool is_spaced) {
    static const char *const spaces[] = {"", "", " ", "\t ", "\r\n ", " \r\n\t"};
    return is_spaced ? spaces[pick(COUNT_OF(spaces))] : "";
}

static void render_params(string *out, const model_value *value, int owner, bool is_spaced) {
    for (size_t i = 0; i < value->param_count[owner]; i++) {
        const model_param *const param = &value->params[owner][i];
        if (param->number >= 0) {
            APPEND(out->bytes, "%s;", space(is_spaced));
            APPEND(out->bytes, "%s%s", space(is_spaced), param->name);
        }
        if (param->number > 0) {
            APPEND(out->bytes, owner == OF_URI ? "%s=%d" : "%s=\"%d,;\"", space(is_spaced),
                   param->number);
        }
    }
}

static string render_values(const model_line *line, bool is_spaced) {
    string out = {""};
    for (size_t i = 0; i < line->value_count; i++) {
        const model_value *const value = &line->values[i];
        if (value->is_removed) {
            continue;
        }
        if (out.bytes[0] != '\0') {
            APPEND(out.bytes, "%s,", space(is_spaced));
        }
        APPEND(out.bytes, "%s%s%s", space(is_spaced), value->before.bytes,
               value->replacement.bytes);
        if (value->replacement.bytes[0] == '\0') {
            APPEND(out.bytes, "%ssip:%zu@h", value->has_brackets ? "<" : "", i);
            render_params(&out, value, OF_URI, false);
            APPEND(out.bytes, "%s", value->has_brackets ? ">" : "");
            render_params(&out, value, OF_VALUE, is_spaced);
        }
        APPEND(out.bytes, "%s", value->after.bytes);
    }
    return out;
}

static model_param *find_param(model_value *value, int owner, const char *name, bool add) {
    for (size_t i = 0; i < value->param_count[owner]; i++) {
        if (strcmp(value->params[owner][i].name, name) == 0) {
            return &value->params[owner][i];
        }
    }
    if (!add) {
        return NULL;
    }
    model_param *const added = &value->params[owner][value->param_count[owner]++];
    snprintf(added->name, sizeof added->name, "%s", name);
    return added;
}

static const char *pick_name(void) {
    static const char *const names[PARAMS] = {"p", "pq", "r"};
    return names[pick(PARAMS)];
}

static void make_line(model_line *line) {
    *line = (model_line){.value_count = 1 + pick(VALUES)};
    for (size_t i = 0; i < line->value_count; i++) {
        model_value *const value = &line->values[i];
        value->has_brackets = pick(3) > 0;
        for (size_t count = pick(5); count > 0; count--) {
            model_param *const param =
                find_param(value, value->has_brackets ? (int)pick(2) : OF_VALUE, pick_name(), true);
            param->number = (int)pick(3);
            param->is_original = true;
        }
    }
    APPEND(line->original.bytes, "m:%s\r\n", render_values(line, true).bytes);
}

/* Returns whether the edit was made. */
static bool expect(sipcheck_result result, bool conflicts) {
    assert_int_equal(result, conflicts ? SIPCHECK_CONFLICT : SIPCHECK_OK);
    return !conflicts;
}

static bool edit_param(model_value *model, const sipcheck_value *value, bool is_gone) {
    const int owner = (int)pick(2);
    const char *const name = pick_name();
    const int number = (int)pick(3) - 1;
    const model_param *const old = find_param(model, owner, name, false);
    const sipcheck_text text = number == 0 ? ABSENT : owner == OF_URI ? TEXT("1") : TEXT("\"1,;\"");
    const sipcheck_result result =
        number < 0 ? (owner == OF_URI ? sipcheck_edit_remove_uri_param
                                      : sipcheck_edit_remove_param)(&work.edits, value, name)
                   : (owner == OF_URI ? sipcheck_edit_set_uri_param
                                      : sipcheck_edit_set_param)(&work.edits, value, name, text);
    if (number < 0 && (old == NULL || !old->is_original)) {
        assert_int_equal(result, SIPCHECK_END);
        return false;
    }
    if (!expect(result, is_gone || (old != NULL && old->is_changed))) {
        return false;
    }
    model_param *const param = find_param(model, owner, name, true);
    param->number = number;
    param->is_changed = model->has_changed_params = true;
    model->has_brackets |= owner == OF_URI;
    return true;
}

static bool edit_value(model_line *line, size_t index, const char *fresh) {
    const size_t number = pick(line->value_count);
    model_value *const model = &line->values[number];
    sipcheck_cursor cursor = sipcheck_line_values(&work.message, index);
    sipcheck_value value;
    for (size_t i = 0; i <= number; i++) {
        if (sipcheck_next_value(&cursor, &value) != SIPCHECK_OK) {
            fail_msg("cannot read line %zu of\n%s", index, work.message.text.data);
        }
    }
    const sipcheck_text text = sipcheck_text_of(fresh);
    const bool is_removed = line->is_claimed || model->is_removed;
    const bool is_gone = is_removed || model->replacement.bytes[0] != '\0';
    const bool has_neighbours = model->before.bytes[0] != '\0' || model->after.bytes[0] != '\0';
    switch (pick(8)) {
    case 0:
        return expect(
                   sipcheck_edit_insert_value(&work.edits, &value, SIPCHECK_EDIT_SIDE_BEFORE, text),
                   is_removed) &&
               APPEND(model->before.bytes, "%s,", fresh);
    case 1:
        return expect(
                   sipcheck_edit_insert_value(&work.edits, &value, SIPCHECK_EDIT_SIDE_AFTER, text),
                   is_removed) &&
               APPEND(model->after.bytes, ",%s", fresh);
    case 2:
        return expect(sipcheck_edit_replace_value(&work.edits, &value, text),
                      is_gone || model->has_changed_params) &&
               APPEND(model->replacement.bytes, "%s", fresh);
    case 3:
    case 4:
        return expect(sipcheck_edit_remove_value(&work.edits, &value),
                      is_gone || model->has_changed_params || has_neighbours) &&
               (model->is_removed = true);
    default:
        return edit_param(model, &value, is_gone);
    }
}

static void edit_line(size_t number, int serial) {
    model_line *const line = &lines[number];
    const size_t index = HEAD_LINES + number;
    char fresh[32];
    snprintf(fresh, sizeof fresh, "<sip:new%d@h>", serial);
    const size_t choice = pick(16);
    if (choice == 0) {
        assert_ok(sipcheck_edit_insert_header(&work.edits, index, "m", sipcheck_text_of(fresh)));
        APPEND(line->above.bytes, "m:%s\r\n", fresh);
    } else if (choice > 2) {
        line->is_touched |= edit_value(line, index, fresh);
    } else if (expect(choice == 1 ? sipcheck_edit_remove_header(&work.edits, index)
                                  : sipcheck_edit_replace_header(&work.edits, index,
                                                                 sipcheck_text_of(fresh)),
                      line->is_touched)) {
        line->is_touched = line->is_claimed = true;
        APPEND(line->replacement.bytes, "%s", choice == 1 ? "" : fresh);
    }
}

/* Takes `expected` off the front of `*actual`, which unless `is_exact` may have more white space.
 */
static void take(const char **actual, const char *expected, bool is_exact) {
    for (const char *at = expected; *at != '\0'; at++) {
        while (!is_exact) {
            const bool is_fold =
                strncmp(*actual, "\r\n ", 3) == 0 || strncmp(*actual, "\r\n\t", 3) == 0;
            if (!is_fold && **actual != ' ' && **actual != '\t') {
                break;
            }
            *actual += is_fold ? 3 : 1;
        }
        if (*(*actual)++ != *at) {
            fail_msg("expected %s in\n%s\nedited from\n%s", expected, work.written,
                     work.message.text.data);
        }
    }
}

static void compare(bool has_new_uri, bool has_new_body) {
    const char *actual = written(&work);
    take(&actual, has_new_uri ? "REGISTER sip:new SIP/2.0\r\n" : "REGISTER sip:h SIP/2.0\r\n",
         true);
    take(&actual, head, true);
    for (const model_line *line = lines; line < lines + LINES; line++) {
        const string values = line->is_claimed ? line->replacement : render_values(line, false);
        take(&actual, line->above.bytes, false);
        if (!line->is_touched) {
            take(&actual, line->original.bytes, true);
        } else if (values.bytes[0] != '\0') {
            take(&actual, "m:", true);
            take(&actual, values.bytes, false);
            take(&actual, "\r\n", true);
        }
    }
    assert_string_equal(actual, has_new_body ? "l: 10\r\n\r\n0123456789" : "l: 3\r\n\r\nold");

    static editing again;
    start_editing(&again, work.written);
    if (sipcheck_validate(&again.message, NULL, NULL) != 0) {
        fail_msg("not valid:\n%s", work.written);
    }
}

static void random_edits_do_exactly_what_was_asked(void **state) {
    (void)state;
    allocations = 0;
    for (int round = 0; round < 10000; round++) {
        char text[2048] = "";
        APPEND(text, "REGISTER sip:h SIP/2.0\r\n%s", head);
        for (size_t i = 0; i < LINES; i++) {
            make_line(&lines[i]);
            APPEND(text, "%s", lines[i].original.bytes);
        }
        APPEND(text, "l: 3\r\n\r\nold");
        sipcheck_edits *const edits = start_editing(&work, text);
        for (int serial = (int)pick(24); serial > 0; serial--) {
            edit_line(pick(LINES), serial);
        }
        compare(pick(2) && expect(sipcheck_edit_set_request_uri(edits, TEXT("sip:new")), false),
                round % 2 && expect(sipcheck_edit_set_body(edits, TEXT("0123456789")), false));
    }
    assert_int_equal(allocations, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_edits_do_exactly_what_was_asked)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
