#include "input/capture/websocket/websocket.h"

#include "input/capture/state/reasons.h"
#include "input/capture/stream/channel.h"
#include "input/capture/websocket/frame_deflate.h"
#include "input/capture/websocket/hunt.h"
#include "input/capture/websocket/inflater.h"
#include "input/start/recognize.h"

#include <sipcheck/websocket.h>

#include <string.h>

enum {
    RULE_REFUSED,
    RULE_DEFLATE_CONTEXT
};

static const sipcheck_rule rules[] = {
    [RULE_REFUSED] = {"websocket-refused", SIPCHECK_SEVERITY_NOTE, "RFC 7118 section 4.1",
                      "The server answered a handshake for SIP with a status other than 101."},
    [RULE_DEFLATE_CONTEXT] = {"websocket-deflate-context", SIPCHECK_SEVERITY_NOTE,
                              "RFC 7692 section 7.1.1",
                              "Compressed messages refer to earlier ones that the capture lacks, "
                              "so they are not checked."},
};

const rule_table websocket_rules = {rules, COUNT_OF(rules)};

static const skip_reason not_sip = {"websocket-not-sip", NULL};
static const skip_reason unframed = {"websocket-unframed", NULL};
static const skip_reason refused = {"websocket-refused",
                                    "the server did not accept the WebSocket handshake"};
static const skip_reason lost_context = {
    "websocket-deflate-context",
    "start the capture before the connection is made, or turn permessage-deflate off"};

typedef enum phase {
    PHASE_HUNT,    /* For a handshake or a frame. */
    PHASE_HEAD,    /* Inside a handshake. */
    PHASE_UPGRADE, /* After one: frames follow, or after a refusal another request. */
    PHASE_FRAMES
} phase;

typedef enum role {
    ROLE_UNKNOWN,
    ROLE_CLIENT,
    ROLE_SERVER
} role;

typedef struct direction {
    phase phase;
    role role;
    backlog waiting;
    sipcheck_websocket_handshake head;
    sipcheck_websocket *reader;
    inflater inflater;
    sipcheck_result frame_failure;
    bool is_loss_counted; /* Of the bytes that this hunt drops. */
    bool is_context_noted;
    /* A faulty handshake is none of our business until the connection proves to be for SIP. */
    const sipcheck_websocket_fault *held_fault;
    origin held_origin;
} direction;

typedef struct connection {
    consumer_context *context;
    channel *from;
    budget *memory;
    direction directions[2];
    char *request_text;
    sipcheck_websocket_handshake request;
    bool is_sip;      /* By its handshake, or by a message. */
    bool is_only_sip; /* The subprotocol was agreed, so every message must be SIP. */
    bool is_deflate_ruled_out;
    bool has_frame_deflate;
} connection;

static origin origin_now(const connection *self, stream_side side) {
    origin where = channel_origin(self->from, side);
    where.transport = strcmp(where.transport, "tls") == 0 ? "wss" : "ws";
    return where;
}

static sipcheck_finding finding_of(const sipcheck_websocket_fault *fault, size_t offset) {
    return (sipcheck_finding){.rule = fault->rule,
                              .text = fault->text,
                              .reference = fault->rule->reference,
                              .offset = offset,
                              .header_index = SIZE_MAX};
}

static void report(connection *self, const origin *where, const sipcheck_websocket_fault *fault) {
    if (self->is_sip && fault != NULL) {
        const sipcheck_finding finding = finding_of(fault, 0);
        sink_finding(self->context->sink, where, &finding);
    }
}

static void mark_as_sip(connection *self) {
    self->is_sip = true;
    for (direction *way = self->directions; way < self->directions + 2; way++) {
        report(self, &way->held_origin, way->held_fault);
        way->held_fault = NULL;
    }
}

static void skip(connection *self, const skip_reason *reason) {
    sink_skip(self->context->sink, reason, 1);
    if (reason != &not_sip && reason != &refused && reason != &capture_skips[SKIP_KEEP_ALIVE]) {
        channel_miss(self->from);
    }
}

