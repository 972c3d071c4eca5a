/* Decoding masked text messages, against wslay's event API: both unmask, check UTF-8 and deliver
 * whole messages. Each gets its bytes by a copy, as from recv(), so ours is charged for one too. */
#include "harness/harness.h"

#include <sipcheck/websocket.h>

#include <stdlib.h>
#include <string.h>
#include <wslay/wslay.h>

/* What wslay asks for at a time. */
#define READ_SIZE 4096

typedef struct run {
    const uint8_t *stream;
    size_t size, at;
    uint64_t sum;
} run;

static size_t receive(run *state, uint8_t *out, size_t capacity) {
    const size_t size = state->size - state->at < capacity ? state->size - state->at : capacity;
    memcpy(out, state->stream + state->at, size);
    state->at += size;
    return size;
}

static uint64_t digest(const uint8_t *message, size_t size) {
    return size + message[0] + message[size / 2] + message[size - 1];
}

static sipcheck_websocket *open_end(bool is_client) {
    sipcheck_websocket_options options = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    options.is_client = is_client;
    sipcheck_websocket *websocket = NULL;
    if (sipcheck_websocket_new(&websocket, &options) != SIPCHECK_OK) {
        bench_fail("out of memory");
    }
    return websocket;
}

static uint64_t pass_sipcheck(void *context) {
    run state = *(const run *)context;
    sipcheck_websocket *server = open_end(false);
    uint8_t buffer[READ_SIZE];
    for (size_t size; (size = receive(&state, buffer, sizeof buffer)) > 0;) {
        sipcheck_websocket_event event;
        for (size_t at = 0, consumed = 0; sipcheck_websocket_read(server, buffer + at, size - at,
                                                                  &consumed, &event) == SIPCHECK_OK;
             at += consumed) {
            state.sum += digest((const uint8_t *)event.payload.data, event.payload.size);
        }
    }
    sipcheck_websocket_free(server);
    return state.sum;
}

static ssize_t wslay_receives(wslay_event_context_ptr wslay, uint8_t *out, size_t capacity,
                              int flags, void *context) {
    (void)flags;
    const size_t size = receive(context, out, capacity);
    if (size == 0) {
        wslay_event_set_error(wslay, WSLAY_ERR_WOULDBLOCK);
        return -1;
    }
    return (ssize_t)size;
}

static void wslay_delivers(wslay_event_context_ptr wslay,
                           const struct wslay_event_on_msg_recv_arg *message, void *context) {
    (void)wslay;
    ((run *)context)->sum += digest(message->msg, message->msg_length);
}

static uint64_t pass_wslay(void *context) {
    run state = *(const run *)context;
    const struct wslay_event_callbacks callbacks = {.recv_callback = wslay_receives,
                                                    .on_msg_recv_callback = wslay_delivers};
    wslay_event_context_ptr wslay = NULL;
    if (wslay_event_context_server_init(&wslay, &callbacks, &state) != 0 ||
        wslay_event_recv(wslay) != 0) {
        bench_fail("wslay failed");
    }
    wslay_event_context_free(wslay);
    return state.sum;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        bench_fail("usage: %s WORKLOADS", argv[0]);
    }
    workload load = workload_load(argv[1], "webrtc");
    const size_t capacity = load.storage_size + load.count * SIPCHECK_WEBSOCKET_MAX_OVERHEAD;
    uint8_t *stream = bench_allocate(capacity, 1);
    sipcheck_websocket *client = open_end(true);
    run input = {.stream = stream};
    uint64_t expected = 0;
    for (size_t i = 0, size = 0; i < load.count; i++, input.size += size) {
        const uint32_t mask = (uint32_t)(i + 1) * 0x9E3779B1U;
        sipcheck_websocket_write_message(client, load.messages[i], (const uint8_t *)&mask,
                                         stream + input.size, capacity - input.size, &size);
        expected += digest((const uint8_t *)load.messages[i].data, load.messages[i].size);
    }
    if (pass_sipcheck(&input) != expected || pass_wslay(&input) != expected) {
        bench_fail("the decoded messages differ from those that were sent");
    }
    const contender contenders[] = {{"sipcheck", pass_sipcheck, &input},
                                    {"wslay", pass_wslay, &input}};
    bench_compare("Decode masked WebSocket text messages", contenders, COUNT_OF(contenders),
                  load.count, "message");
    sipcheck_websocket_free(client);
    free(stream);
    workload_free(&load);
    return 0;
}
