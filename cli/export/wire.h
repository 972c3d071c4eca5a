/* Puts messages into UDP datagrams and TCP segments. */
#ifndef CLI_EXPORT_WIRE_H
#define CLI_EXPORT_WIRE_H

#include "source/sink.h"

#include <stdio.h>

/* How a message travelled. */
typedef struct carriage {
    origin origin;
    bool is_stream;
    /* A reader of a stream finds its end, and so the start of the next. */
    bool frames_itself;
    size_t missing; /* Bytes that the capture lost at its end. */
} carriage;

typedef struct wire wire;

wire *wire_open(FILE *out);

/* The comments, each with a NUL after it, go on the packet that completes the message. */
void wire_send(wire *self, const carriage *how, sipcheck_text message, sipcheck_text comments);

void wire_close(wire *self);

#endif