static void deliver(connection *self, stream_side side, const sipcheck_websocket_event *event,
                    bool is_cut) {
    const sipcheck_text bytes = event->payload;
    if (!self->is_only_sip &&
        (bytes.size == 0 || sip_probe((const uint8_t *)bytes.data, bytes.size) != PROBE_YES)) {
        skip(self, &not_sip);
        return;
    }
    mark_as_sip(self);
    found_message message = {.origin = origin_now(self, side),
                             .bytes = bytes,
                             .framing = SIPCHECK_FRAMING_WEBSOCKET,
                             .is_cut = is_cut};
    sipcheck_finding finding;
    if (event->fault != NULL) {
        finding = finding_of(event->fault, event->fault_offset);
        message.findings = &finding;
        message.finding_count = 1;
    }
    sink_message(self->context->sink, &message);
}

static void handle_event(connection *self, stream_side side,
                         const sipcheck_websocket_event *event) {
    direction *way = &self->directions[side];
    const origin where = origin_now(self, side);
    if (way->inflater.is_incomplete) {
        way->inflater.is_incomplete = false;
        if (self->is_sip && !way->is_context_noted) {
            way->is_context_noted = true;
            sink_report(self->context->sink, &where, &rules[RULE_DEFLATE_CONTEXT],
                        "this compressed message, and perhaps later ones, refer to bytes that the "
                        "capture lacks");
        }
        skip(self, &lost_context);
    } else if (event->type == SIPCHECK_WEBSOCKET_EVENT_MESSAGE) {
        deliver(self, side, event, false);
    } else {
        report(self, &where, event->fault);
        if (event->type != SIPCHECK_WEBSOCKET_EVENT_CLOSE) {
            skip(self, &capture_skips[SKIP_KEEP_ALIVE]);
        }
    }
}

static void start_hunt(connection *self, stream_side side, bool is_loss_counted) {
    direction *way = &self->directions[side];
    sipcheck_websocket_free(way->reader);
    way->reader = NULL;
    inflater_forget(&way->inflater);
    way->phase = PHASE_HUNT;
    way->is_loss_counted = is_loss_counted;
}

/* The functions for the phases return how many bytes they are done with. They return 0 either to
 * wait for more, or after a change of phase. */

static size_t feed_reader(connection *self, stream_side side, const uint8_t *data, size_t size) {
    uint8_t copy[4096]; /* The reader unmasks in place. */
    size = smaller(size, sizeof copy);
    memcpy(copy, data, size);
    size_t at = 0;
    sipcheck_result result = SIPCHECK_OK;
    sipcheck_websocket_event event;
    for (size_t consumed = 0; result == SIPCHECK_OK; at += consumed) {
        result = sipcheck_websocket_read(self->directions[side].reader, copy + at, size - at,
                                         &consumed, &event);
        if (result == SIPCHECK_OK) {
            handle_event(self, side, &event);
        }
    }
    if (result != SIPCHECK_NEED_MORE) {
        const origin where = origin_now(self, side);
        report(self, &where, event.fault);
        skip(self, result == SIPCHECK_OVER_LIMIT  ? &capture_skips[SKIP_TOO_LARGE]
                   : result == SIPCHECK_NO_MEMORY ? &capture_skips[SKIP_NO_MEMORY]
                                                  : &unframed);
        start_hunt(self, side, true);
    }
    return at;
}

/* An inflated frame lasts only as long as the phase does. */
static void feed_all(connection *self, stream_side side, const uint8_t *data, size_t size) {
    for (size_t at = 0; at < size && self->directions[side].phase == PHASE_FRAMES;) {
        at += feed_reader(self, side, data + at, size - at);
    }
}

