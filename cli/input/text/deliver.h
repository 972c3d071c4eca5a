/* Hands a restored message to the sink, with notes on what the text had lost of it. */
#ifndef CLI_INPUT_TEXT_DELIVER_H
#define CLI_INPUT_TEXT_DELIVER_H

#include "input/text/restore/restore.h"
#include "source/source.h"

typedef struct courier {
    sink *to;
    const byte_source *file;
    uint64_t line;    /* On which the message starts. */
    bool is_one_line; /* The window holds that one line, unfolded. */
    unsigned noted;   /* A bit for each rule that is reported once a file. */
} courier;

void deliver_message(courier *self, restoration *work);
void deliver_headless(courier *self);

#endif
