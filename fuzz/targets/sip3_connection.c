/* Input: a byte of options, then steps for the two ends of a connection and the wires between them:
 * a byte for the kind and the end, and one for the stream. Some steps forge bytes. */
#include "fuzz/oracles/message.h"
#include "fuzz/target.h"

#include <sipcheck/sip3.h>

enum {
    STREAMS = 32,
    UNIDIRECTIONAL = 2,
    ENCODER_STREAM = 6 /* The client's; the server's is the next. */
};

typedef enum step_kind {
    SEND_REQUEST,
    SEND_RESPONSE,
    FINISH,
    CANCEL,
    RESET,
    DELIVER,
    DELIVER_ALL,
    FORGE_BYTES,
    FORGE_END,
    CORRUPT,
    STEP_KINDS
} step_kind;

typedef struct wire {
    byte_string bytes;
    bool is_ending, is_closed;
} wire;

/* End 0 is QUIC's client. Wires are indexed by their sender. */
typedef struct link {
    sipcheck_sip3 *ends[2];
    wire wires[2][STREAMS];
    record heard[2][STREAMS]; /* By receiver, during one step. */
    uint64_t next_stream[2];
    bool is_forged, has_ended;
    record *to, uncompared;
    split how;
    uint64_t *random;
    const memory_meter *meter;
} link;

#define HEADERS                                                                                    \
    "v: SIP/2.0/QUIC h;branch=z9hG4bK1\r\nf: <sip:a@h>;tag=1\r\nt: <sip:b@h>\r\ni: c\r\n"
static const char *const requests[] = {
    "INVITE sip:b@h SIP/2.0\r\n" HEADERS "c: a/b\r\nl: 5\r\n\r\nhello",
    "OPTIONS sip:b@h SIP/2.0\r\n" HEADERS
    "X-Long-Name: a value that is worth a table entry\r\n\r\n",
    "ACK sip:b@h SIP/2.0\r\n" HEADERS "\r\n",
    "CANCEL sip:b@h SIP/2.0\r\n" HEADERS "\r\n",
};
static const char *const responses[] = {
    "SIP/2.0 180 Ringing\r\n" HEADERS "\r\n",
    "SIP/2.0 200 OK\r\n" HEADERS "c: a/b\r\nl: 2\r\n\r\nhi",
};

static void reset_stream(link *l, uint64_t stream) {
    for (size_t end = 0; end < 2; end++) {
        l->wires[end][stream].is_closed = true;
        sipcheck_sip3_reset(l->ends[end], stream);
    }
}

/* How acknowledgments are bundled may depend on the split, so writes are not observed. */
static void take_events(link *l, size_t end) {
    for (const sipcheck_sip3_event *event; (event = sipcheck_sip3_next_event(l->ends[end]));) {
        if (event->type == SIPCHECK_SIP3_EVENT_WRITE) {
            wire *w = &l->wires[end][event->stream_id % STREAMS];
            REQUIRE(!w->is_ending || l->is_forged, "a stream is written to after its end");
            bytes_add(&w->bytes, event->bytes);
            w->is_ending |= event->is_end;
            continue;
        }
        record *heard = &l->heard[end][event->stream_id % STREAMS];
        record_number(heard, "an event", event->type);
        if (event->type >= SIPCHECK_SIP3_EVENT_STREAM_ERROR) {
            const sipcheck_finding *cause = sipcheck_sip3_cause(l->ends[end]);
            REQUIRE(cause != NULL && sipcheck_sip3_code_name(event->code) != NULL,
                    "an error has no cause or no code");
            REQUIRE(l->is_forged || has_failed(l->meter), "honest ends fail: %s", cause->text);
            record_number(heard, cause->rule->name, event->code);
            l->has_ended |= event->type == SIPCHECK_SIP3_EVENT_CONNECTION_ERROR;
            reset_stream(l, event->stream_id % STREAMS);
        } else if (event->message != NULL) {
            REQUIRE(event->message->fault == SIPCHECK_FAULT_NONE, "a message comes with a fault");
            record_bytes(heard, "a message", event->message->text);
            observe_index(heard, event->message, event->message->text);
        }
    }
}

/* Which of two streams is unblocked first depends on the split, and so does what is still heard
 * before an error ends the connection. */
static void note_events(link *l) {
    for (size_t i = 0; i < 2 * STREAMS; i++) {
        record *heard = &l->heard[i / STREAMS][i % STREAMS];
        if (heard->count == 0) {
            continue;
        }
        if (!l->has_ended) {
            record_number(l->to, "a stream", i);
            record_all(l->to, heard);
        }
        record_free(heard);
    }
    record_number(l->to, "has_ended", l->has_ended);
}

static void deliver(link *l, size_t from, uint64_t stream, size_t most) {
    wire *w = &l->wires[from][stream];
    byte_string sent = w->bytes;
    sipcheck_text kept = bytes_view(&sent);
    sipcheck_text rest = take_bytes(&kept, most);
    w->bytes = (byte_string){0};
    bytes_add(&w->bytes, kept);
    const bool is_ending = w->is_ending && kept.size == 0;
    while (!w->is_closed && !l->has_ended && (rest.size > 0 || is_ending)) {
        const sipcheck_text piece = take_piece(&rest, l->how, l->random);
        w->is_closed = is_ending && rest.size == 0;
        char *copy = exact_copy(piece);
        sipcheck_sip3_receive(l->ends[!from], stream, copy, piece.size, w->is_closed);
        free(copy);
        take_events(l, !from);
    }
    free(sent.data);
}

