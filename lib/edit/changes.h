/* The list behind sipcheck_edits. Its room holds the changes from the front, in the order of the
 * message, and their texts from the back. */
#ifndef SIPCHECK_EDIT_CHANGES_H
#define SIPCHECK_EDIT_CHANGES_H

#include "base/output.h"
#include "index/index.h"

#include <sipcheck/edit.h>

#include <string.h>

/* The kind settles what happens where changes meet at one offset: see `reaches` in changes.c. */
typedef enum change_kind {
    ADD_URI_PARAM,
    ADD_CLOSING_BRACKET,
    ADD_PARAM,
    ADD_VALUE_AFTER,
    ADD_LAST_LINES, /* To SDP whose last line has no line end. */
    ADD_SDP_LINES,
    ADD_LINE,
    PUSH_LINE, /* Above the lines added at the same place. */
    ADD_VALUE_BEFORE,
    ADD_OPENING_BRACKET,
    REPLACE_PARAM,    /* This and all below have bytes to replace; an empty text removes them. */
    REPLACE_URI_HEAD, /* Up to the parameters. */
    REPLACE_URI,
    SET_NAME,
    REPLACE_VALUE,
    REMOVE_VALUE, /* With the separator after it. The writer sees to the one before a last value. */
    REPLACE_LINES,
    REPLACE_LENGTH, /* The digits of a Content-Length. Its text has room for ten. */
    REPLACE_SDP_PIECE,
    REPLACE_SDP_LINES,
    REPLACE_CONTENT
} change_kind;

/* may_alias, because the room is the caller's array of any type. */
typedef struct __attribute__((may_alias)) change {
    uint32_t begin, end;      /* In the message's input. */
    uint32_t text, text_size; /* In the room. */
    uint16_t serial;          /* How many changes were made before it. */
    uint8_t kind;
} change;

/* A text in pieces: PIECES(name, LITERAL(": "), value). */
typedef struct text_pieces {
    const sipcheck_text *items;
    size_t count;
} text_pieces;

#define PIECES(...)                                                                                \
    ((text_pieces){(const sipcheck_text[]){__VA_ARGS__},                                           \
                   COUNT_OF(((const sipcheck_text[]){__VA_ARGS__}))})
#define NO_PIECES ((text_pieces){NULL, 0})
#define NO_TEXT ((sipcheck_text){NULL, 0})
#define CRLF LITERAL("\r\n")

static inline change *changes_of(const sipcheck_edits *edits) {
    return (change *)(void *)edits->internal.room;
}

static inline sipcheck_text text_of_change(const sipcheck_edits *edits, const change *item) {
    return (sipcheck_text){edits->internal.room + item->text, item->text_size};
}

static inline sipcheck_text target_of(const sipcheck_edits *edits, const change *item) {
    return (sipcheck_text){edits->internal.message->internal.input + item->begin,
                           item->end - item->begin};
}

static inline sipcheck_text text_at(const char *place) {
    return (sipcheck_text){place, 0};
}

/* Where line `index` starts, or for `header_count` the empty line. */
static inline const char *line_start(const sipcheck_message *message, size_t index) {
    return message->internal.input + (index < message->header_count
                                          ? message->internal.slots[index].internal.line
                                          : message->internal.headers_end);
}

static inline size_t line_holding(const sipcheck_message *message, uint32_t offset) {
    size_t low = 0;
    for (size_t high = message->header_count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        if (message->internal.slots[middle].internal.line <= offset) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

static inline sipcheck_header_id line_id(const sipcheck_message *message, size_t index) {
    return (sipcheck_header_id)(message->internal.slots[index].internal.id % SLOT_NOT_A_HEADER);
}

static inline bool is_between_values(char byte) {
    return ascii_is_space(byte) || byte == ',' || byte == ';';
}

/* Joins the pieces in the free room, where they last until the next call that uses the room.
 * Absent if they do not fit. Inlined and unrolled, a literal piece is a store or two. */
__attribute__((always_inline)) static inline sipcheck_text
sipcheck_changes_join(const sipcheck_edits *edits, text_pieces pieces) {
    const char *const floor = (const char *)(changes_of(edits) + edits->internal.count);
    char *const end = edits->internal.room + edits->internal.text_start;
    char *at = end;
#pragma GCC unroll 8
    for (size_t i = pieces.count; i-- > 0;) {
        const sipcheck_text piece = pieces.items[i];
        if (piece.size > (size_t)(at - floor)) {
            return NO_TEXT;
        }
        if (piece.size > 0) {
            at -= piece.size;
            memcpy(at, piece.data, piece.size);
        }
    }
    return text_between(at, end);
}

/* The free room, for a text that cannot be given in pieces. sipcheck_changes_keep then does for it
 * what sipcheck_changes_join does. */
text_output sipcheck_changes_scratch(const sipcheck_edits *edits, size_t *size);
sipcheck_text sipcheck_changes_keep(const text_output *scratch);

/* Records that `target`, a view into the message, gives way to the text that was last joined. */
sipcheck_result sipcheck_changes_add_joined(sipcheck_edits *edits, change_kind kind,
                                            sipcheck_text target, sipcheck_text text);

__attribute__((always_inline)) static inline sipcheck_result
sipcheck_changes_add(sipcheck_edits *edits, change_kind kind, sipcheck_text target,
                     text_pieces pieces) {
    return sipcheck_changes_add_joined(edits, kind, target, sipcheck_changes_join(edits, pieces));
}

/* As sipcheck_changes_add_joined, but the changes inside `target` are dropped. That cannot be
 * undone, so it must be the last step of a call. */
sipcheck_result sipcheck_changes_supersede(sipcheck_edits *edits, change_kind kind,
                                           sipcheck_text target, sipcheck_text text);

/* Writes `target` with the changes that one of `kind` there would conflict with. */
void sipcheck_changes_render(const sipcheck_edits *edits, change_kind kind, sipcheck_text target,
                             const text_output *to);

/* Whether a change removes the byte at `place`. */
bool sipcheck_changes_remove(const sipcheck_edits *edits, const char *place);

/* Whether a change removes all of `value`, or its line. */
bool sipcheck_changes_remove_value(const sipcheck_edits *edits, const sipcheck_value *value);

/* The index of the first change that is not wholly before one of `kind` at `place`. */
size_t sipcheck_changes_find(const sipcheck_edits *edits, change_kind kind, const char *place);

/* Ends a call of several steps: unless `result` is SIPCHECK_OK, the list is again as `before`. */
sipcheck_result sipcheck_changes_settle(sipcheck_edits *edits, const sipcheck_edits *before,
                                        sipcheck_result result);

/* Has the writer put a Content-Length line after the last header. */
sipcheck_result sipcheck_changes_add_length(sipcheck_edits *edits, size_t length);

/* Sets a parameter whose text the caller vouches for. */
sipcheck_result sipcheck_changes_set_param(sipcheck_edits *edits, const sipcheck_value *value,
                                           const char *name, sipcheck_text text);

/* The URI of an address of this message, or with a NULL `value` the Request-URI. */
bool sipcheck_changes_find_uri(const sipcheck_message *message, const sipcheck_value *value,
                               sipcheck_uri *uri);

/* Without brackets, a URI's parameters would be the header's (RFC 3261 section 20.10). */
sipcheck_result sipcheck_changes_ensure_brackets(sipcheck_edits *edits,
                                                 const sipcheck_value *value);

#endif
