/* Every size on both sides of where a vector kernel changes its way: at a window, a block, a word
 * of breaks, the marked part of a head and the end of the buffer. Each kernel runs these. */
#include "lib/messages.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_RUN = 140,
    MAX_HEAD = 4400
};

#define OPTIONS REQUEST("OPTIONS")
#define LENGTH "Content-Length: 0\r\n"

/* A line stands before a long rest, a short one, and at the very end. */
static const char *const endings[] = {
    "Content-Type: a/b\r\nContent-Length: 40\r\n\r\n0123456789012345678901234567890123456789",
    NO_BODY, "l:0\r\n\r\n", "\r\n"};

__attribute__((format(printf, 1, 2))) static const sipcheck_message *parse(const char *format,
                                                                           ...) {
    static char text[2 * MAX_HEAD];
    va_list arguments;
    va_start(arguments, format);
    const int size = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    assert_in_range(size, 1, sizeof text - 1);
    return parse_text(text);
}

static const sipcheck_message *with_line(const char *name, const char *value, size_t ending) {
    const char *length = ending + 1 == COUNT_OF(endings) ? LENGTH : "";
    return parse(OPTIONS "%s%s: %s\r\n%s", length, name, value, endings[ending]);
}

static const char *repeated(const char *pattern, size_t size) {
    static char text[MAX_HEAD + 1];
    for (size_t i = 0; i < size; i++) {
        text[i] = pattern[i % strlen(pattern)];
    }
    text[size] = '\0';
    return text;
}

static sipcheck_value first_value(const sipcheck_message *message, sipcheck_header_id id) {
    sipcheck_value value;
    assert_int_equal(sipcheck_first_value(message, id, &value), SIPCHECK_OK);
    return value;
}

static void reads_runs_of_each_size(void **state) {
    (void)state;
    /* Plain bytes only, and with bytes of the class that are breaks. */
    static const char *const patterns[] = {"a1-._+", "abcdefg~!"};
    for (size_t size = 1; size <= MAX_RUN; size++) {
        for (size_t i = 0; i < COUNT_OF(patterns) * COUNT_OF(endings); i++) {
            const char *run = repeated(patterns[i / COUNT_OF(endings)], size);
            char value[4 * MAX_RUN];
            snprintf(value, sizeof value, "\"%s\" <sip:%s@h>;p=%s", run, run, run);
            const sipcheck_message *message = with_line("Contact", value, i % COUNT_OF(endings));
            const sipcheck_value contact = first_value(message, SIPCHECK_HEADER_CONTACT);
            assert_text(contact.address.uri.user, run);
            assert_int_equal(contact.address.display_name.size, size + 2);
            assert_int_equal(contact.params.size, size + 3);
            assert_string_equal(validate(message).rules, "");
        }
    }
}

static void judges_hosts_of_each_size(void **state) {
    (void)state;
    static const struct {
        const char *first, *last, *rules;
    } cases[] = {
        {"a", "b", ""},
        {"1", ".b", ""},
        {"a", ".b.", ""},
        {"a", "-", "host"},
        {"1", "-", "host"},
        {"a", "..b", "host"},
        {"a", "+b", "host"},
        {"a", "_b", "host-underscore"},
        {"a", ".1", "host-last-label"},
        {"1", ".1", "host-last-label"},
    };
    for (size_t size = 0; size <= MAX_RUN; size++) {
        for (size_t i = 0; i < COUNT_OF(cases) * COUNT_OF(endings); i++) {
            const size_t which = i / COUNT_OF(endings);
            char value[MAX_HEAD + 64];
            snprintf(value, sizeof value, "<sip:u@%s%s%s>", cases[which].first, repeated("x", size),
                     cases[which].last);
            const sipcheck_message *message = with_line("Contact", value, i % COUNT_OF(endings));
            assert_string_equal(validate(message).rules, cases[which].rules);
            if (cases[which].rules[0] == '\0') {
                assert_int_equal(
                    first_value(message, SIPCHECK_HEADER_CONTACT).address.uri.host.size,
                    strlen(value) - strlen("<sip:u@>"));
            }
        }
    }
}

static void bounds_numbers_with_leading_zeros(void **state) {
    (void)state;
    static const struct {
        const char *name, *digits, *rules;
        uint32_t value;
    } cases[] = {
        {"Expires", "0", "~header-not-for-method", 0},
        {"Expires", "4294967295", "~header-not-for-method", UINT32_MAX},
        {"Expires", "4294967296", "~header-not-for-method expires-range", 0},
        {"Min-SE", "90", "~header-not-for-method", 90},
        {"Min-SE", "89", "~header-not-for-method min-se-short", 89},
        {"Min-SE", "99999999", "~header-not-for-method", 99999999},
        {"Min-SE", "100000000", "~header-not-for-method", 100000000},
    };
    for (size_t zeros = 0; zeros <= 20; zeros++) {
        for (size_t i = 0; i < COUNT_OF(cases) * COUNT_OF(endings); i++) {
            const size_t which = i / COUNT_OF(endings);
            char value[MAX_HEAD + 64];
            snprintf(value, sizeof value, "%s%s", repeated("0", zeros), cases[which].digits);
            const sipcheck_message *message =
                with_line(cases[which].name, value, i % COUNT_OF(endings));
            assert_string_equal(validate(message).rules, cases[which].rules);
            sipcheck_value number;
            sipcheck_first_value(
                message, sipcheck_header_lookup(sipcheck_text_of(cases[which].name)), &number);
            assert_int_equal(number.number.value, cases[which].value);
        }
    }
}