static size_t read_frames(connection *self, stream_side side, const uint8_t *data, size_t size) {
    if (!self->has_frame_deflate) {
        return feed_reader(self, side, data, size);
    }
    direction *way = &self->directions[side];
    plain_frame plain = {0};
    const size_t taken =
        frame_deflate_undo(&way->inflater, data, size, input_max_size(self->context->options),
                           &plain, &way->frame_failure);
    feed_all(self, side, plain.header, plain.header_size);
    feed_all(self, side, (const uint8_t *)plain.rest.data, plain.rest.size);
    return taken;
}

/* False without memory. */
static bool start_frames(connection *self, stream_side side, bool is_from_client) {
    direction *way = &self->directions[side];
    sipcheck_websocket_options options = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    options.allocator = self->context->allocator;
    options.max_size = input_max_size(self->context->options);
    options.inflate = self->is_deflate_ruled_out ? NULL : inflater_inflate;
    options.inflate_context = &way->inflater;
    if (self->has_frame_deflate) {
        options.inflate = frame_deflate_fail;
        options.inflate_context = &way->frame_failure;
    }
    options.is_client = !is_from_client;
    options.keep_going = true;
    if (sipcheck_websocket_new(&way->reader, &options) != SIPCHECK_OK) {
        skip(self, &capture_skips[SKIP_NO_MEMORY]);
        start_hunt(self, side, true);
        return false;
    }
    way->phase = PHASE_FRAMES;
    return true;
}

static void start_head(direction *way) {
    way->phase = PHASE_HEAD;
    way->head = (sipcheck_websocket_handshake){0};
}

static size_t hunt(connection *self, stream_side side, const uint8_t *data, size_t size) {
    direction *way = &self->directions[side];
    const probe_result http = probe_http(data, size);
    if (http != PROBE_NO) {
        if (http == PROBE_YES) {
            start_head(way);
        }
        return 0;
    }
    size_t offset = size;
    const probe_result frames = hunt_frames(data, size, &offset);
    if (offset > 0 && !way->is_loss_counted) {
        way->is_loss_counted = true;
        skip(self, &unframed);
    }
    if (frames != PROBE_YES) {
        return offset;
    }
    const bool is_masked = data[offset + 1] & FRAME_MASK_BIT;
    return start_frames(self, side,
                        way->role == ROLE_UNKNOWN ? is_masked : way->role == ROLE_CLIENT)
               ? offset
               : size;
}

static void keep_request(connection *self, sipcheck_text text) {
    budget_release(self->memory, self->request_text);
    self->request = (sipcheck_websocket_handshake){0};
    self->request_text = text.size > 0 ? budget_take(self->memory, text.size) : NULL;
    if (self->request_text != NULL) {
        memcpy(self->request_text, text.data, text.size);
        sipcheck_websocket_read_request(&self->request, self->request_text, text.size);
    }
}

static size_t read_head(connection *self, stream_side side, const uint8_t *data, size_t size) {
    direction *way = &self->directions[side];
    sipcheck_websocket_handshake *head = &way->head;
    const bool is_request = data[0] == 'G';
    /* A response cannot be right for a request that is wrong. */
    const bool can_compare = self->request_text != NULL && self->request.fault == NULL;
    const sipcheck_result result =
        is_request ? sipcheck_websocket_read_request(head, data, size)
                   : sipcheck_websocket_read_response(head, data, size,
                                                      can_compare ? &self->request : NULL);
    if (result == SIPCHECK_NEED_MORE) {
        return 0;
    }
    way->role = is_request ? ROLE_CLIENT : ROLE_SERVER;
    self->directions[other_side(side)].role = is_request ? ROLE_SERVER : ROLE_CLIENT;
    way->held_fault = head->fault;
    way->held_origin = origin_now(self, side);
    if (is_request) {
        keep_request(self, head->text);
    } else if (head->status == 101) {
        self->is_only_sip = head->has_sip;
        self->is_deflate_ruled_out = !head->has_deflate;
        self->has_frame_deflate = !head->has_deflate && frame_deflate_is_agreed(head);
    } else if (result == SIPCHECK_END && head->status >= 200 && self->request.has_sip) {
        sink_report(self->context->sink, &way->held_origin, &rules[RULE_REFUSED],
                    "the server answers the WebSocket handshake with status %u", head->status);
        skip(self, &refused);
    }
    /* A client may offer "sip" among other subprotocols, and the server choose another. */
    size_t position = 0;
    sipcheck_text chosen;
    if (!is_request && !head->has_sip && head->status == 101 &&
        sipcheck_websocket_next_header(head, "Sec-WebSocket-Protocol", &position, &chosen)) {
        self->is_sip = false;
    } else if (self->is_sip || head->has_sip) {
        mark_as_sip(self);
    }
    start_hunt(self, side, true);
    if (head->text.size > 0 && (is_request || head->status == 101)) {
        way->phase = PHASE_UPGRADE;
        way->inflater.has_missed = false;
    }
    return larger(head->text.size, 1);
}

