#include "export/redact/words.h"

#include "check/secrets/unescape.h"

#define MAX_IPV6_SIZE 52 /* With a port after it. */
#define MAX_PORT_DIGITS 5
#define MAX_PHONE_DIGITS 15
/* Anything shorter that is a name somewhere is more likely a port or a unit here. */
#define MIN_NAME_DIGITS 7
#define MIN_NAME_LETTERS 3

static bool is_number(sipcheck_text word) {
    return view_span(word, is_digit) == word.size;
}

/* One fixed byte for each part that a byte can play in UTF-8, so that faults stay faults. */
static char neutral_byte(char byte) {
    const uint8_t code = (uint8_t)byte;
    if (code < 0x80 || code == 0xC0 || code == 0xC1 || code > 0xF4) {
        return byte;
    }
    return (char)(code < 0xC0 ? 0x81 : code < 0xE0 ? 0xC3 : code < 0xF0 ? 0xE3 : 0xF1);
}

void blank_text(span text) {
    for (size_t i = 0; i < text.size; i++) {
        const char byte = text.data[i];
        text.data[i] = (char)(byte > ' ' && byte <= '~' ? 'x' : neutral_byte(byte));
    }
}

/* These three return the size of what they replaced at the start of `text`, or 0. */

static size_t take_ipv4(stand_ins *book, span text) {
    span parts[4];
    uint8_t octets[4];
    bool is_too_large[4];
    span rest = text;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (i > 0 && !view_starts_with(span_view(span_take(&rest, 1)), ".")) {
            return 0;
        }
        parts[i] = span_take_while(&rest, is_digit);
        uint64_t value = 0;
        if (parts[i].size > 3 ||
            !view_take_number(&(sipcheck_text){parts[i].data, parts[i].size}, &value)) {
            return 0;
        }
        is_too_large[i] = value > UINT8_MAX;
        octets[i] = is_too_large[i] ? UINT8_MAX : (uint8_t)value;
    }
    replace_ipv4(book, octets);
    for (size_t i = 0; i < COUNT_OF(parts) && book->is_replacing; i++) {
        write_decimal(parts[i].data, is_too_large[i] ? 999 : octets[i], parts[i].size);
    }
    return text.size - rest.size;
}

static bool is_ipv6_byte(char byte) {
    return is_hex_digit(byte) || byte == ':';
}

static void replace_group(stand_ins *book, span digits, bool is_first) {
    if (digits.size > 4) {
        replace_word(book, digits.data, digits.size);
        return;
    }
    unsigned value = 0;
    bool is_upper_case = false;
    for (size_t i = 0; i < digits.size; i++) {
        value = value << 4 | hex_digit_value(digits.data[i]);
        is_upper_case |= digits.data[i] != lower_case(digits.data[i]);
    }
    value = replace_ipv6_group(book, (uint16_t)value, is_first);
    for (size_t i = digits.size; book->is_replacing && i-- > 0; value >>= 4) {
        digits.data[i] = (is_upper_case ? "0123456789ABCDEF" : "0123456789abcdef")[value & 0xF];
    }
}

static size_t take_ipv6(stand_ins *book, span text) {
    sipcheck_text run = view_first(span_view(text), MAX_IPV6_SIZE);
    run.size = view_span(run, is_ipv6_byte);
    const sipcheck_text after = view_from(span_view(text), run.size);
    const size_t colons = view_count(run, ':');
    const bool has_ipv4 = after.size > 1 && after.data[0] == '.' && is_digit(after.data[1]);
    const bool has_all_groups = colons + has_ipv4 == 7 || colons == 8;
    if (run.size == MAX_IPV6_SIZE || (after.size > 0 && is_alphanumeric(after.data[0])) ||
        (!has_all_groups && !view_contains(run, "::")) ||
        (view_starts_with(run, ":") && !view_starts_with(run, "::")) ||
        view_span(run, is_hex_digit) > 4) {
        return 0;
    }
    if (sipcheck_text_equal(run, view_of("::1"))) {
        return run.size;
    }
    span rest = span_first(text, run.size);
    for (size_t index = 0; rest.size > 0; index++) {
        const span group = span_take_while(&rest, is_hex_digit);
        if (rest.size == 0 && has_ipv4) {
            const size_t size = take_ipv4(book, span_from(text, run.size - group.size));
            if (size > 0) {
                return run.size - group.size + size;
            }
        }
        const bool is_port = rest.size == 0 && is_number(span_view(group)) &&
                             (index == 8 || group.size == MAX_PORT_DIGITS);
        if (!is_port) {
            replace_group(book, group, index == 0);
        }
        span_take(&rest, 1);
    }
    return run.size;
}

