/* Input: a byte of options, then steps for an encoder, a decoder and the streams between them. */
#include "fuzz/target.h"

#include <sipcheck/qpack.h>

enum {
    MAX_FIELDS = 8,
    MAX_SECTIONS = 64,
    REMEMBERED = 16
};

typedef enum step_kind {
    ENCODE,
    INSERT,
    DELIVER_SECTION,
    DELIVER_INSTRUCTIONS,
    DELIVER_ACKNOWLEDGMENTS,
    CANCEL,
    FORGE_ACKNOWLEDGMENTS,
    STEP_KINDS
} step_kind;

/* Section n goes on stream n. */
typedef struct sent_section {
    sipcheck_qpack_field fields[MAX_FIELDS];
    size_t count;
    byte_string encoded;
    bool is_delivered, is_done;
} sent_section;

typedef struct link {
    sipcheck_qpack_encoder *encoder;
    sipcheck_qpack_decoder *decoder;
    sent_section sections[MAX_SECTIONS];
    size_t section_count;
    sipcheck_qpack_field remembered[REMEMBERED];
    bool is_forged; /* The encoder has been lied to, and owes the decoder nothing. */
} link;

/* As a rule an earlier field or name again, since only those get into the table. */
static sipcheck_qpack_field take_field(link *l, sipcheck_text *input) {
    static const char *const names[] = {"via", "call-id", "authorization", ":method", "allow"};
    const uint8_t choice = take_byte(input);
    sipcheck_qpack_field *field = &l->remembered[choice % REMEMBERED];
    const unsigned change = choice / REMEMBERED;
    if (change >= 11 || field->name.data == NULL) {
        field->name = change >= 11 ? sipcheck_text_of(names[change - 11]) : take_counted(input);
        field->value = take_counted(input);
    } else if (change >= 8) {
        field->indexing = (sipcheck_qpack_indexing)(change - 8);
    } else if (change >= 6) {
        field->value = take_counted(input);
    }
    return *field;
}

static void encode(link *l, size_t count, sipcheck_text *input) {
    sent_section *sent = &l->sections[l->section_count];
    for (sent->count = 0; sent->count < count; sent->count++) {
        sent->fields[sent->count] = take_field(l, input);
    }
    sipcheck_text encoded;
    if (sipcheck_qpack_encode(l->encoder, l->section_count, sent->fields, count, &encoded) ==
        SIPCHECK_OK) {
        bytes_add(&sent->encoded, encoded);
        l->section_count++;
    }
}

static void compare(link *l, sipcheck_result result, const sipcheck_qpack_section *section) {
    REQUIRE(result == SIPCHECK_OK, "decoding gives %s: %s", sipcheck_result_name(result),
            sipcheck_qpack_decoder_error(l->decoder));
    sent_section *sent = &l->sections[section->stream_id];
    REQUIRE(section->count == sent->count && !sent->is_done, "another section comes out");
    for (size_t i = 0; i < sent->count; i++) {
        const sipcheck_qpack_field *in = &sent->fields[i];
        const sipcheck_qpack_field *out = &section->fields[i];
        REQUIRE(sipcheck_text_equal(in->name, out->name) &&
                    sipcheck_text_equal(in->value, out->value) &&
                    (in->indexing != SIPCHECK_QPACK_INDEX_NEVER || out->indexing == in->indexing),
                "field %zu comes out changed", i);
    }
    sent->is_done = true;
}

static void deliver_section(link *l, size_t index) {
    sent_section *sent = &l->sections[index];
    if (index >= l->section_count || sent->is_delivered) {
        return;
    }
    sent->is_delivered = true;
    sipcheck_qpack_section section;
    const sipcheck_result result = sipcheck_qpack_decode(l->decoder, index, sent->encoded.data,
                                                         sent->encoded.size, true, &section);
    if (result != SIPCHECK_NEED_MORE) {
        compare(l, result, &section);
    }
}

static void deliver_instructions(link *l) {
    const sipcheck_text bytes = sipcheck_qpack_encoder_take_output(l->encoder);
    REQUIRE(sipcheck_qpack_decoder_receive(l->decoder, bytes.data, bytes.size) == SIPCHECK_OK,
            "the decoder refuses the encoder stream: %s", sipcheck_qpack_decoder_error(l->decoder));
    sipcheck_qpack_section section;
    for (sipcheck_result result;
         (result = sipcheck_qpack_decoder_resume(l->decoder, &section)) != SIPCHECK_END;) {
        compare(l, result, &section);
    }
}