static sipcheck_result send_text(link *l, size_t end, uint64_t stream, const char *text) {
    sipcheck_slot slots[8];
    sipcheck_message message;
    const sipcheck_text bytes = sipcheck_text_of(text);
    sipcheck_parse(&message, slots, COUNT_OF(slots), bytes.data, bytes.size, NULL);
    return sipcheck_sip3_send(l->ends[end], stream, &message, NULL);
}

static void forge(link *l, step_kind kind, wire *w, sipcheck_text *input) {
    l->is_forged = true;
    if (kind == FORGE_BYTES) {
        bytes_add(&w->bytes, take_counted(input));
    } else if (kind == FORGE_END) {
        w->is_ending = true;
    } else if (w->bytes.size > 0) {
        const size_t at = take_byte(input) % w->bytes.size;
        w->bytes.data[at] = (char)take_byte(input);
    }
}

static void take_step(link *l, sipcheck_text *input) {
    const uint8_t step = take_byte(input);
    const size_t end = step % 2;
    const step_kind kind = (step_kind)(step / 2 % STEP_KINDS);
    const size_t number = step / 2 / STEP_KINDS;
    const uint64_t stream = take_byte(input) % STREAMS;
    const bool is_request_stream = (stream & UNIDIRECTIONAL) == 0;
    if (kind == SEND_REQUEST && l->next_stream[end] < STREAMS) {
        const char *request = requests[number % COUNT_OF(requests)];
        l->next_stream[end] +=
            send_text(l, end, l->next_stream[end], request) == SIPCHECK_OK ? 4 : 0;
    } else if (kind == SEND_RESPONSE) {
        record_number(l->to, "sending", send_text(l, end, stream, responses[number % 2]));
    } else if (kind == FINISH) {
        record_number(l->to, "finishing", sipcheck_sip3_finish(l->ends[end], stream));
    } else if (kind == CANCEL) {
        /* Whether the frame goes out depends on how much of a response has come by then. */
        l->to = sipcheck_sip3_cancel(l->ends[end], stream) == SIPCHECK_OK ? &l->uncompared : l->to;
    } else if (kind == RESET) {
        l->is_forged |= !is_request_stream || stream >= l->next_stream[stream % 2];
        reset_stream(l, stream);
    } else if (kind == DELIVER) {
        deliver(l, end, stream, is_request_stream && number > 0 ? number * number : SIZE_MAX);
    } else if (kind == DELIVER_ALL) {
        for (uint64_t i = 0; i < STREAMS; i++) {
            deliver(l, end, (stream + i) % STREAMS, SIZE_MAX);
        }
    } else if (kind >= FORGE_BYTES && (kind != CORRUPT || is_request_stream)) {
        /* A forged insertion may evict what a blocked section needs, unless that is read first. */
        l->to = stream == ENCODER_STREAM + end ? &l->uncompared : l->to;
        forge(l, kind, &l->wires[end][stream], input);
    }
}

static void observe(record *to, sipcheck_text input, split how, memory_meter *meter,
                    uint64_t *random) {
    const uint8_t flags = take_byte(&input);
    const sipcheck_allocator allocator = metered_allocator(meter);
    sipcheck_sip3_options options = SIPCHECK_SIP3_OPTIONS_INIT;
    options.allocator = &allocator;
    options.max_table_capacity = flags & 1 ? 0 : flags & 2 ? 128 : options.max_table_capacity;
    options.max_blocked_streams = flags & 4 ? 1 : options.max_blocked_streams;
    options.max_section_size = flags & 8 ? 400 : 0;
    options.max_size = flags & 16 ? 160 : 0;
    options.max_streams = flags & 32 ? 3 : 0;
    options.is_detached = flags & 64;
    /* An honest peer cannot know of all the limits, and may meet them. */
    link l = {.next_stream = {0, 1}, .is_forged = flags >= 8, .to = to, .how = how, .meter = meter};
    l.random = random;
    for (size_t end = 0; end < 2; end++) {
        options.is_server = end == 1;
        l.has_ended |= sipcheck_sip3_new(&l.ends[end], &options) != SIPCHECK_OK;
    }
    while (!l.has_ended) {
        take_events(&l, 0);
        take_events(&l, 1);
        note_events(&l);
        if (input.size == 0 || l.has_ended) {
            break;
        }
        take_step(&l, &input);
    }
    note_events(&l);
    record_free(&l.uncompared);
    for (size_t end = 0; end < 2; end++) {
        sipcheck_sip3_free(l.ends[end]);
        for (size_t stream = 0; stream < STREAMS; stream++) {
            free(l.wires[end][stream].bytes.data);
        }
    }
}

void fuzz_target(sipcheck_text input) {
    require_splits_agree(observe, input);
}
