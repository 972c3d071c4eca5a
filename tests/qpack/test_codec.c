#include "bytes.h"
#include "exchange.h"

#include <stdio.h>
#include <string.h>

#define FIELD(name, value, how)                                                                    \
    { {name, sizeof(name) - 1}, {value, sizeof(value) - 1}, SIPCHECK_QPACK_INDEX_##how }
#define assert_ok(call) assert_int_equal((call), SIPCHECK_OK)

typedef struct pair {
    sipcheck_qpack_encoder *encoder;
    sipcheck_qpack_decoder *decoder;
    sipcheck_qpack_section section;
} pair;

static sipcheck_qpack_options options_for(size_t capacity, size_t blocked) {
    sipcheck_qpack_options options = SIPCHECK_QPACK_OPTIONS_INIT;
    options.max_table_capacity = capacity;
    options.max_blocked_streams = blocked;
    options.avoid_huffman = true;
    return options;
}

static pair pair_new(sipcheck_qpack_options options) {
    pair both = {0};
    assert_ok(sipcheck_qpack_encoder_new(&both.encoder, &options));
    assert_ok(sipcheck_qpack_decoder_new(&both.decoder, &options));
    assert_ok(sipcheck_qpack_encoder_set_peer(both.encoder, options.max_table_capacity,
                                              options.max_blocked_streams));
    return both;
}

static void pair_free(pair *both) {
    sipcheck_qpack_encoder_free(both->encoder);
    sipcheck_qpack_decoder_free(both->decoder);
}

static sipcheck_text encode(pair *both, uint64_t stream_id, const sipcheck_qpack_field *fields,
                            size_t count) {
    sipcheck_text encoded;
    assert_ok(sipcheck_qpack_encode(both->encoder, stream_id, fields, count, &encoded));
    return encoded;
}

static sipcheck_result decode(pair *both, uint64_t stream_id, sipcheck_text bytes) {
    return sipcheck_qpack_decode(both->decoder, stream_id, bytes.data, bytes.size, true,
                                 &both->section);
}

static sipcheck_result to_decoder(pair *both, sipcheck_text bytes) {
    return sipcheck_qpack_decoder_receive(both->decoder, bytes.data, bytes.size);
}

static sipcheck_result to_encoder(pair *both, sipcheck_text bytes) {
    return sipcheck_qpack_encoder_receive(both->encoder, bytes.data, bytes.size);
}

static void expect_instructions(pair *both, const char *digits) {
    assert_bytes(sipcheck_qpack_encoder_take_output(both->encoder), digits);
    assert_ok(to_decoder(both, hex(digits)));
}

static void expect_feedback(pair *both, const char *digits) {
    assert_bytes(sipcheck_qpack_decoder_take_output(both->decoder), digits);
    assert_ok(to_encoder(both, hex(digits)));
}

static void both_sides_match_rfc9204_appendix_b(void **state) {
    (void)state;
    static const sipcheck_qpack_field first[] = {FIELD(":path", "/index.html", AUTO)};
    static const sipcheck_qpack_field second[] = {FIELD(":authority", "www.example.com", ALWAYS),
                                                  FIELD(":path", "/sample/path", ALWAYS)};
    static const sipcheck_qpack_field third[] = {FIELD(":authority", "www.example.com", AUTO),
                                                 FIELD(":path", "/", AUTO),
                                                 FIELD("custom-key", "custom-value", AUTO)};
    static const sipcheck_qpack_field last = FIELD("custom-key", "custom-value2", AUTO);
    sipcheck_qpack_options options = options_for(220, 1);
    options.static_table = SIPCHECK_QPACK_STATIC_HTTP3;
    pair both;
    assert_ok(sipcheck_qpack_encoder_new(&both.encoder, &options));
    assert_ok(sipcheck_qpack_decoder_new(&both.decoder, &options));

    assert_bytes(encode(&both, 0, first, 1), "0000 510b '/index.html'");
    assert_ok(decode(&both, 0, hex("0000 510b '/index.html'")));
    assert_text(both.section.fields[0].name, ":path");

    assert_ok(sipcheck_qpack_encoder_set_peer(both.encoder, 220, 1));
    assert_bytes(encode(&both, 4, second, 2), "0381 10 11");
    expect_instructions(&both, "3fbd01 c00f 'www.example.com' c10c '/sample/path'");
    assert_ok(decode(&both, 4, hex("0381 10 11")));
    assert_text(both.section.fields[0].value, "www.example.com");
    assert_text(both.section.fields[1].value, "/sample/path");
    expect_feedback(&both, "84");

    assert_ok(sipcheck_qpack_encoder_insert(both.encoder, &third[2]));
    expect_instructions(&both, "4a 'custom-key' 0c 'custom-value'");
    expect_feedback(&both, "01");

    assert_ok(sipcheck_qpack_encoder_insert(both.encoder, &third[0]));
    assert_bytes(encode(&both, 8, third, 3), "0500 80 c1 81");
    assert_int_equal(decode(&both, 8, hex("0500 80 c1 81")), SIPCHECK_NEED_MORE);
    assert_ok(sipcheck_qpack_decoder_cancel(both.decoder, 8));
    expect_feedback(&both, "48");
    expect_instructions(&both, "02");
    assert_int_equal(sipcheck_qpack_decoder_resume(both.decoder, &both.section), SIPCHECK_END);

    assert_ok(sipcheck_qpack_encoder_insert(both.encoder, &last));
    expect_instructions(&both, "810d 'custom-value2'");
    assert_ok(decode(&both, 12, hex("0600 80 81 83")));
    assert_text(both.section.fields[0].value, "custom-value2");
    assert_text(both.section.fields[1].value, "www.example.com");
    assert_text(both.section.fields[2].value, "/sample/path");
    assert_int_equal(decode(&both, 16, hex("0600 84")), SIPCHECK_MALFORMED);
    pair_free(&both);
}

static void uses_the_static_table_of_sip3(void **state) {
    (void)state;
    static const sipcheck_qpack_field fields[] = {
        FIELD(":method", "INVITE", AUTO), FIELD(":request-uri", "sip:a", AUTO),
        FIELD("warning", "399", AUTO), FIELD("www-authenticate", "", AUTO)};
    pair both = pair_new(options_for(0, 0));
    assert_bytes(encode(&both, 0, fields, 4), "0000 c6 5005 'sip:a' ff16 ff17");
    expect_instructions(&both, "");
    pair_free(&both);
}

/* The decoder advertises 100 bytes, so counts wrap at 6, and one blocked stream. */
static void refuses_what_the_rfc_forbids(void **state) {
    (void)state;
    static const struct {
        const char *instructions, *section, *error;
    } cases[] = {
        {"3f46", NULL, "above what was advertised"},
        {"c0 00", NULL, "larger than the table"},
        {"3f09 41 'a' 08 '12345678'", NULL, "larger than the table"},
        {"3f45 c0 7fff7f", NULL, "larger than the table"},
        {"3f45 ff18 00", NULL, "beyond the static table"},
        {"3f45 00", NULL, "not there"},
        {"3f45 c000 c000 c000 82 00", NULL, "not there"},
        {"3f45 c000 20 3f45 00", NULL, "not there"},
        {"3f45 c0 81ff", NULL, "Huffman"},
        {"1f ffffffffffffffffff", NULL, "62 bits"},
        {"", "", "cut short"},
        {"", "00", "cut short"},
        {"", "0000 5003 'a'", "cut short"},
        {"", "0000 ff", "cut short"},
        {"", "0000 ff18", "beyond the static table"},
        {"", "0000 80", "outside the Required"},
        {"", "0000 10", "outside the Required"},
        {"", "0080", "negative"},
        {"", "0700", "impossible"},
        {"", "0100", "impossible"},
        {"", "0600", "impossible"},
        {"", "0000 5081 00", "Huffman"},
        {"3f45 c000 c000", "0200 10", "outside the Required"},
        {"3f45 c000", "0281 10", "negative"},
        {"3f45 c000 c000 c000", "0400 82", "evicted"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pair both = pair_new(options_for(100, 1));
        sipcheck_result result = to_decoder(&both, hex(cases[i].instructions));
        if (cases[i].section != NULL) {
            assert_ok(result);
            result = decode(&both, 0, hex(cases[i].section));
        }
        if (result != SIPCHECK_MALFORMED ||
            strstr(sipcheck_qpack_decoder_error(both.decoder), cases[i].error) == NULL) {
            fail_msg("case %zu: %s", i, sipcheck_qpack_decoder_error(both.decoder));
        }
        assert_int_equal(decode(&both, 4, hex("0000")), SIPCHECK_MALFORMED);
        pair_free(&both);
    }
    static const char *const feedback[] = {"80", "00", "01", "ff ffffffffffffffffff"};
    for (size_t i = 0; i < COUNT_OF(feedback); i++) {
        pair both = pair_new(options_for(100, 1));
        assert_int_equal(to_encoder(&both, hex(feedback[i])), SIPCHECK_MALFORMED);
        assert_string_not_equal(sipcheck_qpack_encoder_error(both.encoder), "");
        pair_free(&both);
    }
}

static void blocks_no_more_streams_than_advertised(void **state) {
    (void)state;
    pair both = pair_new(options_for(100, 1));
    assert_int_equal(decode(&both, 0, hex("0200 80")), SIPCHECK_NEED_MORE);
    assert_int_equal(decode(&both, 0, hex("0000")), SIPCHECK_INVALID_ARGUMENT);
    assert_ok(to_decoder(&both, hex("3f45 c101 'a'")));
    assert_int_equal(decode(&both, 4, hex("0300 80")), SIPCHECK_NEED_MORE);
    assert_ok(sipcheck_qpack_decoder_resume(both.decoder, &both.section));
    assert_int_equal(both.section.stream_id, 0);
    assert_text(both.section.fields[0].value, "a");
    assert_int_equal(decode(&both, 8, hex("0300 80")), SIPCHECK_MALFORMED);
    pair_free(&both);
}

static void a_section_over_a_limit_ends_only_its_stream(void **state) {
    (void)state;
    sipcheck_qpack_options options = options_for(100, 1);
    options.max_section_size = 2 * (32 + strlen("from"));
    options.max_sections = 1;
    pair both = pair_new(options);
    assert_int_equal(decode(&both, 4, hex("0000 c1 c1 c1")), SIPCHECK_OVER_LIMIT);
    assert_int_equal(decode(&both, 8, hex("0000 ff ffffffffffffffffff")), SIPCHECK_OVER_LIMIT);
    const char zeros[73] = {0};
    sipcheck_qpack_section *out = &both.section;
    assert_int_equal(sipcheck_qpack_decode(both.decoder, 12, zeros, 72, false, out),
                     SIPCHECK_NEED_MORE);
    assert_int_equal(sipcheck_qpack_decode(both.decoder, 16, zeros, 1, false, out),
                     SIPCHECK_OVER_LIMIT);
    assert_int_equal(sipcheck_qpack_decode(both.decoder, 12, zeros, 1, false, out),
                     SIPCHECK_OVER_LIMIT);
    expect_feedback(&both, "44 48 50 4c");
    assert_ok(decode(&both, 20, hex("0000 c1 c1")));
    pair_free(&both);
}

static void keeps_credentials_and_passing_values_out_of_the_table(void **state) {
    (void)state;
    pair both = pair_new(options_for(4096, 10));
    for (unsigned i = 0; i < 200; i++) {
        char via[40];
        snprintf(via, sizeof via, "SIP/2.0/QUIC a;branch=%u", i);
        const sipcheck_qpack_field fields[] = {
            FIELD("authorization", "Digest x", AUTO),
            FIELD("proxy-authorization", "Digest y", AUTO),
            FIELD("user-agent", "A phone", AUTO),
            {sipcheck_text_of("via"), sipcheck_text_of(via), SIPCHECK_QPACK_INDEX_AUTO}};
        const sipcheck_text section = encode(&both, 0, fields, 4);
        const sipcheck_text instructions = sipcheck_qpack_encoder_take_output(both.encoder);
        assert_ok(to_decoder(&both, instructions));
        assert_ok(decode(&both, 0, section));
        assert_int_equal(both.section.fields[0].indexing, SIPCHECK_QPACK_INDEX_NEVER);
        assert_int_equal(both.section.fields[1].indexing, SIPCHECK_QPACK_INDEX_NEVER);
        assert_int_equal(both.section.fields[2].indexing, SIPCHECK_QPACK_INDEX_AUTO);
        assert_ok(to_encoder(&both, sipcheck_qpack_decoder_take_output(both.decoder)));
        if (i >= 4) {
            assert_int_equal(instructions.size, 0);
            assert_int_equal(section.size, 2 + 11 + 11 + 1 + 2 + strlen(via));
        }
        assert_int_equal(sipcheck_qpack_encoder_insert(both.encoder, fields),
                         SIPCHECK_INVALID_ARGUMENT);
    }
    pair_free(&both);
}

/* Small tables wrap the Required Insert Count many times over. */
static void survives_late_streams_in_bounded_memory(void **state) {
    (void)state;
    static const size_t capacities[] = {0, 31, 32, 100, 512, 4096};
    static const size_t blocked[] = {0, 1, 16};
    field_lists lists = lists_invent(1, 300);
    size_t waited = 0;
    for (size_t i = 0; i < COUNT_OF(capacities) * COUNT_OF(blocked) * NETWORK_COUNT; i++) {
        memory_meter meter = {0};
        const sipcheck_allocator allocator = metered_allocator(&meter);
        sipcheck_qpack_options options =
            options_for(capacities[i / NETWORK_COUNT / 3], blocked[i / NETWORK_COUNT % 3]);
        options.allocator = &allocator;
        options.avoid_huffman = false;
        options.max_sections = 64;
        waited += exchange(&own_codec, &own_codec, &options, &networks[i % NETWORK_COUNT], &lists)
                      .blocked;
        assert_int_equal(meter.in_use, 0);
        assert_in_range(meter.peak, 1, 80 * 1024);
    }
    assert_true(waited > 100);
    lists_free(&lists);
}

/* Sections come before their entries, and everything in two pieces. */
static sipcheck_result carry(pair *both, const field_list *list) {
    sipcheck_text bytes;
    if (sipcheck_qpack_encode(both->encoder, 0, list->fields, list->count, &bytes) != SIPCHECK_OK) {
        bytes = encode(both, 0, list->fields, list->count); /* The encoder is still good. */
    }
    const sipcheck_text entries = sipcheck_qpack_encoder_take_output(both->encoder);
    const size_t half = entries.size / 2;
    sipcheck_qpack_decode(both->decoder, 0, bytes.data, 1, false, &both->section);
    sipcheck_result result = decode(both, 0, (sipcheck_text){bytes.data + 1, bytes.size - 1});
    assert_true(result != SIPCHECK_OK || both->section.count == list->count);
    to_decoder(both, (sipcheck_text){entries.data, half});
    to_decoder(both, (sipcheck_text){entries.data + half, entries.size - half});
    if (result == SIPCHECK_NEED_MORE) {
        result = sipcheck_qpack_decoder_resume(both->decoder, &both->section);
    }
    return result != SIPCHECK_OK
               ? result
               : to_encoder(both, sipcheck_qpack_decoder_take_output(both->decoder));
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    field_lists lists = lists_invent(2, 10);
    memory_meter meter = {0};
    do {
        meter = (memory_meter){.failing_call = meter.failing_call + 1};
        const sipcheck_allocator allocator = metered_allocator(&meter);
        sipcheck_qpack_options options = options_for(1024, 1);
        options.allocator = &allocator;
        pair both = {0};
        sipcheck_result result = sipcheck_qpack_encoder_new(&both.encoder, &options);
        result = result ? result : sipcheck_qpack_decoder_new(&both.decoder, &options);
        result = result ? result : sipcheck_qpack_encoder_set_peer(both.encoder, 1024, 1);
        for (size_t i = 0; i < lists.count && result == SIPCHECK_OK; i++) {
            result = carry(&both, &lists.lists[i]);
        }
        assert_true(result == SIPCHECK_OK ||
                    (result == SIPCHECK_NO_MEMORY && meter.calls >= meter.failing_call));
        pair_free(&both);
        assert_int_equal(meter.in_use, 0);
    } while (meter.calls >= meter.failing_call);
    assert_true(meter.failing_call > 20);
    lists_free(&lists);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_sides_match_rfc9204_appendix_b),
        cmocka_unit_test(uses_the_static_table_of_sip3),
        cmocka_unit_test(refuses_what_the_rfc_forbids),
        cmocka_unit_test(blocks_no_more_streams_than_advertised),
        cmocka_unit_test(a_section_over_a_limit_ends_only_its_stream),
        cmocka_unit_test(keeps_credentials_and_passing_values_out_of_the_table),
        cmocka_unit_test(survives_late_streams_in_bounded_memory),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