/* False once the encoder has come to its end. */
static bool take_step(link *l, sipcheck_text *input) {
    const uint8_t step = take_byte(input);
    const step_kind kind = (step_kind)(step % STEP_KINDS);
    const size_t number = step / STEP_KINDS;
    const size_t recent = l->section_count - smaller(l->section_count, 1 + number % 8);
    if (kind == ENCODE) {
        encode(l, number % (MAX_FIELDS + 1), input);
    } else if (kind == INSERT) {
        const sipcheck_qpack_field field = take_field(l, input);
        sipcheck_qpack_encoder_insert(l->encoder, &field);
    } else if (kind == FORGE_ACKNOWLEDGMENTS) {
        const sipcheck_text bytes = take_bytes(input, number % 12);
        l->is_forged |= bytes.size > 0;
        return sipcheck_qpack_encoder_receive(l->encoder, bytes.data, bytes.size) == SIPCHECK_OK;
    } else if (l->is_forged) {
        return true;
    } else if (kind == DELIVER_SECTION) {
        deliver_section(l, recent);
    } else if (kind == DELIVER_INSTRUCTIONS) {
        deliver_instructions(l);
    } else if (kind == DELIVER_ACKNOWLEDGMENTS) {
        const sipcheck_text bytes = sipcheck_qpack_decoder_take_output(l->decoder);
        const sipcheck_result result =
            sipcheck_qpack_encoder_receive(l->encoder, bytes.data, bytes.size);
        REQUIRE(result != SIPCHECK_MALFORMED, "the encoder refuses the decoder stream: %s",
                sipcheck_qpack_encoder_error(l->encoder));
        return result == SIPCHECK_OK;
    } else if (recent < l->section_count) {
        sipcheck_qpack_decoder_cancel(l->decoder, recent);
        l->sections[recent].is_delivered = l->sections[recent].is_done = true;
    }
    return true;
}

static void run(sipcheck_text input, memory_meter *meter) {
    static const size_t capacities[] = {4096, 400, 100, 0};
    const uint8_t flags = take_byte(&input);
    sipcheck_qpack_options options = SIPCHECK_QPACK_OPTIONS_INIT;
    options.max_table_capacity = capacities[flags % 4];
    options.max_blocked_streams = flags / 4 % 4;
    options.avoid_huffman = flags & 16;
    options.static_table = flags & 32 ? SIPCHECK_QPACK_STATIC_HTTP3 : SIPCHECK_QPACK_STATIC_SIP3;
    link *l = allocate(1, sizeof *l);
    sipcheck_qpack_decoder_new(&l->decoder, &options);
    const sipcheck_allocator allocator = metered_allocator(meter);
    options.allocator = &allocator;
    options.max_sections = flags & 64 ? 2 : 0;
    bool goes_on = sipcheck_qpack_encoder_new(&l->encoder, &options) == SIPCHECK_OK &&
                   sipcheck_qpack_encoder_set_peer(l->encoder, options.max_table_capacity,
                                                   options.max_blocked_streams) == SIPCHECK_OK;
    while (goes_on && input.size > 0 && l->section_count < MAX_SECTIONS) {
        goes_on = take_step(l, &input);
    }
    goes_on &= !l->is_forged;
    if (goes_on) {
        deliver_instructions(l);
    }
    for (size_t i = 0; i < l->section_count; i++) {
        if (goes_on) {
            deliver_section(l, i);
            REQUIRE(l->sections[i].is_done, "section %zu stays blocked", i);
        }
        free(l->sections[i].encoded.data);
    }
    sipcheck_qpack_encoder_free(l->encoder);
    sipcheck_qpack_decoder_free(l->decoder);
    free(l);
    REQUIRE(meter->in_use == 0, "the encoder leaks %zu bytes", meter->in_use);
}

void fuzz_target(sipcheck_text input) {
    uint64_t *random = SEEDED_BY(input);
    memory_meter meter = {0};
    run(input, &meter);
    run(input, &(memory_meter){.failing_call = 1 + random_below(random, meter.calls)});
}
