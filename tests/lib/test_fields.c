/* Cursors, parameters and the helpers. tests/headers/ has the spans of each header. */
#include "lib/messages.h"

#include <stdio.h>
#include <string.h>

/* Each value's text, with '!' before a malformed one and '?' before a deviant one. */
static const char *values_of(sipcheck_cursor cursor) {
    static char list[512];
    size_t used = 0;
    list[0] = '\0';
    sipcheck_value value;
    for (sipcheck_result result; (result = sipcheck_next_value(&cursor, &value)) != SIPCHECK_END;) {
        used += (size_t)snprintf(list + used, sizeof list - used, "[%s%.*s]",
                                 result != SIPCHECK_OK ? "!"
                                 : value.is_deviant    ? "?"
                                                       : "",
                                 SIPCHECK_PRINTF_ARGS(value.text));
    }
    assert_int_equal(sipcheck_next_value(&cursor, &value), SIPCHECK_END);
    return list;
}

static void iterates_across_lines_and_lists(void **state) {
    (void)state;
    static const struct {
        const char *lines;
        sipcheck_header_id id;
        const char *values;
    } cases[] = {
        {"k: a, b\r\ns: x\r\nSupported:\r\nSupported: c\r\n", SIPCHECK_HEADER_SUPPORTED,
         "[a][b][c]"},
        {"k: a,  b ,\tc,\r\n d\r\n", SIPCHECK_HEADER_SUPPORTED, "[a][b][c][d]"},
        {"k: ,a,,b,\r\nk: ,\r\nk: c\r\n", SIPCHECK_HEADER_SUPPORTED, "[?a][?b][c]"},
        {"k: a, b@, c\r\nk: d\r\n", SIPCHECK_HEADER_SUPPORTED, "[a][!b@, c][d]"},
        {"m: \"a,b\" <sip:a,b@c>;x=\"1,2\",  sip:d\r\n", SIPCHECK_HEADER_CONTACT,
         "[\"a,b\" <sip:a,b@c>;x=\"1,2\"][sip:d]"},
        {"Route:\r\n", SIPCHECK_HEADER_ROUTE, "[!]"},
        {"s:\r\ns: a, b\r\n", SIPCHECK_HEADER_SUBJECT, "[][a, b]"},
        {"X-A: 1, 2\r\nno colon\r\nX-B:\r\n", SIPCHECK_HEADER_OTHER, "[1, 2][!no colon][]"},
        {"s: x\r\n", SIPCHECK_HEADER_ROUTE, ""},
        {"s: x\r\n", SIPCHECK_HEADER_ID_MAX, ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[512];
        snprintf(text, sizeof text, REQUEST("OPTIONS") "%s" NO_BODY, cases[i].lines);
        assert_string_equal(values_of(sipcheck_values(parse_text(text), cases[i].id)),
                            cases[i].values);
    }
}

static void reads_one_line_or_the_first_value(void **state) {
    (void)state;
    const sipcheck_message *message =
        parse_text(REQUEST("OPTIONS") "k:\r\nk: a, b\r\nk: c\r\n" NO_BODY);
    assert_string_equal(values_of(sipcheck_line_values(message, 7)), "[a][b]");
    assert_string_equal(values_of(sipcheck_line_values(message, 99)), "");
    sipcheck_value value;
    assert_int_equal(sipcheck_first_value(message, SIPCHECK_HEADER_SUPPORTED, &value), SIPCHECK_OK);
    assert_text(value.token, "a");
    assert_int_equal(value.header_index, 7);
    assert_int_equal(sipcheck_first_value(message, SIPCHECK_HEADER_ROUTE, &value), SIPCHECK_END);
    assert_text(value.address.uri.host, NULL);
}

static void splits_parameters(void **state) {
    (void)state;
    sipcheck_value value;
    sipcheck_param param;
    sipcheck_first_value(
        parse_text(
            REQUEST("OPTIONS") "m: <sip:a;in=1> ; A = \"x;\\\"y\" ;flag;b=\r\n 2\r\n" NO_BODY),
        SIPCHECK_HEADER_CONTACT, &value);
    static const char *const expected[][2] = {{"A", "\"x;\\\"y\""}, {"flag", NULL}, {"b", "2"}};
    sipcheck_text rest = value.params;
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_true(sipcheck_next_param(&rest, &param));
        assert_text(param.name, expected[i][0]);
        assert_text(param.value, expected[i][1]);
    }
    assert_false(sipcheck_next_param(&rest, &param));
    assert_true(sipcheck_find_param(&value, "B", &param));
    assert_text(param.value, "2");
    assert_false(sipcheck_find_param(&value, "in", NULL));
}

