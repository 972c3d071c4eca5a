/* The draft that came before RFC 7692, which older Safari speaks as x-webkit-deflate-frame. It
 * compresses each frame by itself, so frames are inflated before the library reads them. */
#ifndef CLI_INPUT_CAPTURE_WEBSOCKET_FRAME_DEFLATE_H
#define CLI_INPUT_CAPTURE_WEBSOCKET_FRAME_DEFLATE_H

#include "input/capture/websocket/inflater.h"

#include <sipcheck/websocket.h>

#define MAX_FRAME_HEADER_SIZE 14

/* A frame as the library is to read it. */
typedef struct plain_frame {
    uint8_t header[MAX_FRAME_HEADER_SIZE];
    size_t header_size;
    sipcheck_text rest;
} plain_frame;

bool frame_deflate_is_agreed(const sipcheck_websocket_handshake *response);

/* Returns how many bytes the frame at `data` takes, or 0 while it is not whole. One that does not
 * inflate is left as it is, and `*failure` says why. */
size_t frame_deflate_undo(inflater *inflating, const uint8_t *data, size_t size, size_t max_size,
                          plain_frame *plain, sipcheck_result *failure);

/* For sipcheck_websocket_options, so that the library reports that. `context` is `failure`. */
sipcheck_result frame_deflate_fail(void *context, sipcheck_text compressed, size_t max_size,
                                   sipcheck_text *inflated);

#endif
