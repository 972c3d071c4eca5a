#include "check/results/secrets.h"

#include "check/secrets/names.h"
#include "check/secrets/passwords.h"
#include "check/secrets/unescape.h"

#include <sipcheck/message.h>

#include <stdio.h>
#include <stdlib.h>

/* A URI's header may hold a URI with headers of its own, and so on. */
#define MAX_ESCAPE_DEPTH 3
/* A finding quotes no more than this of the message, on either side of its offset. */
#define QUOTED_REACH 256
/* Shorter runs of a message would match ordinary words. */
#define QUOTED_RUN 5

/* Masks, in `written`, each byte or escape that is masked in `masked`, a copy of `plain`. */
static void mask_as_written(const unescaped *plain, const char *masked, char *written) {
    for (size_t i = 0; i < plain->size; i++) {
        if (masked[i] != plain->data[i]) {
            memset(written + plain->starts[i], MASK, plain->starts[i + 1] - plain->starts[i]);
        }
    }
}

static bool holds(sipcheck_text text, char byte) {
    return memchr(text.data, byte, text.size) != NULL;
}

/* Whether only a parameter in it could be a secret, given that no other line has run into it. */
static bool is_plain(const secret_line *line) {
    const sipcheck_text text = line->text;
    if (line->place == LINE_IN_SENTENCE || text.size < 2 || holds(text, '\n') ||
        holds(text, '\r') || holds(text, '?')) {
        return false;
    }
    if (line->place == LINE_IN_BODY) {
        return view_starts_with(text, "a=rtpmap:") || view_starts_with(text, "a=fmtp:") ||
               (text.data[1] == '=' && is_one_of(text.data[0], "vostcm") && !holds(text, ':'));
    }
    const sipcheck_text name = view_first(text, view_span(text, is_token_byte));
    switch (sipcheck_header_lookup(name)) {
    case SIPCHECK_HEADER_OTHER:
    case SIPCHECK_HEADER_AUTHORIZATION:
    case SIPCHECK_HEADER_PROXY_AUTHORIZATION:
    case SIPCHECK_HEADER_WWW_AUTHENTICATE:
    case SIPCHECK_HEADER_PROXY_AUTHENTICATE:
    case SIPCHECK_HEADER_AUTHENTICATION_INFO:
    case SIPCHECK_HEADER_P_MEDIA_AUTHORIZATION:
        return false;
    default:
        /* With more words, a header that has lost its colon may have run into it. */
        return line_byte(line, name.size) == ':' && view_count(text, ' ') <= 2;
    }
}

static void mask_line(const secret_line *line, unsigned depth) {
    const bool has_odd_colon = mask_uri_passwords(line);
    mask_named_secrets(line, !has_odd_colon && is_plain(line));
    if (depth == MAX_ESCAPE_DEPTH || !holds(line->text, '%')) {
        return;
    }
    unescaped plain = unescape(line->text, "%");
    if (plain.size < line->text.size) {
        char *masked = view_copy(unescaped_view(&plain));
        mask_line(&(secret_line){unescaped_view(&plain), masked, line->place}, depth + 1);
        mask_as_written(&plain, masked, line->copy);
        free(masked);
    }
    unescaped_free(&plain);
}

static bool is_user_byte(char byte) {
    return !is_space(byte) && !is_one_of(byte, ":<@");
}

/* An empty line, a header, a line of SDP or a multipart's delimiter. Anything else is taken for the
 * rest of the line before. */
static bool starts_line(sipcheck_text rest, line_place place) {
    if (rest.size < 2 || is_line_end(rest.data[0]) || view_starts_with(rest, "--")) {
        return true;
    }
    const size_t name = view_span(rest, is_token_byte);
    const sipcheck_text sign = view_from(rest, name + view_span(view_from(rest, name), is_blank));
    if (name == 1 && view_starts_with(sign, "=")) {
        return place == LINE_IN_BODY || view_starts_with(rest, "v=0");
    }
    if (name == 0 || !view_starts_with(sign, ":")) {
        return false;
    }
    if (sign.size == 1 || is_space(sign.data[1])) {
        return true;
    }
    /* Not "b:secret@host", the rest of a URI. */
    const sipcheck_header_id id = sipcheck_header_lookup(view_first(rest, name));
    const sipcheck_text value = view_from(sign, 1);
    return place == LINE_IN_HEAD && id != SIPCHECK_HEADER_OTHER &&
           (id == SIPCHECK_HEADER_CALL_ID ||
            !view_starts_with(view_from(value, view_span(value, is_user_byte)), "@"));
}

/* Whether `line`, which has a line end, is a bare word that the name at the start of `next` ends.
 */
static bool is_broken_name(sipcheck_text line, sipcheck_text next) {
    const size_t size = view_span(line, is_token_byte);
    if (size == 0 || !is_line_end(line.data[size])) {
        return false;
    }
    const sipcheck_text name = view_first(next, view_span(next, is_token_byte));
    return name.size == 1 ||
           (name.size > 1 && sipcheck_header_lookup(name) == SIPCHECK_HEADER_OTHER);
}