/* After a '+', separators do not part a number (RFC 3966 section 5.1.1). */
static size_t take_global_number(stand_ins *book, span text, privacy level) {
    char digits[MAX_PHONE_DIGITS];
    size_t places[MAX_PHONE_DIGITS];
    size_t count = 0;
    size_t at = 1;
    for (; at < text.size && (is_digit(text.data[at]) || is_one_of(text.data[at], "-.()")); at++) {
        if (is_digit(text.data[at])) {
            if (count == MAX_PHONE_DIGITS) {
                return 0;
            }
            places[count] = at;
            digits[count++] = text.data[at];
        }
    }
    if (count < MIN_NAME_DIGITS || (at < text.size && is_alphanumeric(text.data[at]))) {
        return 0;
    }
    if (level == KEEP_NO_NAME) {
        remember_name(book, (sipcheck_text){digits, count});
    }
    replace_number(book, digits, count);
    for (size_t i = 0; i < count; i++) {
        text.data[places[i]] = digits[i];
    }
    return at;
}

static bool is_filler(char byte) {
    return byte == 'X';
}

static bool stays(stand_ins *book, sipcheck_text word, privacy level) {
    /* A masked secret is to look like one. */
    if (word.size >= MIN_NAME_LETTERS && view_span(word, is_filler) == word.size) {
        return true;
    }
    if (level >= KEEP_NOTHING) {
        /* RFC 3323 section 4.1.1.3 gives these a meaning. */
        return is_listed(word, "anonymous invalid ");
    }
    if (is_number(word)) {
        return level <= KEEP_NUMBERS && (word.size < MIN_NAME_DIGITS || !is_name(book, word));
    }
    return is_vocabulary(book, word) ||
           (level == KEEP_TECHNICAL && (word.size < MIN_NAME_LETTERS || !is_name(book, word)));
}

static void redact_word(stand_ins *book, span word, privacy level) {
    /* RFC 3261 section 8.1.1.7 */
    if (view_starts_with_nocase(span_view(word), "z9hG4bK")) {
        word = span_from(word, strlen("z9hG4bK"));
    }
    const sipcheck_text text = span_view(word);
    if (word.size == 0 || stays(book, text, level)) {
        return;
    }
    if (level == KEEP_NO_NAME) {
        remember_name(book, text);
    }
    (is_number(text) ? replace_number : replace_word)(book, word.data, word.size);
}

/* Whether `before` ends in a host and a colon, and `rest` starts with the port. */
static bool is_port(sipcheck_text before, sipcheck_text rest) {
    const size_t size = view_span(rest, is_digit);
    return before.size > 1 && view_ends_with(before, ":") && size > 0 &&
           size <= MAX_PORT_DIGITS + 1 && (size == rest.size || rest.data[size] == '/');
}

void redact_words(stand_ins *book, span text, privacy level) {
    for (size_t at = 0, size; at < text.size; at += size) {
        const span rest = span_from(text, at);
        const char byte = rest.data[0];
        const bool starts_word = at == 0 || !is_alphanumeric(text.data[at - 1]);
        size = starts_word && is_ipv6_byte(byte) ? take_ipv6(book, rest) : 0;
        if (size == 0 && is_digit(byte)) {
            size = take_ipv4(book, rest);
        }
        if (size == 0 && byte == '+') {
            size = take_global_number(book, rest, level);
        }
        if (size > 0) {
            continue;
        }
        size = view_span(span_view(rest), is_alphanumeric);
        /* An address may be glued to a word, as in a branch. */
        size_t digits = 0;
        while (digits < size && digits < 3 && is_digit(rest.data[size - 1 - digits])) {
            digits++;
        }
        const size_t address =
            digits > 0 && digits < size ? take_ipv4(book, span_from(rest, size - digits)) : 0;
        if (size == 0) {
            rest.data[0] = neutral_byte(byte);
            size = 1;
        } else if (address > 0) {
            redact_word(book, span_first(rest, size - digits), level);
            size += address - digits;
        } else if (level != KEEP_NO_NAME ||
                   !is_port(view_first(span_view(text), at), span_view(rest))) {
            redact_word(book, span_first(rest, size), level);
        }
    }
}
