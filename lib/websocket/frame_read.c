/* Turns received bytes into events (RFC 6455 sections 5 to 8). */
#include "base/ascii.h"
#include "base/utf8.h"
#include "websocket/connection.h"
#include "websocket/rules.h"

#include <string.h>

#define FIRST_CAPACITY 2048

typedef const sipcheck_websocket_fault *fault;

typedef struct input {
    uint8_t *at;
    size_t left;
} input;

static const sipcheck_websocket_fault too_large = {
    WS_RULE(LIMIT), "a WebSocket message is larger than the limit on size", 1009};
static const sipcheck_websocket_fault no_memory = {
    WS_RULE(LIMIT), "there is no memory for a WebSocket message", 1011};
static const sipcheck_websocket_fault text_not_utf8 = {
    WS_RULE(UTF8), "a text message is not UTF-8, so it must be sent as a binary message", 1007};

static uint8_t *take(input *in, size_t size) {
    uint8_t *taken = in->at;
    in->at += size;
    in->left -= size;
    return taken;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Returns `found` if it ends the connection. */
static fault unless_tolerated(sipcheck_websocket *websocket, fault found) {
    if (found == NULL || !websocket->options.keep_going) {
        return found;
    }
    if (websocket->tolerated == NULL) {
        websocket->tolerated = found;
    }
    return NULL;
}

static size_t length_bytes(uint8_t second_byte) {
    const unsigned length = second_byte & BITS_LENGTH;
    return length == LENGTH_16 ? 2 : length == LENGTH_64 ? 8 : 0;
}

static size_t header_size(uint8_t second_byte) {
    return 2 + length_bytes(second_byte) + (second_byte & BIT_MASKED ? 4 : 0);
}

/* NULL if the input ends first. */
static const uint8_t *take_header(sipcheck_websocket *websocket, input *in) {
    if (websocket->header_size == 0 && in->left >= 2 && in->left >= header_size(in->at[1])) {
        return take(in, header_size(in->at[1]));
    }
    while (in->left > 0) {
        websocket->header[websocket->header_size++] = *take(in, 1);
        if (websocket->header_size >= 2 &&
            websocket->header_size == header_size(websocket->header[1])) {
            websocket->header_size = 0;
            return websocket->header;
        }
    }
    return NULL;
}

static uint64_t payload_size(const uint8_t *header) {
    const size_t count = length_bytes(header[1]);
    uint64_t size = count == 0 ? header[1] & BITS_LENGTH : 0;
    for (size_t i = 0; i < count; i++) {
        size = size << 8 | header[2 + i];
    }
    return size;
}

/* What nobody could read past. */
static fault check_structure(const sipcheck_websocket *websocket, uint8_t first, uint64_t size) {
    const unsigned opcode = first & BITS_OPCODE;
    const bool starts_message = opcode == OPCODE_TEXT || opcode == OPCODE_BINARY;
    const bool in_message = websocket->message_first_byte != 0;
    const unsigned agreed =
        starts_message && websocket->options.inflate != NULL ? BIT_COMPRESSED : 0;
    if ((first & BITS_RESERVED & ~agreed) != 0) {
        RETURN_FAULT(RESERVED_BIT, 1002,
                     "a frame has a reserved bit that no agreed extension allows");
    }
    if (opcode > OPCODE_PONG || (opcode > OPCODE_BINARY && opcode < OPCODE_CLOSE)) {
        RETURN_FAULT(OPCODE, 1002, "a frame has a reserved opcode");
    }
    if (size > INT64_MAX) {
        RETURN_FAULT(LENGTH, 1002, "a frame's 64-bit length has its top bit set");
    }
    if (first & BIT_CONTROL) {
        if (!(first & BIT_FINAL)) {
            RETURN_FAULT(CONTROL_FRAME, 1002, "a control frame is fragmented");
        }
        if (size > MAX_SHORT_LENGTH) {
            RETURN_FAULT(CONTROL_FRAME, 1002, "a control frame has more than 125 bytes");
        }
        return NULL;
    }
    if (starts_message && in_message) {
        RETURN_FAULT(FRAGMENT, 1002, "a message starts before the last fragment of another");
    }
    if (!starts_message && !in_message) {
        RETURN_FAULT(FRAGMENT, 1002, "a continuation frame has no message to continue");
    }
    return size > websocket->options.max_size - websocket->message_size ? &too_large : NULL;
}

/* What an analyser can read past. */
static fault check_conduct(const sipcheck_websocket *websocket, const uint8_t *header,
                           uint64_t size) {
    const bool is_masked = header[1] & BIT_MASKED;
    const unsigned length = header[1] & BITS_LENGTH;
    if (is_masked && websocket->options.is_client) {
        RETURN_FAULT(MASK, 1002, "a frame from the server is masked");
    }
    if (!is_masked && !websocket->options.is_client) {
        RETURN_FAULT(MASK, 1002, "a frame from the client is not masked");
    }
    if ((length == LENGTH_16 && size <= MAX_SHORT_LENGTH) ||
        (length == LENGTH_64 && size <= UINT16_MAX)) {
        RETURN_FAULT(LENGTH, 1002, "a frame's length is not written in the fewest bytes");
    }
    if (websocket->has_read_close && !(header[0] & BIT_CONTROL)) {
        RETURN_FAULT(AFTER_CLOSE, 1002, "a message follows its sender's Close frame");
    }
    return NULL;
}

static fault begin_frame(sipcheck_websocket *websocket, const uint8_t *header) {
    const uint64_t size = payload_size(header);
    websocket->frame = (websocket_frame){.remaining = (size_t)size, .first_byte = header[0]};
    if (header[1] & BIT_MASKED) {
        memcpy(&websocket->frame.key, header + 2 + length_bytes(header[1]), sizeof(uint32_t));
    }
    const fault found = unless_tolerated(websocket, check_conduct(websocket, header, size));
    return found != NULL ? found : check_structure(websocket, header[0], size);
}

static fault read_close(sipcheck_text payload, sipcheck_websocket_event *event) {
    const uint8_t *bytes = (const uint8_t *)payload.data;
    event->close_code = CLOSE_NO_CODE;
    if (payload.size == 0) {
        return NULL;
    }
    if (payload.size == 1) {
        RETURN_FAULT(CLOSE, 1002, "a Close frame has one byte, which is half a status code");
    }
    event->close_code = (uint16_t)(bytes[0] << 8 | bytes[1]);
    event->payload = text_between(payload.data + 2, text_end(payload));
    if (!is_utf8(event->payload)) {
        RETURN_FAULT(UTF8, 1007, "the reason in a Close frame is not UTF-8");
    }
    if (!may_send_close_code(event->close_code)) {
        RETURN_FAULT(CLOSE, 1002, "a Close frame has a status code that must not be sent");
    }
    return NULL;
}

static fault deliver_control(sipcheck_websocket *websocket, sipcheck_text payload,
                             sipcheck_websocket_event *event) {
    const unsigned opcode = websocket->frame.first_byte & BITS_OPCODE;
    event->payload = payload;
    if (opcode != OPCODE_CLOSE) {
        event->type =
            opcode == OPCODE_PING ? SIPCHECK_WEBSOCKET_EVENT_PING : SIPCHECK_WEBSOCKET_EVENT_PONG;
        return NULL;
    }
    event->type = SIPCHECK_WEBSOCKET_EVENT_CLOSE;
    websocket->has_read_close = true;
    return unless_tolerated(websocket, read_close(payload, event));
}

static fault inflate_message(const sipcheck_websocket_options *options, sipcheck_text *payload) {
    const sipcheck_result result =
        options->inflate(options->inflate_context, *payload, options->max_size, payload);
    if (result == SIPCHECK_OVER_LIMIT ||
        (result == SIPCHECK_OK && payload->size > options->max_size)) {
        return &too_large;
    }
    if (result == SIPCHECK_NO_MEMORY) {
        return &no_memory;
    }
    if (result != SIPCHECK_OK) {
        RETURN_FAULT(DEFLATE, 1007, "a compressed message is not valid DEFLATE data");
    }
    return NULL;
}

static bool is_keepalive(sipcheck_text payload) {
    size_t at = 0;
    while (payload.size - at >= 2 && payload.data[at] == '\r' && payload.data[at + 1] == '\n') {
        at += 2;
    }
    return at > 0 && at == payload.size;
}

/* `first` is the first byte of the message's first frame. `utf8_size` bytes are known to be UTF-8.
 */
static inline fault deliver_message(sipcheck_websocket *websocket, uint8_t first,
                                    sipcheck_text payload, size_t utf8_size,
                                    sipcheck_websocket_event *event) {
    if (first & BIT_COMPRESSED) {
        const fault found = inflate_message(&websocket->options, &payload);
        if (found != NULL) {
            return found;
        }
        utf8_size = 0;
    }
    event->type = is_keepalive(payload) ? SIPCHECK_WEBSOCKET_EVENT_KEEPALIVE
                                        : SIPCHECK_WEBSOCKET_EVENT_MESSAGE;
    event->payload = payload;
    event->is_binary = (first & BITS_OPCODE) == OPCODE_BINARY;
    if (event->is_binary || utf8_size == payload.size) {
        return NULL;
    }
    utf8_size +=
        sipcheck_utf8_prefix(text_between(payload.data + utf8_size, text_end(payload))).size;
    if (utf8_size == payload.size) {
        return NULL;
    }
    event->fault_offset = websocket->tolerated == NULL ? utf8_size : 0;
    return unless_tolerated(websocket, &text_not_utf8);
}

static fault read_in_place(sipcheck_websocket *websocket, input *in,
                           sipcheck_websocket_event *event) {
    const websocket_frame frame = websocket->frame;
    uint8_t *bytes = take(in, frame.remaining);
    const sipcheck_text payload = {(const char *)bytes, frame.remaining};
    const bool is_ascii = frame.key != 0 && websocket->mask(bytes, bytes, payload.size, frame.key);
    if (frame.first_byte & BIT_CONTROL) {
        return deliver_control(websocket, payload, event);
    }
    return deliver_message(websocket, frame.first_byte, payload, is_ascii ? payload.size : 0,
                           event);
}

/* Unmasks the next `size` bytes of the frame into `out`. Returns whether they are all ASCII. */
static bool gather(sipcheck_websocket *websocket, input *in, size_t size, uint8_t *out) {
    websocket_frame *frame = &websocket->frame;
    const bool is_ascii = websocket->mask(out, take(in, size), size, frame->key);
    frame->key = mask_key_after(frame->key, size);
    frame->remaining -= size;
    return is_ascii;
}

static fault gather_control(sipcheck_websocket *websocket, input *in,
                            sipcheck_websocket_event *event) {
    const size_t size = smaller(websocket->frame.remaining, in->left);
    gather(websocket, in, size, websocket->control + websocket->control_size);
    websocket->control_size += size;
    if (websocket->frame.remaining > 0) {
        return NULL;
    }
    const sipcheck_text payload = {(const char *)websocket->control, websocket->control_size};
    websocket->control_size = 0;
    return deliver_control(websocket, payload, event);
}

static bool make_room(sipcheck_websocket *websocket, size_t size) {
    const size_t needed = websocket->message_size + size;
    if (websocket->message != NULL && needed <= websocket->message_capacity) {
        return true;
    }
    const size_t capacity =
        smaller(needed < FIRST_CAPACITY ? FIRST_CAPACITY : 2 * needed, websocket->options.max_size);
    uint8_t *grown =
        websocket->allocator.reallocate(websocket->allocator.context, websocket->message, capacity);
    if (grown == NULL) {
        return false;
    }
    websocket->message = grown;
    websocket->message_capacity = capacity;
    return true;
}

/* Refuses text at its first bad byte, without waiting for the rest of the message. */
static fault check_text_so_far(sipcheck_websocket *websocket) {
    const bool is_plain_text =
        (websocket->message_first_byte & (BIT_COMPRESSED | BITS_OPCODE)) == OPCODE_TEXT;
    if (!is_plain_text || websocket->options.keep_going) {
        return NULL;
    }
    const char *message = (const char *)websocket->message;
    const utf8_prefix prefix = sipcheck_utf8_prefix(
        text_between(message + websocket->utf8_size, message + websocket->message_size));
    websocket->utf8_size += prefix.size;
    return prefix.is_broken ? &text_not_utf8 : NULL;
}

static fault gather_message(sipcheck_websocket *websocket, input *in,
                            sipcheck_websocket_event *event) {
    if (websocket->message_first_byte == 0) {
        websocket->message_first_byte = websocket->frame.first_byte;
    }
    const size_t size = smaller(websocket->frame.remaining, in->left);
    if (!make_room(websocket, size)) {
        return &no_memory;
    }
    const bool is_ascii = gather(websocket, in, size, websocket->message + websocket->message_size);
    if (is_ascii && websocket->utf8_size == websocket->message_size) {
        websocket->utf8_size += size;
    }
    websocket->message_size += size;
    if (websocket->frame.remaining > 0 || !(websocket->frame.first_byte & BIT_FINAL)) {
        return check_text_so_far(websocket);
    }
    const uint8_t first = websocket->message_first_byte;
    websocket->message_first_byte = 0;
    const sipcheck_text payload = {(const char *)websocket->message, websocket->message_size};
    return deliver_message(websocket, first, payload, websocket->utf8_size, event);
}

/* Reads one frame, or as much of it as there is. */
static fault read_frame(sipcheck_websocket *websocket, input *in, sipcheck_websocket_event *event) {
    const websocket_frame *frame = &websocket->frame;
    if (!websocket->in_payload) {
        const uint8_t *header = take_header(websocket, in);
        if (header == NULL) {
            return NULL;
        }
        const fault found = begin_frame(websocket, header);
        if (found != NULL) {
            return found;
        }
        if ((frame->first_byte & BIT_FINAL) &&
            (frame->first_byte & BITS_OPCODE) != OPCODE_CONTINUATION &&
            frame->remaining <= in->left) {
            return read_in_place(websocket, in, event);
        }
    }
    const fault found = frame->first_byte & BIT_CONTROL ? gather_control(websocket, in, event)
                                                        : gather_message(websocket, in, event);
    websocket->in_payload = frame->remaining > 0;
    return found;
}

sipcheck_result sipcheck_websocket_read(sipcheck_websocket *websocket, void *data, size_t size,
                                        size_t *consumed, sipcheck_websocket_event *event) {
    *event = (sipcheck_websocket_event){0};
    *consumed = 0;
    if (websocket->message != NULL && websocket->message_first_byte == 0) {
        sipcheck_websocket_drop_message(websocket);
    }
    fault failure = websocket->failure;
    if (failure == NULL && websocket->has_read_close && !websocket->options.keep_going) {
        return SIPCHECK_END;
    }
    input in = {data, size};
    while (failure == NULL && event->type == SIPCHECK_WEBSOCKET_EVENT_NONE && in.left > 0) {
        failure = read_frame(websocket, &in, event);
    }
    *consumed = size - in.left;
    if (failure != NULL) {
        websocket->failure = failure;
        *event = (sipcheck_websocket_event){.fault = failure};
        return failure == &no_memory   ? SIPCHECK_NO_MEMORY
               : failure == &too_large ? SIPCHECK_OVER_LIMIT
                                       : SIPCHECK_MALFORMED;
    }
    if (event->type == SIPCHECK_WEBSOCKET_EVENT_NONE) {
        return SIPCHECK_NEED_MORE;
    }
    event->fault = websocket->tolerated;
    websocket->tolerated = NULL;
    return SIPCHECK_OK;
}