/* Where the line at `begin` ends, with all that goes on from it. */
static size_t end_of_line(sipcheck_text message, size_t begin, line_place place) {
    for (size_t at = begin;;) {
        const sipcheck_text rest = view_from(message, at);
        const char *line_end = memchr(rest.data, '\n', rest.size);
        if (line_end == NULL) {
            return message.size;
        }
        at = (size_t)(line_end - message.data) + 1;
        const sipcheck_text next = view_from(message, at);
        const bool is_half_a_name = place == LINE_IN_HEAD && is_broken_name(rest, next);
        if (is_line_end(message.data[begin]) || (!is_half_a_name && starts_line(next, place))) {
            return at;
        }
    }
}

void secrets_mask(sipcheck_text message, char *copy) {
    line_place place = LINE_IN_HEAD;
    for (size_t begin = view_span(message, is_line_end), end; begin < message.size; begin = end) {
        /* SDP may have lost the empty line before it. */
        if (is_line_end(message.data[begin]) ||
            view_starts_with(view_from(message, begin), "v=0")) {
            place = LINE_IN_BODY;
        }
        end = end_of_line(message, begin, place);
        sipcheck_text text = {message.data + begin, end - begin};
        while (text.size > 0 && is_line_end(text.data[text.size - 1])) {
            text.size--;
        }
        mask_line(&(secret_line){text, copy + begin, place}, 0);
    }
}

void secrets_mask_text(char *sentence) {
    char *original = view_copy(view_of(sentence));
    mask_line(&(secret_line){view_of(original), sentence, LINE_IN_SENTENCE}, 0);
    free(original);
}

/* Some of a message around a finding, as it is and as it is shown. */
typedef struct excerpt {
    sipcheck_text text;
    const char *masked;
    size_t offset;
} excerpt;

static void copy_masks(const excerpt *near, size_t at, size_t size, char *to) {
    for (size_t i = 0; i < size; i++) {
        if (near->masked[at + i] != near->text.data[at + i]) {
            to[i] = MASK;
        }
    }
}

static void mask_long_quotations(const excerpt *near, sipcheck_text words, char *shown) {
    for (size_t at = 0; at + QUOTED_RUN <= near->text.size; at++) {
        const sipcheck_text run = {near->text.data + at, QUOTED_RUN};
        if (memcmp(run.data, near->masked + at, QUOTED_RUN) == 0) {
            continue;
        }
        for (size_t found = view_find_view(words, run); found < words.size;
             found += 1 + view_find_view(view_from(words, found + 1), run)) {
            copy_masks(near, at, QUOTED_RUN, shown + found);
        }
    }
}

/* What is too short for that stands between apostrophes, and is from the very place of the fault.
 */
static void mask_short_quotations(const excerpt *near, sipcheck_text words, char *shown) {
    for (size_t open = 0; open < words.size; open++) {
        for (size_t size = 1; words.data[open] == '\'' && size < QUOTED_RUN; size++) {
            if (!view_starts_with(view_from(words, open + 1 + size), "'")) {
                continue;
            }
            for (size_t at = near->offset - smaller(near->offset, size);
                 at <= near->offset && at + size <= near->text.size; at++) {
                if (memcmp(near->text.data + at, words.data + open + 1, size) == 0) {
                    copy_masks(near, at, size, shown + open + 1);
                }
            }
        }
    }
}

/* As in "byte 0x5E" and "write it as %5E". */
static void mask_byte_in_hex(char byte, char *sentence) {
    static const char *const signs[] = {"%", "0x"};
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        char written[8];
        snprintf(written, sizeof written, "%s%02X", signs[i], (uint8_t)byte);
        for (char *at = strstr(sentence, written); at != NULL; at = strstr(at, written)) {
            memset(at + strlen(signs[i]), MASK, 2);
        }
    }
}

void secrets_mask_sentence(sipcheck_text message, const char *masked, size_t offset,
                           char *sentence) {
    offset = smaller(offset, message.size);
    const size_t begin = offset - smaller(offset, QUOTED_REACH);
    const excerpt near = {view_from(view_first(message, offset + QUOTED_REACH), begin),
                          masked + begin, offset - begin};
    if (memcmp(near.text.data, near.masked, near.text.size) != 0) {
        unescaped words = unescape(view_of(sentence), "\\x");
        char *shown = view_copy(unescaped_view(&words));
        mask_long_quotations(&near, unescaped_view(&words), shown);
        mask_short_quotations(&near, unescaped_view(&words), shown);
        mask_as_written(&words, shown, sentence);
        free(shown);
        unescaped_free(&words);
    }
    if (offset < message.size && masked[offset] != message.data[offset]) {
        mask_byte_in_hex(message.data[offset], sentence);
    }
    if (strpbrk(sentence, ":=") != NULL) {
        secrets_mask_text(sentence);
    }
}
