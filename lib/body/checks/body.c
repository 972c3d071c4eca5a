/* sipcheck_body_check: one walk over the parts, which also resolves the cid: URLs. */
#include "base/hints.h"
#include "body/checks/sdp.h"
#include "body/entry.h"
#include "body/headers.h"
#include "body/lines.h"
#include "body/parts.h"
#include "body/rules.h"
#include "index/index.h"

enum {
    MAX_BOUNDARY = 70,
    MAX_REFERENCES = 32
};

typedef struct reference {
    sipcheck_text url;
    size_t header_index;
    sipcheck_header_id header;
    bool is_resolved;
} reference;

typedef struct body_check {
    finding_relay relay;
    sipcheck_reporter reporter;
    unsigned max_nesting;
    bool hides_parts; /* There may be parts that could not be seen. */
    size_t reference_count;
    reference references[MAX_REFERENCES];
} body_check;

/* The headers whose cid: URLs name a part. */
static const sipcheck_header_id referring[] = {SIPCHECK_HEADER_GEOLOCATION,
                                               SIPCHECK_HEADER_CALL_INFO};

static void gather_references(body_check *c, const sipcheck_message *message,
                              sipcheck_header_id id) {
    sipcheck_cursor cursor = sipcheck_values(message, id);
    sipcheck_value value;
    while (sipcheck_next_value(&cursor, &value) != SIPCHECK_END) {
        const sipcheck_text url = value.address.uri.text;
        if (!has_prefix(url, LITERAL("cid:"))) {
            continue;
        }
        if (c->reference_count == MAX_REFERENCES) {
            REPORT_BODY(&c->reporter, BODY_LIMIT, url, NULL,
                        "cid: URLs beyond the limit of %u were not resolved", MAX_REFERENCES);
            return;
        }
        c->references[c->reference_count++] = (reference){url, value.header_index, id, false};
    }
}

static void resolve_references(body_check *c, sipcheck_text id) {
    bool is_repeated = false;
    for (size_t i = 0; i < c->reference_count; i++) {
        if (cid_names(c->references[i].url, id)) {
            is_repeated |= c->references[i].is_resolved;
            c->references[i].is_resolved = true;
        }
    }
    if (is_repeated) {
        REPORT_BODY(&c->reporter, BODY_CID_AMBIGUOUS, id, "give each part its own",
                    "a second part has the Content-ID <%.*s>", SIPCHECK_PRINTF_ARGS(id));
    }
}

static void report_unresolved(body_check *c) {
    for (size_t i = 0; i < c->reference_count && !c->hides_parts; i++) {
        const reference *each = &c->references[i];
        if (!each->is_resolved) {
            sipcheck_draft draft = body_draft(BODY_CID_UNRESOLVED, each->url,
                                              "add the part, with that Content-ID in '<' and '>'");
            draft.header = each->header;
            draft.header_number = each->header_index + 1;
            sipcheck_report(&c->reporter, &draft, "no part of the body is '%.*s'",
                            SIPCHECK_PRINTF_ARGS(each->url));
        }
    }
}

/* RFC 2045 section 1 allows comments in MIME's own headers, which SIP's grammar does not. */
static bool may_have_mime_comment(sipcheck_header header) {
    return has_prefix(header.name, LITERAL("content-")) && header.value.size > 0 &&
           memchr(header.value.data, '(', header.value.size) != NULL;
}

/* Whatever rule they would break in a message, here they break `rule`. */
static void check_headers(body_check *c, sipcheck_text headers, body_rule rule) {
    c->relay.rule = &sipcheck_body_rules.rules[rule];
    sipcheck_header header;
    while (sipcheck_body_next_header(&headers, &header)) {
        if (header.name.data == NULL) {
            REPORT_BODY(&c->reporter, rule, header.value,
                        "put an empty line between the headers and the content",
                        "the line '%.*s' is no header; expected a name and ':'",
                        SIPCHECK_PRINTF_ARGS(header.value));
            break;
        }
        if (rule != BODY_PART_HEADER || !may_have_mime_comment(header)) {
            sipcheck_check_loose_header(&c->reporter, header);
        }
    }
    c->relay.rule = NULL;
}

static void check_sipfrag(body_check *c, sipcheck_text text, text_extent extent) {
    text = extent == EXTENT_CUT ? whole_lines(text) : text;
    sipcheck_sipfrag fragment;
    sipcheck_sipfrag_parse(text, &fragment);
    if (fragment.start_line.data != NULL) {
        const bool is_response = has_prefix(fragment.start_line, LITERAL("SIP/"));
        c->relay.rule = &sipcheck_body_rules.rules[BODY_SIPFRAG];
        sipcheck_entry_read(is_response ? SIPCHECK_ENTRY_STATUS_LINE : SIPCHECK_ENTRY_REQUEST_LINE,
                            fragment.start_line, NULL, &c->reporter);
    }
    check_headers(c, fragment.headers, BODY_SIPFRAG);
    for (text.size -= fragment.body.size; text.size > 0;) {
        const body_line line = take_line(&text);
        if (line.end_size == 1 || (line.end_size == 0 && extent == EXTENT_WHOLE)) {
            REPORT_BODY(&c->reporter, BODY_SIPFRAG_LINE_END,
                        ((sipcheck_text){text_end(line.text), line.end_size}), "end it with CRLF",
                        "a line of the sipfrag %s",
                        line.end_size == 1 ? "ends with LF alone" : "has no line end");
            return;
        }
    }
}

