/* Inflates the messages of one side of a connection with permessage-deflate (RFC 7692). */
#ifndef CLI_INPUT_CAPTURE_WEBSOCKET_INFLATER_H
#define CLI_INPUT_CAPTURE_WEBSOCKET_INFLATER_H

#include "input/common/budget.h"

#define ZLIB_CONST
#include <zlib.h>

/* Start from zero, and set `memory`. It holds none until the first message, and then must not move.
 */
typedef struct inflater {
    budget *memory;
    bool has_missed; /* Earlier messages, to which later ones may refer, were not seen. */
    bool is_open;
    bool is_incomplete; /* The last message refers to what was missed. */
    z_stream stream;
    uint8_t *output;
    size_t capacity;
} inflater;

/* For sipcheck_websocket_options. `context` is an inflater. */
sipcheck_result inflater_inflate(void *context, sipcheck_text compressed, size_t max_size,
                                 sipcheck_text *inflated);

/* Frees its memory. It may be used again, as one that has missed messages. */
void inflater_forget(inflater *self);

#endif
