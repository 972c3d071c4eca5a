#include "input/capture/websocket/frame_deflate.h"

#include "base/view.h"
#include "input/capture/state/payload.h"
#include "input/capture/websocket/hunt.h"

#define CONTROL_BIT 0x08
#define LENGTH_64 127
#define KEY_SIZE 4

bool frame_deflate_is_agreed(const sipcheck_websocket_handshake *response) {
    size_t position = 0;
    for (sipcheck_text list;
         sipcheck_websocket_next_header(response, "Sec-WebSocket-Extensions", &position, &list);) {
        while (list.size > 0) {
            sipcheck_text extension = view_take_until(&list, ',');
            const sipcheck_text name = view_trim(view_take_until(&extension, ';'));
            if (sipcheck_text_equal_nocase(name, view_of("x-webkit-deflate-frame")) ||
                sipcheck_text_equal_nocase(name, view_of("deflate-frame"))) {
                return true;
            }
        }
    }
    return false;
}

/* With a key of zeros if the frame was masked, so that the library can still judge that. */
static void write_header(plain_frame *plain, const uint8_t *original) {
    const uint64_t size = plain->rest.size;
    const uint8_t mask_bit = original[1] & FRAME_MASK_BIT;
    const size_t length_size = size < FRAME_LENGTH_16 ? 0 : size <= UINT16_MAX ? 2 : 8;
    plain->header[0] = original[0] & (uint8_t)~FRAME_COMPRESSED_BIT;
    plain->header[1] = mask_bit | (uint8_t)(length_size == 0   ? size
                                            : length_size == 2 ? FRAME_LENGTH_16
                                                               : LENGTH_64);
    for (size_t i = 0; i < length_size; i++) {
        plain->header[2 + i] = (uint8_t)(size >> 8 * (length_size - 1 - i));
    }
    plain->header_size = 2 + length_size + (mask_bit != 0 ? KEY_SIZE : 0);
}

static sipcheck_result inflate_payload(inflater *inflating, const uint8_t *key, payload packed,
                                       size_t max_size, sipcheck_text *inflated) {
    uint8_t *unmasked = budget_take(inflating->memory, packed.size);
    if (unmasked == NULL) {
        return SIPCHECK_NO_MEMORY;
    }
    for (size_t i = 0; i < packed.size; i++) {
        unmasked[i] = packed.data[i] ^ (key != NULL ? key[i % KEY_SIZE] : 0);
    }
    /* The whole message is incomplete if any of its frames is. */
    const bool was_incomplete = inflating->is_incomplete;
    const sipcheck_result result =
        inflater_inflate(inflating, text_from(unmasked, packed.size), max_size, inflated);
    inflating->is_incomplete |= was_incomplete;
    budget_release(inflating->memory, unmasked);
    return result;
}

size_t frame_deflate_undo(inflater *inflating, const uint8_t *data, size_t size, size_t max_size,
                          plain_frame *plain, sipcheck_result *failure) {
    if (size < 2) {
        return 0;
    }
    const bool is_masked = (data[1] & FRAME_MASK_BIT) != 0;
    uint64_t length = data[1] & (uint8_t)~FRAME_MASK_BIT;
    const size_t length_size = length == FRAME_LENGTH_16 ? 2 : length == LENGTH_64 ? 8 : 0;
    const size_t header_size = 2 + length_size + (is_masked ? KEY_SIZE : 0);
    if (size < header_size) {
        return 0;
    }
    if (length_size > 0) {
        length =
            length_size == 2 ? big16(data + 2) : (uint64_t)big32(data + 2) << 32 | big32(data + 6);
    }
    /* The library refuses one that is too long by its header. */
    const bool is_too_long = length > larger(max_size, FRAME_LENGTH_16);
    const size_t taken = header_size + (is_too_long ? 0 : (size_t)length);
    if (taken > size) {
        return 0;
    }
    *plain = (plain_frame){.rest = text_from(data, taken)};
    if (!is_too_long && (data[0] & (FRAME_COMPRESSED_BIT | CONTROL_BIT)) == FRAME_COMPRESSED_BIT) {
        sipcheck_text inflated;
        *failure =
            inflate_payload(inflating, is_masked ? data + 2 + length_size : NULL,
                            payload_of(data + header_size, (size_t)length, 0), max_size, &inflated);
        if (*failure == SIPCHECK_OK) {
            plain->rest = inflated;
            write_header(plain, data);
        }
    }
    return taken;
}

sipcheck_result frame_deflate_fail(void *context, sipcheck_text compressed, size_t max_size,
                                   sipcheck_text *inflated) {
    (void)compressed;
    (void)max_size;
    (void)inflated;
    const sipcheck_result *failure = context;
    return *failure != SIPCHECK_OK ? *failure : SIPCHECK_MALFORMED;
}
