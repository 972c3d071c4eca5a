#include "bytes.h"
#include "qpack/huffman.h"
#include "qpack/huffman_layout.h"
#include "qpack/wire.h"

#include "huffman_tables.h"

#include <stdlib.h>

/* With exactly the room that is asked for, and the input against an unreadable page. */
static bool decodes_to(sipcheck_text encoded, const sipcheck_text *expected) {
    guarded input = guarded_copy(encoded.data, encoded.size, GUARD_AFTER);
    char *out = malloc(huffman_decoding_room(input.size));
    const char *end = sipcheck_huffman_decode((const uint8_t *)input.data, input.size, out);
    const bool is_so =
        expected == NULL
            ? end == NULL
            : end != NULL &&
                  sipcheck_text_equal((sipcheck_text){out, (size_t)(end - out)}, *expected);
    free(out);
    guarded_free(&input);
    return is_so;
}

static void matches_rfc7541_appendix_c(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"www.example.com", "f1e3 c2e5 f23a 6ba0 ab90 f4ff"},
        {"no-cache", "a8eb 1064 9cbf"},
        {"custom-value", "25a8 49e9 5bb8 e8b4 bf"},
        {"302", "6402"},
        {"Mon, 21 Oct 2013 20:13:21 GMT", "d07a be94 1054 d444 a820 0595 040b 8166 e082 a62d 1bff"},
        {"", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const sipcheck_text plain = sipcheck_text_of(cases[i][0]);
        uint8_t out[64];
        assert_bytes(((sipcheck_text){(char *)out, sipcheck_huffman_encode(plain, out)}),
                     cases[i][1]);
        assert_true(decodes_to(hex(cases[i][1]), &plain));
    }
}

static void carries_every_byte_at_every_alignment(void **state) {
    (void)state;
    for (unsigned byte = 0; byte < 256; byte++) {
        for (size_t place = 0; place < 24; place++) {
            char text[24];
            memset(text, '0', sizeof text);
            text[place] = (char)byte;
            const sipcheck_text plain = {text, sizeof text - (place < 16 ? byte % 8 : 0)};
            uint8_t out[sizeof text + HUFFMAN_SLACK];
            const size_t size = sipcheck_huffman_encode(plain, out);
            assert_true(size < plain.size);
            assert_true(decodes_to((sipcheck_text){(char *)out, size}, &plain));
        }
    }
}

static void refuses_bad_endings(void **state) {
    (void)state;
    static const char *const cases[] = {
        "ff",                              /* 8 bits of padding. */
        "07 ff",                           /* 11 bits. */
        "00",                              /* Padding of zeros. */
        "06",                              /* Padding that ends in a zero. */
        "ffff fffc",                       /* EOS. */
        "0000000000 ffffffff 00000000 00", /* EOS in the middle. */
        "ff fe",                           /* Part of a long code. */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(decodes_to(hex(cases[i]), NULL));
    }
}

/* RFC 7541 section 5.2, a bit at a time. Returns the size, or SIZE_MAX for bad input. */
static size_t decode_slowly(const uint8_t *in, size_t size, char *out) {
    size_t count = 0;
    huffman_code pending = {0, 0};
    for (size_t bit = 0; bit < 8 * size && pending.bits < HUFFMAN_MAX_BITS; bit++) {
        pending = (huffman_code){pending.code << 1 | ((unsigned)in[bit / 8] >> (7 - bit % 8) & 1U),
                                 pending.bits + 1};
        for (size_t symbol = 0; symbol < HUFFMAN_EOS && pending.bits >= 5; symbol++) {
            if (memcmp(&huffman_codes[symbol], &pending, sizeof pending) == 0) {
                out[count++] = (char)symbol;
                pending = (huffman_code){0, 0};
            }
        }
    }
    return pending.bits < 8 && pending.code + 1 == 1U << pending.bits ? count : SIZE_MAX;
}

static void agrees_with_a_plain_decoder_on_any_bytes(void **state) {
    (void)state;
    uint64_t seed = 7541;
    size_t sound = 0;
    for (size_t i = 0; i < 4000; i++) {
        uint8_t in[20];
        char out[32];
        const size_t size = random_below(&seed, sizeof in + 1);
        for (size_t at = 0; at < size; at++) {
            in[at] = random_below(&seed, 4) == 0 ? 0xFF : (uint8_t)random_next(&seed);
        }
        const sipcheck_text expected = {out, decode_slowly(in, size, out)};
        sound += expected.size != SIZE_MAX;
        assert_true(decodes_to((sipcheck_text){(char *)in, size},
                               expected.size != SIZE_MAX ? &expected : NULL));
    }
    assert_in_range(sound, 400, 3600);
}

static void reads_and_writes_integers(void **state) {
    (void)state;
    static const struct {
        const char *bytes;
        unsigned prefix_bits;
        sipcheck_result result;
        uint64_t value;
    } cases[] = {
        {"0a", 5, SIPCHECK_OK, 10},
        {"1f 00", 5, SIPCHECK_OK, 31},
        {"1f 9a0a", 5, SIPCHECK_OK, 1337},
        {"2a", 8, SIPCHECK_OK, 42},
        {"07 f8ffffffffffffff3f", 3, SIPCHECK_OK, MAX_INTEGER},
        {"07 f9ffffffffffffff3f", 3, SIPCHECK_OVER_LIMIT, 0},
        {"07 808080808080808080 00", 3, SIPCHECK_OVER_LIMIT, 0},
        {"1f 9a", 5, SIPCHECK_NEED_MORE, 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const sipcheck_text bytes = hex(cases[i].bytes);
        wire_reader reader = {(const uint8_t *)bytes.data,
                              (const uint8_t *)bytes.data + bytes.size};
        uint64_t value;
        assert_int_equal(read_integer(&reader, cases[i].prefix_bits, &value), cases[i].result);
        if (cases[i].result == SIPCHECK_OK) {
            assert_int_equal(value, cases[i].value);
            uint8_t out[MAX_INTEGER_SIZE];
            const uint8_t *end = write_integer(out, 0, cases[i].prefix_bits, value);
            assert_bytes(((sipcheck_text){(char *)out, (size_t)(end - out)}), cases[i].bytes);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_rfc7541_appendix_c),
        cmocka_unit_test(carries_every_byte_at_every_alignment),
        cmocka_unit_test(refuses_bad_endings),
        cmocka_unit_test(agrees_with_a_plain_decoder_on_any_bytes),
        cmocka_unit_test(reads_and_writes_integers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