/* Two readers must not get different branches from one Via, however many parameters hide one. */
static void the_first_of_a_repeated_parameter_counts(void **state) {
    (void)state;
    for (size_t between = 0; between < 80; between++) {
        char text[1024] = "SIP/2.0 100 Trying\r\nVia: SIP/2.0/UDP a;branch=first";
        for (size_t i = 0; i <= between; i++) {
            snprintf(text + strlen(text), sizeof text - strlen(text),
                     i < between ? ";p%zu" : ";BRANCH=%zu\r\n" NO_BODY, i);
        }
        sipcheck_value via;
        sipcheck_param param;
        assert_int_equal(sipcheck_first_value(parse_text(text), SIPCHECK_HEADER_VIA, &via),
                         SIPCHECK_OK);
        assert_text(via.via.branch, "first");
        assert_true(sipcheck_find_param(&via, "branch", &param));
        assert_text(param.value, "first");
        assert_int_equal(via.is_deviant, between + 2 <= SIPCHECK_MAX_COMPARED_PARAMS);
    }
}

static void decodes_escapes_and_quotes(void **state) {
    (void)state;
    static const struct {
        sipcheck_result (*decode)(sipcheck_text, char *, size_t, size_t *);
        const char *text, *decoded;
    } cases[] = {
        {sipcheck_unescape, "a%20b%2f%2F%2541", "a b//%41"},
        {sipcheck_unescape, "", ""},
        {sipcheck_unescape, "a%2", NULL},
        {sipcheck_unescape, "%zz", NULL},
        {sipcheck_unquote, "\"a \\\"b\\\\\"", "a \"b\\"},
        {sipcheck_unquote, "\"a\r\n\t b\"", "a b"},
        {sipcheck_unquote, "a\\b\r\n c", "a\\b c"},
        {sipcheck_unquote, "\"\"", ""},
        {sipcheck_unquote, "\"a\\\"", NULL},
        {sipcheck_unquote, "\"a\"b", NULL},
        {sipcheck_unquote, "\"", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        guarded input = guarded_copy(cases[i].text, strlen(cases[i].text), GUARD_AFTER);
        const sipcheck_text text = {input.data, input.size};
        char out[32];
        size_t size = 0;
        assert_int_equal(cases[i].decode(text, out, text.size, &size),
                         cases[i].decoded ? SIPCHECK_OK : SIPCHECK_MALFORMED);
        if (cases[i].decoded != NULL) {
            assert_text(((sipcheck_text){out, size}), cases[i].decoded);
        }
        if (cases[i].decoded != NULL && size > 0) {
            const size_t last = size - 1;
            out[last] = '#';
            assert_int_equal(cases[i].decode(text, out, last, &size), SIPCHECK_NO_SPACE);
            assert_int_equal(size, last + 1);
            assert_int_equal(out[last], '#');
        }
        guarded_free(&input);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(iterates_across_lines_and_lists),
        cmocka_unit_test(reads_one_line_or_the_first_value),
        cmocka_unit_test(splits_parameters),
        cmocka_unit_test(the_first_of_a_repeated_parameter_counts),
        cmocka_unit_test(decodes_escapes_and_quotes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
