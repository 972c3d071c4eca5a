/* Hands a restored message to the sink, with notes on what the text had lost of it. */
#ifndef CLI_INPUT_TEXT_DELIVER_H
#define CLI_INPUT_TEXT_DELIVER_H

#include "input/text/restore/restore.h"
#include "input/text/unwrap/transcript.h"
#include "source/source.h"

typedef struct courier {
    sink *to;
    const byte_source *file;
    uint64_t line;  /* On which the message starts. */
    unsigned noted; /* A bit for each rule that is reported once a file. */
    /* What the window holds, if not the file's own text, and at which of its lines it starts. */
    const transcript *transcript;
    size_t transcript_index;
    int64_t last_seconds;     /* Of the last message that had a time. */
    byte_string lines, masks; /* The arrays of the message being delivered. */
} courier;

/* `where` needs no line. */
void deliver_message(courier *self, restoration *work, origin where);
void deliver_headless(courier *self);
/* Notes that the text is being read through a wrapping, which `what` names. */
void deliver_unwrapped(courier *self, const char *what);
void courier_free(courier *self);

#endif
