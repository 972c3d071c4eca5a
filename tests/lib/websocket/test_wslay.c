/* The reader against wslay, on seeded streams: the same events, then the same close code. */
#include "frames.h"

#include <stdlib.h>
#include <string.h>
#include <wslay/wslay.h>

#define STREAMS 6000
#define MAX_SIZE 66000

typedef struct generator {
    uint64_t seed;
    size_t fault_odds; /* One in so many choices is a wrong one; 0 for none. */
    bool is_masked;
    byte_list stream;
} generator;

static size_t below(generator *from, size_t bound) {
    return random_below(&from->seed, bound);
}

static bool goes_wrong(generator *from) {
    return from->fault_odds != 0 && below(from, from->fault_odds) == 0;
}

static void put_frame(generator *from, unsigned first_byte, sipcheck_text payload) {
    const uint64_t mask = random_next(&from->seed);
    if (goes_wrong(from)) {
        first_byte ^= 1U << below(from, 8);
    }
    const bool is_masked = from->is_masked != goes_wrong(from);
    const size_t length_bytes = !goes_wrong(from)                      ? 0
                                : payload.size < 126 && below(from, 2) ? 2
                                                                       : 8;
    add_frame(&from->stream, first_byte, payload, is_masked ? (const uint8_t *)&mask : NULL,
              length_bytes);
}

static void add_text(generator *from, byte_list *text, size_t size) {
    static const char *const characters[] = {"\xc2\x80",        "\xdf\xbf",     "\xe0\xa0\x80",
                                             "\xed\x9f\xbf",    "\xef\xbf\xbf", "\xf0\x90\x80\x80",
                                             "\xf4\x8f\xbf\xbf"};
    static const char ascii[] =
        "Via: SIP/2.0/WSS df7jal23ls0d.invalid;branch=z9hG4bK56sdasks;rport";
    const size_t end = text->size + size;
    const bool is_ascii = below(from, 2) == 0;
    list_add(text, "", 0);
    while (text->size < end) {
        const char *character = characters[below(from, COUNT_OF(characters))];
        const size_t room = end - text->size;
        const size_t run = 1 + below(from, sizeof ascii - 1);
        if (!is_ascii && room >= 4 && below(from, 2) == 0) {
            list_add(text, character, strlen(character));
        } else {
            list_add(text, ascii, run < room ? run : room);
        }
    }
    if (size > 0 && goes_wrong(from)) {
        text->data[end - 1 - below(from, size)] = (char)(0x80 + below(from, 0x80));
    }
}

static void put_control(generator *from, unsigned first_byte) {
    /* 1012 to 1014 are left out: they were registered after wslay's list was made. */
    static const unsigned good[] = {1000, 1003, 1007, 1011, 3000, 4999};
    static const unsigned bad[] = {0, 999, 1004, 1005, 1006, 1015, 2999, 5000};
    byte_list payload = {0};
    if (first_byte == 0x88) {
        const unsigned code =
            goes_wrong(from) ? bad[below(from, COUNT_OF(bad))] : good[below(from, COUNT_OF(good))];
        list_add(&payload, (uint8_t[]){(uint8_t)(code >> 8), (uint8_t)code}, 2);
    }
    add_text(from, &payload, goes_wrong(from) ? 126 : below(from, 124));
    put_frame(from, first_byte, (sipcheck_text){payload.data, below(from, 8) ? payload.size : 0});
    free(payload.data);
}

static void put_message(generator *from) {
    static const size_t edges[] = {0, 125, 126, 65535, 65536, MAX_SIZE, MAX_SIZE + 1};
    byte_list text = {0};
    const size_t edge = edges[below(from, COUNT_OF(edges) - (from->fault_odds == 0))];
    add_text(from, &text, below(from, 60) == 0 ? edge : below(from, 900));
    unsigned opcode = 1 + (below(from, 4) == 0);
    size_t at = 0;
    while (below(from, 3) == 0) {
        const size_t size = below(from, text.size - at + 1);
        put_frame(from, opcode, (sipcheck_text){text.data + at, size});
        at += size;
        opcode = 0;
        if (below(from, 2) == 0) {
            put_control(from, below(from, 2) ? 0x89 : 0x8a);
        }
    }
    put_frame(from, 0x80 | opcode, (sipcheck_text){text.data + at, text.size - at});
    free(text.data);
}

typedef struct peer {
    sipcheck_text rest;
    byte_list words;
} peer;

static ssize_t peer_receives(wslay_event_context_ptr wslay, uint8_t *out, size_t capacity,
                             int flags, void *context) {
    (void)flags;
    sipcheck_text *rest = &((peer *)context)->rest;
    const size_t size = rest->size < capacity ? rest->size : capacity;
    if (size == 0) {
        wslay_event_set_error(wslay, WSLAY_ERR_WOULDBLOCK);
        return -1;
    }
    memcpy(out, rest->data, size);
    *rest = (sipcheck_text){rest->data + size, rest->size - size};
    return (ssize_t)size;
}

