/* sipcheck_parse for any message: the lines, the start line, then where the body ends (RFC 3261
 * section 18.3). */
#include "index/parse.h"

#include "base/ascii.h"
#include "base/options.h"

#include <string.h>

bool sipcheck_take_other_options(sipcheck_message *message, const sipcheck_options *options) {
    sipcheck_options copy = SIPCHECK_OPTIONS_INIT;
    return copy_options(&copy, sizeof copy, options) && take_options(message, &copy);
}

/* RFC 3261 section 7.5. */
static const uint8_t *skip_line_ends(sipcheck_message *message, const uint8_t *p,
                                     const uint8_t *end) {
    while (p < end && *p <= '\r') {
        if (*p == '\r' && (end - p == 1 || p[1] == '\n')) {
            p += end - p == 1 ? 1 : 2;
        } else if (*p == '\n') {
            if (!message->internal.accept_bare_lf) {
                note_fault(message, SIPCHECK_FAULT_BARE_LF, p);
            }
            p++;
        } else {
            break;
        }
    }
    return p;
}

/* Stops counting above UINT32_MAX, which is past every limit. */
static bool read_length(sipcheck_message *message, size_t index, uint64_t *length) {
    const sipcheck_text value = slot_value(message, index);
    size_t digits = 0;
    for (*length = 0; digits < value.size && ascii_is_digit(value.data[digits]); digits++) {
        *length =
            *length > UINT32_MAX ? *length : *length * 10 + (uint8_t)(value.data[digits] - '0');
    }
    if (digits == value.size && digits > 0) {
        return true;
    }
    const bool is_negative =
        value.size > 1 && value.data[0] == '-' && ascii_is_digit(value.data[1]);
    note_fault(message,
               is_negative ? SIPCHECK_FAULT_LENGTH_NEGATIVE : SIPCHECK_FAULT_LENGTH_INVALID,
               bytes_of(value.data) + digits);
    return false;
}

static bool agree_on_length(sipcheck_message *message, size_t index, uint64_t length) {
    while ((index = sipcheck_header_find(message, SIPCHECK_HEADER_CONTENT_LENGTH, index + 1)) <
           message->header_count) {
        uint64_t again = 0;
        if (!read_length(message, index, &again)) {
            return false;
        }
        if (again != length) {
            note_fault(message, SIPCHECK_FAULT_LENGTH_CONFLICT,
                       bytes_of(slot_value(message, index).data));
            return false;
        }
    }
    return true;
}

/* Where the length is in doubt, a datagram's body is all the rest, and a stream's is empty. */
static const uint8_t *find_body_end(sipcheck_message *message, const line_index *lines,
                                    const uint8_t *end) {
    const bool is_stream = message->framing == SIPCHECK_FRAMING_STREAM;
    const uint8_t *input = bytes_of(message->internal.input);
    const size_t index = find_first(message, SIPCHECK_HEADER_CONTENT_LENGTH);
    uint64_t length = 0;
    if (index == message->header_count && is_stream) {
        note_fault(message, SIPCHECK_FAULT_LENGTH_MISSING, input + message->internal.headers_end);
    }
    if (index == message->header_count || !read_length(message, index, &length) ||
        (lines->is_length_repeated && !agree_on_length(message, index, length))) {
        if (is_oversized(message) && !is_stream) {
            note_fault(message, SIPCHECK_FAULT_TOO_LARGE, end);
        }
        return is_stream ? lines->body : end;
    }
    message->internal.content_length = length < UINT32_MAX ? (uint32_t)length : UINT32_MAX;
    if (length <= (size_t)(end - lines->body)) {
        return lines->body + length;
    }
    const bool too_large =
        is_oversized(message) ||
        (is_stream && (size_t)(lines->body - input) + length > message->internal.max_size);
    note_fault(message, too_large ? SIPCHECK_FAULT_TOO_LARGE : SIPCHECK_FAULT_BODY_SHORT, end);
    return end;
}

static sipcheck_result result_of(const sipcheck_message *message) {
    switch (message->fault) {
    case SIPCHECK_FAULT_NONE:
        return SIPCHECK_OK;
    case SIPCHECK_FAULT_TOO_LARGE:
    case SIPCHECK_FAULT_TOO_MANY_HEADERS:
        return SIPCHECK_OVER_LIMIT;
    case SIPCHECK_FAULT_EMPTY:
    case SIPCHECK_FAULT_NO_EMPTY_LINE:
    case SIPCHECK_FAULT_BODY_SHORT:
        return message->framing == SIPCHECK_FRAMING_STREAM ? SIPCHECK_NEED_MORE
                                                           : SIPCHECK_MALFORMED;
    default:
        return SIPCHECK_MALFORMED;
    }
}

sipcheck_result sipcheck_parse_rest(sipcheck_message *message, line_index lines) {
    const uint8_t *input = bytes_of(message->internal.input);
    const uint8_t *end = input + size_within_limit(message);
    message->start_line = span(lines.start, lines.start_line_end);
    /* A line that the input cuts short cannot be judged. */
    if (!sipcheck_split_start_line(message) && message->fault == SIPCHECK_FAULT_NONE &&
        memchr(lines.start_line_end, '\n', (size_t)(end - lines.start_line_end)) != NULL) {
        note_fault(message, SIPCHECK_FAULT_START_LINE, lines.start);
    }
    if (lines.body != NULL) {
        end = find_body_end(message, &lines, end);
        message->body = span(lines.body, end);
    } else {
        note_fault(message,
                   is_oversized(message) ? SIPCHECK_FAULT_TOO_LARGE : SIPCHECK_FAULT_NO_EMPTY_LINE,
                   end);
    }
    message->text = span(lines.start, end);
    message->consumed = (size_t)(end - input);
    return result_of(message);
}

sipcheck_result sipcheck_parse_lines(sipcheck_message *message, size_t slot_count) {
    const uint8_t *input = bytes_of(message->internal.input);
    const uint8_t *end = input + size_within_limit(message);
    const uint8_t *start = skip_line_ends(message, input, end);
    if (start < end) {
        return sipcheck_parse_rest(message, sipcheck_index_lines(message, slot_count, start, end));
    }
    message->fault = is_oversized(message) ? SIPCHECK_FAULT_TOO_LARGE : SIPCHECK_FAULT_EMPTY;
    message->fault_offset = message->consumed = (size_t)(end - input);
    message->text = span(end, end);
    return result_of(message);
}
