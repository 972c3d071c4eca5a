/* Tells where a handshake or a frame starts, in a stream whose state is not known. */
#ifndef CLI_INPUT_CAPTURE_WEBSOCKET_HUNT_H
#define CLI_INPUT_CAPTURE_WEBSOCKET_HUNT_H

#include "input/capture/stream/consumer.h"

#define FRAME_COMPRESSED_BIT 0x40
#define FRAME_MASK_BIT 0x80
#define FRAME_LENGTH_16 126

/* Whether `data` starts as an HTTP GET request or an HTTP response does. */
probe_result probe_http(const uint8_t *data, size_t size);

/* Looks for frames that lead to a SIP message: any at the start of `data`, and further in, one with
 * a 16-bit length. Unless the result is PROBE_NO, `*offset` is where they start. */
probe_result hunt_frames(const uint8_t *data, size_t size, size_t *offset);

/* The consumer's probe. */
probe_result websocket_probe(const uint8_t *data, size_t size);

#endif
