/* sipcheck_parse: the lines, the start line, then where the body ends (RFC 3261 section 18.3). */
#include "base/ascii.h"
#include "base/hints.h"
#include "base/word.h"
#include "base/zero.h"
#include "index/index.h"

static bool take_options(sipcheck_message *message, const sipcheck_options *options) {
    message->internal.max_size = SIPCHECK_DEFAULT_MAX_SIZE;
    message->internal.max_nesting = SIPCHECK_DEFAULT_MAX_NESTING;
    if (options == NULL) {
        return true;
    }
    if (options->struct_size < sizeof *options || options->max_size > INT32_MAX ||
        (unsigned)options->framing > SIPCHECK_FRAMING_SIP3) {
        return false;
    }
    message->framing = options->framing;
    message->internal.accept_bare_lf = options->accept_bare_lf;
    if (options->max_size != 0) {
        message->internal.max_size = (uint32_t)options->max_size;
    }
    if (options->max_nesting != 0) {
        message->internal.max_nesting = options->max_nesting;
    }
    return true;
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
COLD static bool read_any_length(sipcheck_message *message, size_t index, uint64_t *length) {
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

/* Takes the eight bytes that end with the value, so that no branch depends on its size. */
static ALWAYS_INLINE bool read_length(sipcheck_message *message, size_t index, uint64_t *length) {
    const sipcheck_text value = slot_value(message, index);
    if (LIKELY(value.size - 1 < 8 && text_end(value) - message->internal.input >= 8)) {
        const uint64_t digits =
            (load_word(text_end(value) - 8) ^ EACH_BYTE('0')) & UINT64_MAX << (64 - 8 * value.size);
        if (LIKELY(non_digits(digits) == 0)) {
            *length = digits_value(digits);
            return true;
        }
    }
    return read_any_length(message, index, length);
}

COLD static bool agree_on_length(sipcheck_message *message, size_t index, uint64_t length) {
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
                                    const uint8_t *end, bool is_oversized) {
    const bool is_stream = message->framing == SIPCHECK_FRAMING_STREAM;
    const uint8_t *input = bytes_of(message->internal.input);
    const size_t index = find_first(message, SIPCHECK_HEADER_CONTENT_LENGTH);
    uint64_t length = 0;
    if (index == message->header_count && is_stream) {
        note_fault(message, SIPCHECK_FAULT_LENGTH_MISSING, input + message->internal.headers_end);
    }
    if (index == message->header_count || !read_length(message, index, &length) ||
        (lines->is_length_repeated && !agree_on_length(message, index, length))) {
        if (is_oversized && !is_stream) {
            note_fault(message, SIPCHECK_FAULT_TOO_LARGE, end);
        }
        return is_stream ? lines->body : end;
    }
    message->internal.content_length = length < UINT32_MAX ? (uint32_t)length : UINT32_MAX;
    if (length <= (size_t)(end - lines->body)) {
        return lines->body + length;
    }
    const bool too_large = is_oversized || (is_stream && (size_t)(lines->body - input) + length >
                                                             message->internal.max_size);
    note_fault(message, too_large ? SIPCHECK_FAULT_TOO_LARGE : SIPCHECK_FAULT_BODY_SHORT, end);
    return end;
}

COLD static sipcheck_result result_of(const sipcheck_message *message) {
    switch (message->fault) {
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

static line_index index_lines(sipcheck_message *message, size_t slot_count, const uint8_t *start,
                              const uint8_t *end) {
    const sipcheck_kernel *kernel = kernel_in_use();
    if (kernel->index_lines != NULL && end - start >= KERNEL_MIN_BUFFER) {
        line_index lines;
        if (kernel->index_lines(message, slot_count, start, end, &lines)) {
            return lines;
        }
        zero_bytes(message->internal.first, SIPCHECK_HEADER_ID_COUNT);
        message->header_count = 0;
    }
    return sipcheck_index_lines(message, slot_count, start, end);
}

sipcheck_result sipcheck_parse(sipcheck_message *message, sipcheck_slot *slots, size_t slot_count,
                               const void *data, size_t size, const sipcheck_options *options) {
    zero_bytes(message, offsetof(sipcheck_message, internal.first) + SIPCHECK_HEADER_ID_COUNT);
    const uint8_t *input = size > 0 ? data : (const void *)"";
    message->internal.input = (const char *)input;
    message->internal.slots = slots;
    if (!take_options(message, options)) {
        message->fault = SIPCHECK_FAULT_EMPTY;
        return SIPCHECK_INVALID_ARGUMENT;
    }
    message->internal.input_size = size;
    const bool is_oversized = size > message->internal.max_size;
    const uint8_t *end = input + (is_oversized ? message->internal.max_size : size);
    const uint8_t *start = skip_line_ends(message, input, end);
    const uint8_t *message_end = end;
    if (start == end) {
        message->fault = is_oversized ? SIPCHECK_FAULT_TOO_LARGE : SIPCHECK_FAULT_EMPTY;
        message->fault_offset = (size_t)(end - input);
    } else {
        const line_index lines = index_lines(message, slot_count, start, end);
        message->start_line = span(start, lines.start_line_end);
        /* A line that the input cuts short cannot be judged. */
        if (!sipcheck_split_start_line(message) && message->fault == SIPCHECK_FAULT_NONE &&
            memchr(lines.start_line_end, '\n', (size_t)(end - lines.start_line_end)) != NULL) {
            note_fault(message, SIPCHECK_FAULT_START_LINE, start);
        }
        if (lines.body != NULL) {
            message_end = find_body_end(message, &lines, end, is_oversized);
            message->body = span(lines.body, message_end);
        } else {
            note_fault(message,
                       is_oversized ? SIPCHECK_FAULT_TOO_LARGE : SIPCHECK_FAULT_NO_EMPTY_LINE, end);
        }
    }
    message->text = span(start, message_end);
    message->consumed = (size_t)(message_end - input);
    return LIKELY(message->fault == SIPCHECK_FAULT_NONE) ? SIPCHECK_OK : result_of(message);
}
