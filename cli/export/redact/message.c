/* The lines are found here and not by the library's index, which stops at a fault or a limit: each
 * byte must be redacted all the same. */
#include "export/redact/message.h"

#include "export/redact/documents.h"
#include "export/redact/headers.h"
#include "export/redact/values.h"

/* Of parts and fragments within each other. What lies deeper is blanked. */
#define MAX_DEPTH 8

/* What the headers say of the body. They have been redacted. */
typedef struct content {
    sipcheck_text type; /* With its parameters. */
    bool is_encoded;
} content;

static void redact_entity(stand_ins *book, span rest, bool may_have_start_line, unsigned depth);

static span take_line(span *rest) {
    const char *end = memchr(rest->data, '\n', rest->size);
    return span_take(rest, end != NULL ? (size_t)(end - rest->data) + 1 : rest->size);
}

static bool is_empty(span line) {
    return view_span(span_view(line), is_line_end) == line.size;
}

static span take_folded_line(span *rest) {
    span line = take_line(rest);
    while (!is_empty(line) && rest->size > 0 && is_blank(rest->data[0])) {
        line.size += take_line(rest).size;
    }
    return line;
}

/* After a bare CR may stand another header, whose value is more private than this one's. */
static span take_until_bare_cr(span *rest) {
    size_t size = 0;
    while (size + 1 < rest->size && (rest->data[size] != '\r' || is_space(rest->data[size + 1]))) {
        size++;
    }
    return span_take(rest, size + 1);
}

static void redact_header(stand_ins *book, span line, content *body) {
    span value = line;
    span_take_while(&value, is_blank);
    const span name = span_take_while(&value, is_token_byte);
    span_take_while(&value, is_space);
    if (!view_starts_with(span_view(span_take(&value, 1)), ":")) {
        redact_value(book, line, KEEP_VOCABULARY);
        return;
    }
    span_take_while(&value, is_space);
    const sipcheck_header_id id = sipcheck_header_lookup(span_view(name));
    const sipcheck_text first =
        view_first(span_view(value), view_span(span_view(value), is_token_byte));
    if (id == SIPCHECK_HEADER_CONTENT_ENCODING ||
        is_listed(span_view(name), "content-transfer-encoding ")) {
        body->is_encoded |= !is_listed(first, "identity binary 7bit 8bit ");
        redact_value(book, value, KEEP_TECHNICAL);
        return;
    }
    if (id == SIPCHECK_HEADER_OTHER) {
        redact_words(book, name, KEEP_TECHNICAL);
    }
    redact_header_value(book, id, value);
    if (id == SIPCHECK_HEADER_CONTENT_TYPE && body->type.size == 0) {
        body->type = span_view(value);
    }
}

static void blank_body(span body) {
    for (size_t i = 0; i < body.size; i++) {
        if ((uint8_t)body.data[i] < ' ' && !is_space(body.data[i])) {
            memset(body.data, 0, body.size);
            return;
        }
    }
    blank_text(body);
}

/* Any line that starts with two dashes is taken for a delimiter, so the boundary need not be known,
 * and the parts of an inner multipart are found with those of the outer one. */
static void redact_multipart(stand_ins *book, span rest, unsigned depth) {
    span part = span_first(rest, 0);
    for (bool is_part = false;;) {
        const span line = take_line(&rest);
        const bool is_delimiter = view_starts_with(span_view(line), "--");
        if (line.size > 0 && !is_delimiter) {
            part.size += line.size;
            continue;
        }
        /* The line end before a delimiter belongs to it. */
        part.size -= view_ends_with(span_view(part), "\n");
        part.size -= view_ends_with(span_view(part), "\r");
        if (is_part) {
            redact_entity(book, part, false, depth + 1);
        } else {
            blank_body(part);
        }
        if (line.size == 0) {
            return;
        }
        redact_value(book, line, KEEP_NOTHING);
        is_part = true;
        part = span_first(rest, 0);
    }
}

/* RFC 3842 */
static void redact_summary(stand_ins *book, span rest) {
    while (rest.size > 0) {
        span line = take_line(&rest);
        const span name = span_take(&line, view_find(span_view(line), ":") + 1);
        const bool has_counts = view_ends_with(span_view(name), "-Message:");
        redact_words(book, name, KEEP_VOCABULARY);
        if (has_counts) {
            redact_words(book, line, KEEP_NUMBERS);
        } else {
            redact_value(book, line, KEEP_VOCABULARY);
        }
    }
}

static bool has_suffix(sipcheck_text subtype, const char *suffix) {
    return view_starts_with_nocase(
        view_from(subtype, subtype.size - smaller(subtype.size, strlen(suffix))), suffix);
}

static void redact_body(stand_ins *book, span body, content declared, unsigned depth) {
    sipcheck_text subtype = declared.type;
    const sipcheck_text type = view_trim(view_take_until(&subtype, '/'));
    subtype = view_trim(subtype);
    subtype.size = view_span(subtype, is_token_byte);
    if (declared.is_encoded || depth == MAX_DEPTH) {
        memset(body.data, 0, body.size);
    } else if (is_listed(subtype, "sdp trickle-ice-sdpfrag ") ||
               (subtype.size == 0 && view_starts_with(span_view(body), "v=0"))) {
        redact_sdp(book, body);
    } else if (is_listed(type, "multipart ")) {
        redact_multipart(book, body, depth);
    } else if (is_listed(subtype, "sipfrag sip ")) {
        redact_entity(book, body, true, depth + 1);
    } else if (has_suffix(subtype, "xml")) {
        redact_xml(book, body);
    } else if (has_suffix(subtype, "json")) {
        redact_json(book, body);
    } else if (is_listed(subtype, "simple-message-summary ")) {
        redact_summary(book, body);
    } else {
        blank_body(body);
    }
}

static bool is_header(span line) {
    span_take_while(&line, is_token_byte);
    span_take_while(&line, is_blank);
    return view_starts_with(span_view(line), ":");
}

/* A message, a fragment of one, or a part of a multipart. */
static void redact_entity(stand_ins *book, span rest, bool may_have_start_line, unsigned depth) {
    content body = {.type = view_of("")};
    if (may_have_start_line && !is_header(rest) && rest.size > 0 && !is_line_end(rest.data[0])) {
        redact_start_line(book, take_line(&rest));
    }
    /* SDP may have lost the empty line before it. */
    while (!view_starts_with(span_view(rest), "v=0")) {
        span line = take_folded_line(&rest);
        if (is_empty(line)) {
            break;
        }
        while (line.size > 0) {
            redact_header(book, take_until_bare_cr(&line), &body);
        }
    }
    redact_body(book, rest, body, depth);
}

void redact_message(stand_ins *book, span message) {
    span_take_while(&message, is_line_end);
    redact_entity(book, message, true, 0);
}
