#include "report/jsonl/jsonl_writer.h"

#include "base/escape.h"
#include "base/view.h"

#define NANOSECONDS 1000000000

typedef signed char block __attribute__((vector_size(16)));

void jsonl_flush(jsonl_writer *json) {
    fwrite_unlocked(json->buffer, 1, json->size, json->out);
    json->size = 0;
}

static void end_at(jsonl_writer *json, const char *end) {
    json->size = (size_t)(end - json->buffer);
}

void jsonl_put_number(jsonl_writer *json, uint64_t number) {
    end_at(json, write_decimal(json->buffer + json->size, number, 1));
}

void jsonl_bool(jsonl_writer *json, const char *key, bool truth) {
    jsonl_key(json, key);
    end_at(json, stpcpy(json->buffer + json->size, truth ? "true" : "false"));
}

void jsonl_nanoseconds(jsonl_writer *json, const char *key, int64_t nanoseconds) {
    if (nanoseconds >= 0) {
        jsonl_number(json, key, (uint64_t)nanoseconds / NANOSECONDS);
        json->buffer[json->size++] = '.';
        end_at(json, write_decimal(json->buffer + json->size,
                                   (uint64_t)nanoseconds % NANOSECONDS / 1000, 6));
    }
}

/* Printable ASCII, but for the quote and the backslash. */
static bool is_plain(block bytes) {
    const block is_special = (bytes < ' ') | (bytes == 0x7f) | (bytes == '"') | (bytes == '\\');
    uint64_t halves[2];
    memcpy(halves, &is_special, sizeof halves);
    return (halves[0] | halves[1]) == 0;
}

/* Copies the first and the last `size` bytes, which overlap, and gives them as one word each. */
#define COPY_ENDS(type, to, text, first, last)                                                     \
    type first, last;                                                                              \
    memcpy(&(first), (text).data, sizeof(type));                                                   \
    memcpy(&(last), (text).data + (text).size - sizeof(type), sizeof(type));                       \
    memcpy(to, &(first), sizeof(type));                                                            \
    memcpy((to) + (text).size - sizeof(type), &(last), sizeof(type))

/* Copies the text, with no byte read past its end, and returns whether all of it is plain. */
static bool copy_if_plain(char *to, sipcheck_text text) {
    typedef uint64_t two_words __attribute__((vector_size(16)));
    typedef uint32_t four_words __attribute__((vector_size(16)));
    if (text.size >= sizeof(block)) {
        const size_t last = text.size - sizeof(block);
        for (size_t at = 0;; at = smaller(at + sizeof(block), last)) {
            block bytes;
            memcpy(&bytes, text.data + at, sizeof bytes);
            memcpy(to + at, &bytes, sizeof bytes);
            if (!is_plain(bytes) || at == last) {
                return is_plain(bytes);
            }
        }
    }
    if (text.size >= sizeof(uint64_t)) {
        COPY_ENDS(uint64_t, to, text, first, last);
        return is_plain((block)(two_words){first, last});
    }
    if (text.size >= sizeof(uint32_t)) {
        COPY_ENDS(uint32_t, to, text, first, last);
        return is_plain((block)(four_words){first, last, first, last});
    }
    bool is_all_plain = true;
    for (size_t i = 0; i < text.size; i++) {
        const char byte = to[i] = text.data[i];
        is_all_plain &= byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\';
    }
    return is_all_plain;
}

/* Quotes are common in SIP, so they stay in the buffer. The first other odd byte ends that. */
__attribute__((noinline)) static void put_escaped(jsonl_writer *json, sipcheck_text text) {
    char *at = json->buffer + json->size;
    const size_t room = smaller(text.size, (JSONL_BUFFER_SIZE - json->size) / 2 - 2);
    size_t taken = 0;
    for (; taken < room && text.data[taken] >= ' ' && text.data[taken] <= '~'; taken++) {
        const char byte = text.data[taken];
        *at = '\\';
        at += byte == '"' || byte == '\\';
        *at++ = byte;
    }
    end_at(json, at);
    if (taken < text.size) {
        jsonl_flush(json);
        put_text(json->out, view_from(text, taken), ESCAPE_JSON);
    }
}

void jsonl_put_text(jsonl_writer *json, sipcheck_text text) {
    json->buffer[json->size++] = '"';
    /* The closing quote and a bracket must fit too. */
    if (text.size < JSONL_BUFFER_SIZE - 2 - json->size &&
        copy_if_plain(json->buffer + json->size, text)) {
        json->size += text.size;
    } else {
        put_escaped(json, text);
    }
    json->buffer[json->size++] = '"';
}
