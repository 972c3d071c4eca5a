/* Redacts a stretch of text word by word. No length changes, and no punctuation. */
#ifndef CLI_EXPORT_REDACT_WORDS_H
#define CLI_EXPORT_REDACT_WORDS_H

#include "check/secrets/line.h"
#include "export/standin/stand_ins.h"

/* Bytes that are changed in place. */
typedef struct span {
    char *data;
    size_t size;
} span;

static inline sipcheck_text span_view(span bytes) {
    return (sipcheck_text){bytes.data, bytes.size};
}

static inline span span_first(span bytes, size_t size) {
    return (span){bytes.data, smaller(size, bytes.size)};
}

static inline span span_from(span bytes, size_t offset) {
    offset = smaller(offset, bytes.size);
    return (span){bytes.data + offset, bytes.size - offset};
}

/* Takes `size` bytes off the start of `rest`, or all that it has. */
static inline span span_take(span *rest, size_t size) {
    const span taken = span_first(*rest, size);
    *rest = span_from(*rest, size);
    return taken;
}

static inline span span_take_while(span *rest, bool (*test)(char)) {
    return span_take(rest, view_span(span_view(*rest), test));
}

/* What stays. At every level, IP addresses are replaced. */
typedef enum privacy {
    KEEP_TECHNICAL,  /* All but what is a name elsewhere in the input. */
    KEEP_NUMBERS,    /* The protocol's words, and numbers. */
    KEEP_VOCABULARY, /* The protocol's words. */
    KEEP_NOTHING,    /* As of a tag or a Call-ID. */
    KEEP_NO_NAME     /* Nothing, and these words are names: a user, a person or a host. */
} privacy;

static inline privacy at_least(privacy level, privacy least) {
    return level > least ? level : least;
}

void redact_words(stand_ins *book, span text, privacy level);

/* Overwrites all but white space and the faults of its encoding with 'x'. */
void blank_text(span text);

#endif
