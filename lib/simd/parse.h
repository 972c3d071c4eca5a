/* sipcheck_parse for a vector kernel. It leaves to index/parse.c from the first step that is not
 * usual. Its start line is a tuned copy of index/start_line.c, held to that by test_index.c. */
#include "index/method.h"

#include <string.h>

enum {
    VERSION_SIZE = sizeof "SIP/2.0" - 1
};

static ALWAYS_INLINE bool split_status_line(sipcheck_message *message, const char *start,
                                            const char *end) {
    const unsigned hundreds = (uint8_t)(start[8] - '0');
    const unsigned tens = (uint8_t)(start[9] - '0');
    const unsigned units = (uint8_t)(start[10] - '0');
    if (UNLIKELY(hundreds - 1 > 5 || tens > 9 || units > 9 || start[11] != ' ')) {
        return false;
    }
    message->version = (sipcheck_text){start, VERSION_SIZE};
    message->status = (uint16_t)(hundreds * 100 + tens * 10 + units);
    message->reason = text_between(start + 12, end);
    return true;
}

/* A known method, one space, and " SIP/2.0" at the end. */
static ALWAYS_INLINE bool split_request_line(sipcheck_message *message, const char *start,
                                             const char *end) {
    const size_t size = lowest_bit(window_equal(window_load(bytes_of(start)), ' '));
    const sipcheck_method method = method_of(start, size);
    if (UNLIKELY(method == SIPCHECK_METHOD_OTHER)) {
        return false;
    }
    const char *uri = start + size + 1;
    const char *uri_end = end - VERSION_SIZE - 1;
    if (UNLIKELY(uri >= uri_end || memcmp(uri_end, " SIP/2.0", VERSION_SIZE + 1) != 0 ||
                 *uri <= ' ' || uri_end[-1] <= ' ')) {
        return false;
    }
    /* The first bytes stand before those that were marked, and have now proved plain. */
    message->internal.breaks[0] = 0;
    message->is_request = true;
    message->method = method;
    message->method_name = (sipcheck_text){start, size};
    message->request_uri = text_between(uri, uri_end);
    message->version = (sipcheck_text){uri_end + 1, VERSION_SIZE};
    return true;
}

static ALWAYS_INLINE bool split_start_line(sipcheck_message *message, sipcheck_text line) {
    message->start_line = line;
    return LIKELY(line.size >= sizeof "SIP/2.0 200 " - 1) &&
           (memcmp(line.data, "SIP/2.0 ", VERSION_SIZE + 1) == 0
                ? split_status_line(message, line.data, text_end(line))
                : split_request_line(message, line.data, text_end(line)));
}

/* Takes the eight bytes that end with the value, so that no branch depends on its size. The start
 * line stands before them. */
static ALWAYS_INLINE bool read_length(sipcheck_text value, uint32_t *length) {
    if (UNLIKELY(value.size - 1 >= 8)) {
        return false;
    }
    const uint64_t digits =
        (load_word(text_end(value) - 8) ^ EACH_BYTE('0')) & UINT64_MAX << (64 - 8 * value.size);
    *length = digits_value(digits);
    return LIKELY(non_digits(digits) == 0);
}

static ALWAYS_INLINE bool take_body(sipcheck_message *message, const line_index *lines,
                                    const uint8_t *input, size_t size) {
    const size_t index = message->internal.first[SIPCHECK_HEADER_CONTENT_LENGTH] - 1U;
    const size_t body = (size_t)(lines->body - input);
    uint32_t length = 0;
    if (UNLIKELY(!read_length(slot_value(message, index), &length) || length > size - body)) {
        return false;
    }
    message->internal.content_length = length;
    message->body = span(lines->body, lines->body + length);
    message->text = span(lines->start, lines->body + length);
    message->consumed = body + length;
    return true;
}

COLD static sipcheck_result start_again(sipcheck_message *message, size_t slot_count) {
    zero_bytes(message->internal.first, SIPCHECK_HEADER_ID_COUNT);
    return sipcheck_parse_lines(message, slot_count);
}

static ALWAYS_INLINE sipcheck_result vector_parse(sipcheck_message *message, sipcheck_slot *slots,
                                                  size_t slot_count, const void *data, size_t size,
                                                  const sipcheck_options *options) {
    if (!begin_parse(message, slots, data, size, options)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const uint8_t *input = data;
    size = size_within_limit(message);
    size_t start = 0;
    /* RFC 3261 section 7.5. */
    for (;; start += 2) {
        if (UNLIKELY(size - start < LOOK_BEHIND + BLOCK)) {
            return start_again(message, slot_count);
        }
        if (LIKELY(input[start] > '\r' && input[start + 1] > '\r')) {
            break;
        }
        if (memcmp(input + start, "\r\n", 2) != 0) {
            return start_again(message, slot_count);
        }
    }
    line_starts starts;
    /* All but the start line and the empty one. */
    const size_t count =
        find_lines(input, start + LOOK_BEHIND, size, starts, message->internal.breaks) - 2;
    line_namer namer = {input, size, message->internal.first, slots, 0};
    if (UNLIKELY(count - 1 >= MAX_USUAL_LINES || count > slot_count ||
                 !name_lines(&namer, starts, count))) {
        return start_again(message, slot_count);
    }
    message->header_count = count;
    message->internal.headers_end = starts[count];

    const size_t body = starts[count + 1];
    if (LIKELY(body - start <= (size_t)MARKED_BLOCKS * BLOCK)) {
        message->internal.marked_from = (uint32_t)start + LOOK_BEHIND;
    }
    const line_index lines = {input + start, input + starts[0] - 2, input + body,
                              namer.lengths > 1};
    const bool is_usual =
        LIKELY(split_start_line(message, span(lines.start, lines.start_line_end))) &&
        LIKELY(namer.lengths == 1) && take_body(message, &lines, input, size);
    return LIKELY(is_usual) ? SIPCHECK_OK : sipcheck_parse_rest(message, lines);
}

#define DEFINE_VECTOR_PARSE(name)                                                                  \
    sipcheck_result name(sipcheck_message *message, sipcheck_slot *slots, size_t slot_count,       \
                         const void *data, size_t size, const sipcheck_options *options) {         \
        return vector_parse(message, slots, slot_count, data, size, options);                      \
    }
