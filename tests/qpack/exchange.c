#include "exchange.h"

#include "base/ascii.h"
#include "base/random.h"

#include <stdlib.h>

const network networks[NETWORK_COUNT] = {
    {"prompt", 0, 0, 0, 0},
    {"late encoder stream", 0, 8, 0, 0},
    {"late acknowledgments", 0, 0, 8, 0},
    {"late sections", 8, 0, 0, 0},
    {"all late, with resets", 20, 20, 20, 7},
    {"no acknowledgments", 2, 2, 1000000, 0},
};

typedef struct transfer {
    byte_queue section;
    size_t due;
    size_t fields_seen;
    bool is_over;
} transfer;

typedef struct late_stream {
    byte_queue bytes;
    size_t delivered;
    size_t due, due_size; /* The bytes up to `due_size` arrive at that step. */
} late_stream;

typedef struct run {
    const field_lists *lists;
    transfer *transfers;
    exchange_totals totals;
    uint64_t random;
} run;

static void check_field(void *context, uint64_t stream_id, const sipcheck_qpack_field *field) {
    run *state = context;
    const field_list *list = &state->lists->lists[stream_id / 4];
    transfer *one = &state->transfers[stream_id / 4];
    require(!one->is_over, "a section came twice, or after its reset");
    if (field == NULL) {
        require(one->fields_seen == list->count, "fields are missing");
        one->is_over = true;
        state->totals.decoded++;
        return;
    }
    require(one->fields_seen < list->count, "there are too many fields");
    const sipcheck_qpack_field *sent = &list->fields[one->fields_seen++];
    require(sipcheck_text_equal(field->name, sent->name) &&
                sipcheck_text_equal(field->value, sent->value),
            "a field has changed");
    require(sent->indexing != SIPCHECK_QPACK_INDEX_NEVER || field->indexing == sent->indexing,
            "a field has lost its 'N' bit");
}

/* On a late stream the bytes also come in pieces of any size. */
static void advance(run *state, late_stream *stream, size_t step, unsigned delay,
                    void (*receive)(void *, sipcheck_text), void *receiver) {
    if (stream->delivered == stream->due_size) {
        stream->due = step + random_below(&state->random, delay + 1);
        stream->due_size = stream->bytes.size;
    }
    if (step >= state->lists->count) {
        stream->due_size = stream->bytes.size;
    } else if (step < stream->due) {
        return;
    }
    while (stream->delivered < stream->due_size) {
        const size_t left = stream->due_size - stream->delivered;
        const size_t piece = delay == 0 ? left : 1 + random_below(&state->random, left);
        receive(receiver, (sipcheck_text){stream->bytes.data + stream->delivered, piece});
        stream->delivered += piece;
    }
}

static void arrive(run *state, size_t index, const network *path, const codec *receiver,
                   void *decoder) {
    transfer *one = &state->transfers[index];
    const bool is_reset =
        path->reset_one_in > 0 && random_below(&state->random, path->reset_one_in) == 0;
    if (!is_reset || index % 2 == 0) {
        receiver->decode(decoder, 4 * index, (sipcheck_text){one->section.data, one->section.size});
        state->totals.blocked += !one->is_over;
    }
    if (is_reset) {
        receiver->cancel(decoder, 4 * index);
        one->is_over = true;
    }
}

exchange_totals exchange(const codec *sender, const codec *receiver,
                         const sipcheck_qpack_options *options, const network *path,
                         const field_lists *lists) {
    run state = {lists, calloc(lists->count + 1, sizeof(transfer)), {0}, lists->count};
    require(state.transfers != NULL, "out of memory");
    void *encoder = sender->encoder_new(options);
    void *decoder = receiver->decoder_new(options, (field_sink){check_field, &state});
    late_stream instructions = {0};
    late_stream feedback = {0};
    for (size_t step = 0; step <= lists->count + path->section_delay; step++) {
        if (step < lists->count) {
            const encoded_section encoded = sender->encode(encoder, 4 * step, &lists->lists[step]);
            transfer *one = &state.transfers[step];
            queue_add(&one->section, encoded.prefix);
            queue_add(&one->section, encoded.fields);
            queue_add(&instructions.bytes, encoded.instructions);
            one->due = step + random_below(&state.random, path->section_delay + 1);
            state.totals.bytes += one->section.size + encoded.instructions.size;
        }
        advance(&state, &instructions, step, path->encoder_delay, receiver->decoder_receive,
                decoder);
        for (size_t i = step > path->section_delay ? step - path->section_delay : 0;
             i <= step && i < lists->count; i++) {
            if (state.transfers[i].due == step) {
                arrive(&state, i, path, receiver, decoder);
            }
        }
        queue_add(&feedback.bytes, receiver->decoder_output(decoder));
        advance(&state, &feedback, step, path->decoder_delay, sender->encoder_receive, encoder);
    }
    for (size_t i = 0; i < lists->count; i++) {
        require(state.transfers[i].is_over, "a section never came out");
        free(state.transfers[i].section.data);
    }
    sender->encoder_free(encoder);
    receiver->decoder_free(decoder);
    free(instructions.bytes.data);
    free(feedback.bytes.data);
    free(state.transfers);
    return state.totals;
}

field_lists lists_invent(uint64_t seed, size_t count) {
    static const char *const names[] = {
        "via",    "from",         "call-id", ":method", "accept", "x", "p-asserted-identity",
        "cookie", "authorization"};
    static const size_t varieties[] = {1, 3, 20, 1000000};
    static const size_t longest[] = {1, 8, 40, 40, 300};
    field_lists lists = {0};
    for (size_t made = 0; made < count; made++) {
        sipcheck_qpack_field fields[24];
        char values[COUNT_OF(fields)][300];
        const size_t field_count = 1 + random_below(&seed, COUNT_OF(fields));
        for (size_t i = 0; i < field_count; i++) {
            /* The same `recipe` gives the same value. They change as time goes by. */
            uint64_t recipe = random_below(&seed, varieties[random_below(&seed, 4)]) + made / 50;
            const size_t size = random_below(&recipe, longest[random_below(&recipe, 5)]);
            const size_t alphabet = random_below(&recipe, 4) == 0 ? 256 : 64;
            for (size_t at = 0; at < size; at++) {
                values[i][at] = (char)('0' + random_below(&recipe, alphabet));
            }
            const size_t choice = random_below(&seed, 30);
            fields[i] = (sipcheck_qpack_field){
                sipcheck_text_of(names[random_below(&seed, COUNT_OF(names))]),
                {values[i], size},
                choice < 3 ? (sipcheck_qpack_indexing)choice : SIPCHECK_QPACK_INDEX_AUTO};
        }
        lists_add(&lists, fields, field_count);
    }
    return lists;
}
