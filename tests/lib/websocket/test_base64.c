#include "base/base64.h"
#include "support/support.h"

#include <string.h>

/* RFC 4648 section 10, and the two characters in which the alphabets differ. */
static void round_trips(void **state) {
    (void)state;
    static const struct {
        const char *bytes, *encoded[2];
    } examples[] = {
        {"", {"", ""}},
        {"f", {"Zg==", "Zg"}},
        {"fo", {"Zm8=", "Zm8"}},
        {"foobar", {"Zm9vYmFy", "Zm9vYmFy"}},
        {"\xfb\xff", {"+/8=", "-_8"}},
    };
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        const size_t length = strlen(examples[i].bytes);
        char text[9] = {0};
        sipcheck_base64_encode((const uint8_t *)examples[i].bytes, length, text);
        assert_string_equal(text, examples[i].encoded[SIPCHECK_BASE64]);
        for (sipcheck_base64_kind kind = SIPCHECK_BASE64; kind <= SIPCHECK_BASE64_URL; kind++) {
            const sipcheck_text encoded = sipcheck_text_of(examples[i].encoded[kind]);
            uint8_t bytes[7] = {0};
            size_t size = 0;
            assert_int_equal(sipcheck_base64_decode(encoded, kind, NULL, 0, &size),
                             length > 0 ? SIPCHECK_NO_SPACE : SIPCHECK_OK);
            assert_int_equal(size, length);
            assert_int_equal(sipcheck_base64_decode(encoded, kind, bytes, length, &size),
                             SIPCHECK_OK);
            assert_string_equal(bytes, examples[i].bytes);
        }
    }
}

static void faults(void **state) {
    (void)state;
    static const struct {
        sipcheck_base64_kind kind;
        const char *text;
        size_t offset;
    } examples[] = {
        {SIPCHECK_BASE64, "Zg", 2},       {SIPCHECK_BASE64, "Z===", 1},
        {SIPCHECK_BASE64, "Zg==Zg==", 2}, {SIPCHECK_BASE64, "-_8=", 0},
        {SIPCHECK_BASE64, "Zm9v\n", 4},   {SIPCHECK_BASE64_URL, "Zg==", 2},
        {SIPCHECK_BASE64_URL, "Z/8", 1},  {SIPCHECK_BASE64_URL, "Zm9vY", 5},
    };
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        size_t offset = 0;
        assert_int_equal(sipcheck_base64_decode(sipcheck_text_of(examples[i].text),
                                                examples[i].kind, NULL, 0, &offset),
                         SIPCHECK_MALFORMED);
        assert_int_equal(offset, examples[i].offset);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(round_trips), cmocka_unit_test(faults)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
