/* Sofia-SIP's dump files. Each frame is one read or write, and ends in a vertical tab. On a stream
 * a message may span several frames, with those of other connections between them. */
#ifndef CLI_INPUT_TEXT_UNWRAP_FRAMES_H
#define CLI_INPUT_TEXT_UNWRAP_FRAMES_H

#include "input/text/lines/envelope.h"
#include "input/text/lines/line.h"
#include "input/text/unwrap/transcript.h"

#define MAX_OPEN_FLOWS 16

typedef struct frame_flow {
    envelope envelope; /* Of the first frame. */
    transcript gathered;
    size_t frames; /* 0 if this place is free. */
    uint64_t last_line;
} frame_flow;

/* Set the first three members, and start the rest from zero. */
typedef struct frame_joiner {
    void (*on_text)(void *context, const frame_flow *flow);
    void *context;
    size_t max_size;
    frame_flow flows[MAX_OPEN_FLOWS];
    uint64_t last_line;
} frame_joiner;

/* If a frame of `wrapper` starts at `offset`, on line `first_line` of the file, takes it and
 * returns the offset after it. Otherwise returns 0. */
size_t frames_take(frame_joiner *self, text_window *window, size_t offset, uint64_t first_line,
                   const envelope *wrapper);

/* Hands on what is left, and frees it. */
void frames_finish(frame_joiner *self);

#endif
