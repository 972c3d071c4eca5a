/* The side of a channel that TCP and the capture's own consumers see. */
#ifndef CLI_INPUT_CAPTURE_STREAM_CHANNEL_H
#define CLI_INPUT_CAPTURE_STREAM_CHANNEL_H

#include "input/capture/state/decoder.h"
#include "input/capture/stream/consumer.h"

typedef struct consumer_row {
    const consumer_kind *kind;
    bool finds_messages; /* If not, a loss is worth a note only once an inner consumer does. */
} consumer_row;

/* `rows` is static, in the order of probing, and ends with SIP's. */
void consumers_start(decoder *d, const consumer_row *rows, size_t count);
void consumers_take_secrets(decoder *d, uint32_t type, const uint8_t *data, size_t size);
void consumers_finish(decoder *d);

/* The outermost channel of a connection. `ends` is indexed by sender, and outlives the channel. */
channel *channel_open(decoder *d, const endpoint ends[2]);

/* One that is known to carry SIP. `transport` is static. NULL without memory. */
channel *channel_open_sip(decoder *d, const endpoint ends[2], const char *transport);
/* Of such a channel, as a consumer's `lacks`. */
size_t channel_lacks(const channel *from, stream_side side);

/* Other ends than those of the connection. They outlive the channel, and may change. */
void channel_set_ends(channel *inner, const endpoint ends[2]);

/* The bytes that follow came in this packet. They are reported with the latest packet so far. */
void channel_stamp(channel *outermost, stream_side side, const stamp *when);

/* As channel_gap, with a note: segments were lost, or the snap length cut one. */
void channel_lose(channel *outermost, stream_side side, uint64_t size);
void channel_snap(channel *outermost, stream_side side, uint64_t size);

/* As channel_snap, with no note but that on the message. */
void channel_cut(channel *outermost, stream_side side, uint64_t size);

/* Whether some consumer would take these bytes for the start of a message or record. */
bool channel_would_start(const decoder *d, const uint8_t *data, size_t size);

bool channel_is_claimed(const channel *from);
decoder *channel_decoder(const channel *from);

/* During a consumer's `gap`: whether the snap length is the cause. */
bool channel_is_snapped(const channel *from);

#endif