static size_t read_upgraded(connection *self, stream_side side, const uint8_t *data, size_t size) {
    direction *way = &self->directions[side];
    if (way->role == ROLE_CLIENT && data[0] == 'G') {
        start_head(way); /* No frame starts so: its opcode would be a reserved one. */
        return 0;
    }
    return start_frames(self, side, way->role == ROLE_CLIENT) ? 0 : size;
}

static void websocket_data(void *state, stream_side side, const uint8_t *data, size_t size) {
    static size_t (*const steps[])(connection *, stream_side, const uint8_t *,
                                   size_t) = {[PHASE_HUNT] = hunt,
                                              [PHASE_HEAD] = read_head,
                                              [PHASE_UPGRADE] = read_upgraded,
                                              [PHASE_FRAMES] = read_frames};
    connection *self = state;
    direction *way = &self->directions[side];
    bool has_memory = backlog_join(&way->waiting, self->memory, &data, &size);
    while (has_memory && size > 0) {
        const phase before = way->phase;
        const size_t done = steps[before](self, side, data, size);
        data += done;
        size -= done;
        if (done == 0 && way->phase == before) {
            break;
        }
    }
    if (!has_memory || !backlog_keep(&way->waiting, self->memory, data, size)) {
        skip(self, &capture_skips[SKIP_NO_MEMORY]);
        backlog_clear(&way->waiting, self->memory);
        start_hunt(self, side, true);
    }
}

/* Hands over what there is of a message whose end will not be seen. */
static void break_off(connection *self, stream_side side) {
    direction *way = &self->directions[side];
    sipcheck_websocket_event event = {0};
    const bool is_unfinished =
        way->reader != NULL && sipcheck_websocket_unfinished(way->reader, &event.payload);
    if (event.payload.size > 0) {
        deliver(self, side, &event, true);
    } else if (is_unfinished || way->waiting.size > 0) {
        skip(self, &unframed);
    }
    backlog_clear(&way->waiting, self->memory);
    start_hunt(self, side, is_unfinished);
}

static void websocket_gap(void *state, stream_side side, uint64_t size) {
    (void)size;
    break_off(state, side);
}

static void websocket_close(void *state, stream_side side, close_cause cause) {
    (void)cause;
    break_off(state, side);
}

static void *websocket_open(consumer_context *context, channel *from) {
    budget *memory = &channel_decoder(from)->memory;
    connection *self = budget_take(memory, sizeof *self);
    if (self != NULL) {
        const direction start = {.inflater = {.memory = memory, .has_missed = true}};
        *self = (connection){
            .context = context, .from = from, .memory = memory, .directions = {start, start}};
    }
    return self;
}

static void websocket_release(void *state) {
    connection *self = state;
    budget_release(self->memory, self->request_text);
    budget_release(self->memory, self);
}

const consumer_kind websocket_consumer = {
    .probe = websocket_probe,
    .open = websocket_open,
    .data = websocket_data,
    .gap = websocket_gap,
    .close = websocket_close,
    .release = websocket_release,
};
