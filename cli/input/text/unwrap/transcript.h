/* Text that was decoded or put together from the file's, with the line that each line came from. */
#ifndef CLI_INPUT_TEXT_UNWRAP_TRANSCRIPT_H
#define CLI_INPUT_TEXT_UNWRAP_TRANSCRIPT_H

#include "base/bytes.h"
#include "base/view.h"

#include <stdlib.h>

/* Start from zero. */
typedef struct transcript {
    byte_string text;
    byte_string lines; /* An array of uint64_t. It is empty if all came from one line. */
} transcript;

/* `text` is all or part of a line, which it ends if it ends in LF. */
static inline void transcript_add(transcript *self, sipcheck_text text, uint64_t line) {
    if (text.size > 0 && (self->text.size == 0 || view_ends_with(bytes_view(&self->text), "\n"))) {
        bytes_add(&self->lines, (sipcheck_text){(const char *)&line, sizeof line});
    }
    bytes_add(&self->text, text);
}

/* The file's line for the one at `index`. There must be lines. */
static inline uint64_t transcript_line(const transcript *self, size_t index) {
    uint64_t line = 0;
    index = smaller(index, self->lines.size / sizeof line - 1);
    memcpy(&line, self->lines.data + index * sizeof line, sizeof line);
    return line;
}

static inline void transcript_clear(transcript *self) {
    self->text.size = self->lines.size = 0;
}

static inline void transcript_free(transcript *self) {
    free(self->text.data);
    free(self->lines.data);
}

#endif
