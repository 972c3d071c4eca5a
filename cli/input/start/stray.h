/* Bytes that stand on a stream where a message should, such as those that too small a
 * Content-Length leaves over. */
#ifndef CLI_INPUT_START_STRAY_H
#define CLI_INPUT_START_STRAY_H

#include "source/sink.h"

typedef struct stray_bytes {
    size_t size;
    bool has_message_after; /* In the same frame. */
} stray_bytes;

/* Whether a frame starts with stray bytes, and not with a message, however broken. */
bool stray_find(const uint8_t *frame, size_t size, stray_bytes *found);

void stray_report(sink *to, const origin *where);

extern const rule_table stray_rules;

#endif