static ssize_t peer_sends(wslay_event_context_ptr wslay, const uint8_t *data, size_t size,
                          int flags, void *context) {
    (void)wslay, (void)data, (void)flags, (void)context;
    return (ssize_t)size;
}

static int peer_masks(wslay_event_context_ptr wslay, uint8_t *mask, size_t size, void *context) {
    (void)wslay, (void)context;
    memset(mask, 0, size);
    return 0;
}

static void peer_delivers(wslay_event_context_ptr wslay,
                          const struct wslay_event_on_msg_recv_arg *message, void *context) {
    (void)wslay;
    static const sipcheck_websocket_event_type types[16] = {
        [WSLAY_TEXT_FRAME] = SIPCHECK_WEBSOCKET_EVENT_MESSAGE,
        [WSLAY_BINARY_FRAME] = SIPCHECK_WEBSOCKET_EVENT_MESSAGE,
        [WSLAY_CONNECTION_CLOSE] = SIPCHECK_WEBSOCKET_EVENT_CLOSE,
        [WSLAY_PING] = SIPCHECK_WEBSOCKET_EVENT_PING,
        [WSLAY_PONG] = SIPCHECK_WEBSOCKET_EVENT_PONG};
    sipcheck_websocket_event event = {.type = types[message->opcode],
                                      .payload = {(const char *)message->msg, message->msg_length},
                                      .close_code = 1005,
                                      .is_binary = message->opcode == WSLAY_BINARY_FRAME};
    if (event.type == SIPCHECK_WEBSOCKET_EVENT_CLOSE && event.payload.size >= 2) {
        event.close_code = message->status_code;
        event.payload = (sipcheck_text){event.payload.data + 2, event.payload.size - 2};
    }
    describe_event(&((peer *)context)->words, &event);
}

/* Returns the close code with which wslay fails the connection, or 0. */
static unsigned run_peer(peer *state, bool is_client) {
    const struct wslay_event_callbacks callbacks = {.recv_callback = peer_receives,
                                                    .send_callback = peer_sends,
                                                    .genmask_callback = peer_masks,
                                                    .on_msg_recv_callback = peer_delivers};
    wslay_event_context_ptr wslay = NULL;
    assert_int_equal((is_client ? wslay_event_context_client_init
                                : wslay_event_context_server_init)(&wslay, &callbacks, state),
                     0);
    wslay_event_config_set_max_recv_msg_length(wslay, MAX_SIZE);
    list_add(&state->words, "", 0);
    wslay_event_recv(wslay);
    const bool has_failed = !wslay_event_want_read(wslay) && !wslay_event_get_close_received(wslay);
    wslay_event_send(wslay);
    const unsigned code = has_failed ? wslay_event_get_status_code_sent(wslay) : 0;
    wslay_event_context_free(wslay);
    /* For a fault in a frame's header, wslay closes with no code. */
    return code == WSLAY_CODE_NO_STATUS_RCVD ? WSLAY_CODE_PROTOCOL_ERROR : code;
}

/* Returns the close code of the failure, or 0. */
static unsigned compare(uint64_t seed, size_t fault_odds) {
    generator from = {.seed = seed, .fault_odds = fault_odds, .is_masked = seed % 2 == 0};
    for (size_t count = 1 + below(&from, 4); count > 0; count--) {
        put_message(&from);
    }
    put_control(&from, 0x88);

    const sipcheck_text stream = {from.stream.data, from.stream.size};
    peer wslay = {.rest = stream};
    const unsigned code = run_peer(&wslay, !from.is_masked);
    if (code != 0) {
        list_print(&wslay.words, "fail(%u ", code);
    }
    sipcheck_websocket_options options = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    options.is_client = !from.is_masked;
    options.max_size = MAX_SIZE;
    const size_t step = below(&from, 2) ? stream.size : 1 + below(&from, 200);
    const byte_list ours = describe_stream(stream, step, &options);
    if (ours.size < wslay.words.size ||
        memcmp(ours.data, wslay.words.data, wslay.words.size) != 0 ||
        (code == 0 && ours.size > wslay.words.size &&
         strncmp(ours.data + wslay.words.size, "unfinished", 10) != 0)) {
        fail_msg("seed %zu:\nours:  ...%s\nwslay: ...%s", (size_t)seed,
                 ours.data + (ours.size > 70 ? ours.size - 70 : 0),
                 wslay.words.data + (wslay.words.size > 70 ? wslay.words.size - 70 : 0));
    }
    free(ours.data);
    free(wslay.words.data);
    free(from.stream.data);
    return code;
}

static void valid_streams(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < STREAMS / 4; seed++) {
        assert_int_equal(compare(seed, 0), 0);
    }
}

static void invalid_streams(void **state) {
    (void)state;
    size_t by_code[1010] = {0};
    for (uint64_t seed = 0; seed < STREAMS; seed++) {
        by_code[compare(seed, 20)]++;
    }
    assert_true(by_code[0] > 0 && by_code[1002] > 0 && by_code[1007] > 0 && by_code[1009] > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(valid_streams),
                                       cmocka_unit_test(invalid_streams)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
