#include "input/capture/websocket/hunt.h"

#include "input/capture/websocket/inflater.h"
#include "input/start/recognize.h"

#include <sipcheck/websocket.h>

#include <string.h>

/* Enough for a start line. A compressed message must be seen whole. */
#define PLAIN_TRIAL_SIZE 512
#define MAX_TRIAL_MESSAGE (64 * 1024)

static probe_result probe_prefix(const uint8_t *data, size_t size, const char *prefix) {
    if (memcmp(data, prefix, smaller(size, strlen(prefix))) != 0) {
        return PROBE_NO;
    }
    return size < strlen(prefix) ? PROBE_MAYBE : PROBE_YES;
}

probe_result probe_http(const uint8_t *data, size_t size) {
    return probe_prefix(data, size, data[0] == 'G' ? "GET " : "HTTP/1.");
}

static probe_result probe_upgrade(const uint8_t *data, size_t size) {
    sipcheck_websocket_handshake head = {0};
    const sipcheck_result result = data[0] == 'G'
                                       ? sipcheck_websocket_read_request(&head, data, size)
                                       : sipcheck_websocket_read_response(&head, data, size, NULL);
    if (result == SIPCHECK_NEED_MORE) {
        return PROBE_MAYBE;
    }
    size_t position = 0;
    sipcheck_text upgrade = {0};
    sipcheck_websocket_next_header(&head, "Upgrade", &position, &upgrade);
    return head.has_sip || sipcheck_text_equal_nocase(upgrade, sipcheck_text_of("websocket"))
               ? PROBE_YES
               : PROBE_NO;
}

/* Text or binary, whole or not, compressed or not. */
static bool starts_message(uint8_t first_byte) {
    return (first_byte & 0x3F) == 1 || (first_byte & 0x3F) == 2;
}

static probe_result probe_payload(sipcheck_text bytes) {
    return bytes.size > 0 ? sip_probe((const uint8_t *)bytes.data, bytes.size) : PROBE_MAYBE;
}

/* Reads up to the first message, and judges that. */
static probe_result read_trial(sipcheck_websocket *reader, const inflater *inflating, uint8_t *data,
                               size_t size) {
    for (size_t at = 0, consumed = 0;; at += consumed) {
        sipcheck_websocket_event event;
        const sipcheck_result result =
            sipcheck_websocket_read(reader, data + at, size - at, &consumed, &event);
        if (result == SIPCHECK_NEED_MORE) {
            sipcheck_websocket_unfinished(reader, &event.payload);
            return probe_payload(event.payload);
        }
        if (result != SIPCHECK_OK) {
            return PROBE_NO;
        }
        if (event.type == SIPCHECK_WEBSOCKET_EVENT_MESSAGE) {
            /* That it inflates, and ends with the segment, is all that can be known of it. */
            const bool is_opaque = inflating->is_incomplete && at + consumed == size;
            return is_opaque || probe_payload(event.payload) == PROBE_YES ? PROBE_YES : PROBE_NO;
        }
    }
}

static probe_result try_frames(const uint8_t *data, size_t size) {
    if (size < 2) {
        return PROBE_MAYBE;
    }
    uint8_t copy[PROBE_MAX_SIZE];
    const size_t most = data[0] & FRAME_COMPRESSED_BIT ? sizeof copy : PLAIN_TRIAL_SIZE;
    memcpy(copy, data, smaller(size, most));

    budget memory;
    budget_init(&memory, MAX_TRIAL_MESSAGE, MAX_TRIAL_MESSAGE);
    inflater inflating = {.memory = &memory, .has_missed = true};
    sipcheck_websocket_options options = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    options.inflate = inflater_inflate;
    options.inflate_context = &inflating;
    options.max_size = data[0] & FRAME_COMPRESSED_BIT ? MAX_TRIAL_MESSAGE : INT32_MAX;
    options.keep_going = true;
    sipcheck_websocket *reader = NULL;
    probe_result result = PROBE_NO;
    if (sipcheck_websocket_new(&reader, &options) == SIPCHECK_OK) {
        result = read_trial(reader, &inflating, copy, smaller(size, most));
    }
    sipcheck_websocket_free(reader);
    inflater_forget(&inflating);
    return result == PROBE_MAYBE && size >= most ? PROBE_NO : result;
}

/* Only the frames that start before `*offset` are tried. */
static probe_result hunt_by_length(const uint8_t *data, size_t size, uint8_t second_byte,
                                   size_t *offset) {
    const uint8_t *end = data + smaller(*offset + 1, size);
    /* Random bytes offer a start every 16 KiB. A pattern may offer one at every other byte. */
    size_t trials_left = 4 + size / 2048;
    for (const uint8_t *at = data + 2;
         trials_left > 0 && at < end && (at = memchr(at, second_byte, (size_t)(end - at))) != NULL;
         at++) {
        const uint8_t *start = at - 1;
        if (starts_message(*start) && !(*start & FRAME_COMPRESSED_BIT)) {
            trials_left--;
            const probe_result result = try_frames(start, (size_t)(data + size - start));
            if (result != PROBE_NO) {
                *offset = (size_t)(start - data);
                return result;
            }
        }
    }
    return PROBE_NO;
}

probe_result hunt_frames(const uint8_t *data, size_t size, size_t *offset) {
    const bool is_ping_or_pong = data[0] == 0x89 || data[0] == 0x8A;
    const probe_result at_start =
        starts_message(data[0]) || is_ping_or_pong ? try_frames(data, size) : PROBE_NO;
    *offset = size;
    probe_result further = PROBE_NO;
    if (at_start != PROBE_YES && size > 2) {
        const probe_result unmasked = hunt_by_length(data, size, FRAME_LENGTH_16, offset);
        const probe_result masked =
            hunt_by_length(data, size, FRAME_MASK_BIT | FRAME_LENGTH_16, offset);
        further = masked != PROBE_NO ? masked : unmasked;
    }
    if (at_start == PROBE_NO || further == PROBE_YES) {
        return further;
    }
    *offset = 0;
    return at_start;
}

/* Whether the byte at `offset` is in the body of a message on a plain SIP stream. */
static bool is_in_body(const uint8_t *data, size_t offset) {
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.framing = SIPCHECK_FRAMING_STREAM;
    sipcheck_message message;
    sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
    sipcheck_parse(&message, slots, COUNT_OF(slots), data, offset, &options);
    return message.fault == SIPCHECK_FAULT_BODY_SHORT;
}

probe_result websocket_probe(const uint8_t *data, size_t size) {
    const probe_result http = probe_http(data, size);
    if (http != PROBE_NO) {
        return http == PROBE_YES ? probe_upgrade(data, size) : http;
    }
    size_t offset = 0;
    const probe_result frames = hunt_frames(data, size, &offset);
    return frames != PROBE_NO && offset > 0 && is_in_body(data, offset) ? PROBE_NO : frames;
}