static void check_boundary(body_check *c, sipcheck_text boundary) {
    if (boundary.size > MAX_BOUNDARY) {
        const sipcheck_draft draft = {.rule = entry_rule(SIPCHECK_ENTRY_MIME_BOUNDARY),
                                      .at = boundary};
        sipcheck_report(&c->reporter, &draft, "the boundary has %zu characters; expected up to 70",
                        boundary.size);
    } else {
        sipcheck_entry_read(SIPCHECK_ENTRY_MIME_BOUNDARY, boundary, NULL, &c->reporter);
    }
}

static void check_part(body_check *c, const sipcheck_part *part, unsigned depth, bool is_cut);

static void check_multipart(body_check *c, const sipcheck_part *whole, unsigned depth,
                            bool is_cut) {
    if (whole->boundary.size == 0) {
        c->hides_parts = true;
        REPORT_BODY(&c->reporter, BODY_BOUNDARY_MISSING, whole->media_type.subtype,
                    "add ';boundary=' and the text of the delimiters",
                    "the multipart type has no boundary, so its parts cannot be found");
        return;
    }
    check_boundary(c, whole->boundary);
    sipcheck_part_cursor cursor = sipcheck_parts(whole);
    sipcheck_part part;
    sipcheck_result result = SIPCHECK_OK;
    size_t count = 0;
    for (; (result = sipcheck_next_part(&cursor, &part)) == SIPCHECK_OK; count++) {
        /* With no delimiter after it, a part may hold a broken one, or lack its end. */
        const bool is_open = cursor.internal.state == PARTS_BROKEN;
        check_headers(c, is_open ? whole_lines(part.headers) : part.headers, BODY_PART_HEADER);
        check_part(c, &part, depth + 1, is_open);
    }
    const sipcheck_text start = {whole->content.data, 0};
    if (count == 0 && !is_cut) {
        c->hides_parts = true;
        REPORT_BODY(&c->reporter, BODY_NO_PARTS, start,
                    "start each part with '--' and the boundary",
                    "the multipart body has no part after a line '--%.*s'",
                    SIPCHECK_PRINTF_ARGS(whole->boundary));
    } else if (result == SIPCHECK_MALFORMED && !is_cut) {
        REPORT_BODY(&c->reporter, BODY_UNCLOSED, ((sipcheck_text){text_end(whole->content), 0}),
                    "add that line", "the multipart body does not end with '--%.*s--'",
                    SIPCHECK_PRINTF_ARGS(whole->boundary));
    }
    if ((cursor.internal.flags & PARTS_SAW_BARE_LF) != 0) {
        REPORT_BODY(&c->reporter, BODY_DELIMITER_LINE_END, start, "put CRLF on both sides of it",
                    "a delimiter of this multipart body has LF alone before or after it");
    }
}

static void check_part(body_check *c, const sipcheck_part *part, unsigned depth, bool is_cut) {
    const text_extent extent = is_cut ? EXTENT_CUT : depth > 0 ? EXTENT_IN_PART : EXTENT_WHOLE;
    const bool is_sdp = is_word(part->media_type.subtype, LITERAL("sdp")) &&
                        is_word(part->media_type.type, LITERAL("application"));
    const bool is_multipart = !is_sdp && part_is_multipart(part);
    resolve_references(c, part->id);
    if (!is_sdp && !is_multipart && !sipcheck_part_is(part, "message/sipfrag")) {
        /* S/MIME wraps other parts (RFC 3261 section 23). */
        c->hides_parts |= sipcheck_part_is(part, "application/pkcs7-mime") ||
                          (depth == 0 && part->media_type.type.data == NULL);
    } else if (part->encoding.data != NULL) {
        c->hides_parts |= is_multipart;
        REPORT_BODY(&c->reporter, BODY_ENCODED, part->encoding, NULL,
                    "the %.*s/%.*s content is encoded as '%.*s', and was not checked",
                    SIPCHECK_PRINTF_ARGS(part->media_type.type),
                    SIPCHECK_PRINTF_ARGS(part->media_type.subtype),
                    SIPCHECK_PRINTF_ARGS(part->encoding));
    } else if (is_sdp) {
        sipcheck_check_description(&c->reporter, part->content, extent);
    } else if (!is_multipart) {
        check_sipfrag(c, part->content, extent);
    } else if (depth < c->max_nesting) {
        check_multipart(c, part, depth, is_cut);
    } else {
        c->hides_parts = true;
        REPORT_BODY(&c->reporter, BODY_LIMIT, part->media_type.type, NULL,
                    "parts nest deeper than the limit of %u, and were not checked", c->max_nesting);
    }
}

NOINLINE static size_t check_body(const sipcheck_message *message, sipcheck_finding_handler handler,
                                  void *context) {
    const bool is_cut = body_is_cut(message);
    body_check c;
    c.relay = (finding_relay){.handler = handler, .context = context};
    c.reporter = sipcheck_relay_reporter(&c.relay, message->internal.input);
    c.max_nesting = message->internal.max_nesting;
    c.hides_parts = is_cut;
    c.reference_count = 0;
    for (size_t i = 0; i < COUNT_OF(referring); i++) {
        if (has_header(message, referring[i])) {
            gather_references(&c, message, referring[i]);
        }
    }
    sipcheck_part body;
    if (message->body.size > 0 && sipcheck_body(message, &body) == SIPCHECK_OK) {
        check_part(&c, &body, 0, is_cut);
    }
    report_unresolved(&c);
    return c.relay.count;
}

/* Most messages have nothing to check, and need not set up for it. */
size_t sipcheck_body_check(const sipcheck_message *message, sipcheck_finding_handler handler,
                           void *context) {
    bool has_work = message->body.size > 0;
    for (size_t i = 0; i < COUNT_OF(referring); i++) {
        has_work |= has_header(message, referring[i]);
    }
    return has_work ? check_body(message, handler, context) : 0;
}