/* Screening compares the digits, and never works out their value. */
static void bounds_every_port(void **state) {
    (void)state;
    for (unsigned port = 0; port < 1000000; port += (port > 65400 && port < 65700) ? 1 : 97) {
        char value[64];
        snprintf(value, sizeof value, "<sip:h:%0*u>", (int)(port % 10), port);
        assert_string_equal(validate(with_line("Contact", value, 0)).rules,
                            port > 65535 ? "port" : "");
    }
}

static void trims_any_number_of_blanks(void **state) {
    (void)state;
    static const char *const names[] = {"s", "Subject", "X-Unknown",
                                        "P-Charging-Function-Addresses"};
    static const char *const blanks[] = {" ", " \t", "\t"};
    for (size_t size = 0; size <= 40; size++) {
        for (size_t i = 0; i < COUNT_OF(names) * COUNT_OF(blanks) * 2; i++) {
            const char *gap = repeated(blanks[i / 2 % COUNT_OF(blanks)], size);
            const char *name = names[i / 2 / COUNT_OF(blanks)];
            const char *value = i % 2 == 0 ? "ccf=a" : "";
            const sipcheck_message *message = parse(OPTIONS "%s:%s%s\r\n" LENGTH "%s:%s%s\r\n\r\n",
                                                    name, gap, value, name, value, gap);
            for (size_t back = 1; back <= 3; back += 2) {
                sipcheck_header header;
                sipcheck_header_at(message, message->header_count - back, &header);
                assert_text(header.name, name);
                assert_text(header.value, value);
            }
        }
    }
}

/* Up to 16 line ends in a block, and lines too short to be headers make more. */
static void finds_crowded_lines(void **state) {
    (void)state;
    static const char *const lines[] = {"k:\r\n", "k\r\n"};
    for (size_t count = 1; count <= 220; count++) {
        for (size_t i = 0; i < COUNT_OF(lines); i++) {
            const sipcheck_message *message =
                parse(OPTIONS "%s" NO_BODY, repeated(lines[i], count * strlen(lines[i])));
            assert_int_equal(message->fault, SIPCHECK_FAULT_NONE);
            assert_int_equal(message->header_count, count + 7);
            assert_int_equal(sipcheck_validate(message, NULL, NULL), i * count);
        }
    }
}

static void reads_heads_of_each_size(void **state) {
    (void)state;
    for (size_t size = 0; size < MAX_HEAD; size += size < 130 || size > 3700 ? 1 : 61) {
        const sipcheck_message *message =
            parse("%sOPTIONS sip:first@h SIP/2.0\r\n" VIA TO CALL_ID HOPS
                  "X-Pad: %s\r\nCSeq: 1 OPTIONS\r\n"
                  "From: <sip:a@b.example>;tag=last\r\n" NO_BODY,
                  size % 3 == 0 ? "\r\n\r\n" : "", repeated("a", size));
        sipcheck_uri uri;
        assert_int_equal(sipcheck_request_uri(message, &uri), SIPCHECK_OK);
        assert_text(uri.user, "first");
        assert_text(first_value(message, SIPCHECK_HEADER_VIA).via.branch, "z9hG4bK1");
        assert_text(first_value(message, SIPCHECK_HEADER_FROM).address.tag, "last");
        assert_string_equal(validate(message).rules, "");
    }
}

/* The breaks are kept by offset, so they hold at any new address. */
static void reads_after_a_move(void **state) {
    (void)state;
    static const char text[] = OPTIONS NO_BODY;
    char moved[sizeof text + 64];
    for (size_t shift = 0; shift < 64; shift++) {
        sipcheck_message message = *parse_text(text);
        sipcheck_message_moved(&message, memcpy(moved + shift, text, sizeof text), NULL);
        assert_text(first_value(&message, SIPCHECK_HEADER_VIA).via.host, "a.example.com");
        assert_string_equal(validate(&message).rules, "");
    }
}

static void finds_a_repeat_of_each_known_name(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"Security-Client", "a;spi-c=1;spi-s=2;SPI-C=1"},
        {"Security-Client", "a;port-s=1;x;port-s=1"},
        {"Contact", "<sip:h>;video;audio;video"},
        {"Contact", "<sip:h>;+a.b;+a.c;+A.B"},
        {"Contact", "<sip:h>;expires=1;q=1;expires=1"},
        {"Via", "SIP/2.0/UDP h;rport;keep;rport=1"},
        {"P-Charging-Vector", "icid-value=1;icid-value=2"},
        {"Session-ID", "00000000000000000000000000000001;remote=00000000000000000000000000000002;"
                       "remote=00000000000000000000000000000002"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_non_null(
            strstr(validate(with_line(cases[i][0], cases[i][1], 0)).rules, "param-repeated"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_runs_of_each_size),
        cmocka_unit_test(judges_hosts_of_each_size),
        cmocka_unit_test(bounds_numbers_with_leading_zeros),
        cmocka_unit_test(bounds_every_port),
        cmocka_unit_test(trims_any_number_of_blanks),
        cmocka_unit_test(finds_crowded_lines),
        cmocka_unit_test(reads_heads_of_each_size),
        cmocka_unit_test(reads_after_a_move),
        cmocka_unit_test(finds_a_repeat_of_each_known_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
