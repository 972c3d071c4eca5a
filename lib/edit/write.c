/* Walks a message and its changes, and hands the pieces to a buffer or an iovec array. */
#include "edit/changes.h"

#include <string.h>

typedef struct output {
    bool is_iovec;
    char *bytes;
    struct iovec *pieces;
    size_t capacity, used;
} output;

static inline void put(output *out, sipcheck_text text) {
    if (text.data == NULL || text.size == 0) {
        return;
    }
    if (!out->is_iovec) {
        if (out->used <= out->capacity && text.size <= out->capacity - out->used) {
            memcpy(out->bytes + out->used, text.data, text.size);
        }
        out->used += text.size;
        return;
    }
    if (out->used < out->capacity) {
        /* iovec serves readv too, and so has no const. */
        const union {
            const char *view;
            void *base;
        } piece = {text.data};
        out->pieces[out->used] = (struct iovec){piece.base, text.size};
    }
    out->used++;
}

/* The bytes that go with the run of removed values that starts at change `*index`, which is moved
 * to the run's last. A run at the end of a line takes the separator before it, or the whole line.
 */
static sipcheck_text removed_values(const sipcheck_edits *edits, size_t *index,
                                    const char *written) {
    const sipcheck_message *const message = edits->internal.message;
    const char *const input = message->internal.input;
    const change *const list = changes_of(edits);
    const char *begin = input + list[*index].begin;
    while (*index + 1 < edits->internal.count && list[*index + 1].kind == REMOVE_VALUE &&
           list[*index + 1].begin == list[*index].end) {
        ++*index;
    }
    const size_t line = line_holding(message, list[*index].begin);
    const sipcheck_slot *const slot = &message->internal.slots[line];
    if (list[*index].end == slot->internal.value_end) {
        const char *const first = input + slot->internal.value;
        while (begin > written && begin > first && is_between_values(begin[-1])) {
            begin--;
        }
        if (begin == first) {
            return text_between(line_start(message, line), line_start(message, line + 1));
        }
    }
    return text_between(begin, input + list[*index].end);
}

/* Writes the changes from `*index` on that begin before `stop`. Returns how far that came. */
static inline const char *put_changes(const sipcheck_edits *edits, output *out, size_t *index,
                                      const char *written, uint32_t stop) {
    for (; *index < edits->internal.count && changes_of(edits)[*index].begin < stop; ++*index) {
        const change *const item = &changes_of(edits)[*index];
        const sipcheck_text target = item->kind == REMOVE_VALUE
                                         ? removed_values(edits, index, written)
                                         : target_of(edits, item);
        put(out, text_between(written, target.data));
        put(out, text_of_change(edits, item));
        written = text_end(target);
    }
    return written;
}

static sipcheck_result write_all(const sipcheck_edits *edits, output *out) {
    const sipcheck_message *const message = edits->internal.message;
    if (message->fault != SIPCHECK_FAULT_NONE && !edits->internal.is_response) {
        return SIPCHECK_MALFORMED;
    }
    size_t index = 0;
    const char *written =
        put_changes(edits, out, &index, message->text.data, message->internal.headers_end + 1);
    if (edits->internal.length_line_size > 0) {
        const char *const empty_line = line_start(message, message->header_count);
        put(out, text_between(written, empty_line));
        put(out, (sipcheck_text){edits->internal.room + edits->internal.length_line,
                                 edits->internal.length_line_size});
        written = empty_line;
    }
    written = put_changes(edits, out, &index, written, UINT32_MAX);
    const char *end = text_end(message->text);
    if (edits->internal.body.data != NULL) {
        end -= message->body.size;
    }
    put(out, edits->internal.is_response ? CRLF : text_between(written, end));
    put(out, edits->internal.body);
    return out->used <= out->capacity ? SIPCHECK_OK : SIPCHECK_NO_SPACE;
}

sipcheck_result sipcheck_edit_write(const sipcheck_edits *edits, char *out, size_t capacity,
                                    size_t *size) {
    output buffer = {.capacity = capacity};
    buffer.bytes = out;
    const sipcheck_result result = write_all(edits, &buffer);
    *size = buffer.used;
    return result;
}

sipcheck_result sipcheck_edit_write_iovec(const sipcheck_edits *edits, struct iovec *pieces,
                                          size_t capacity, size_t *count) {
    output array = {.is_iovec = true, .pieces = pieces, .capacity = capacity};
    const sipcheck_result result = write_all(edits, &array);
    *count = array.used;
    return result;
}
