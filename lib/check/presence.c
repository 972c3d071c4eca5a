/* The headers that every message, a method or a status requires. */
#include "base/ascii.h"
#include "check/check.h"
#include "check/explain.h"
#include "index/method.h"

typedef struct requirement {
    sipcheck_header_id header; /* SIPCHECK_HEADER_OTHER ends a list. */
    rule_id rule;
    const char *reference; /* If it is not the rule's own. */
} requirement;

enum {
    MAX_PER_METHOD = 3
};

#define NEEDS(header, reference)                                                                   \
    { SIPCHECK_HEADER_##header, RULE_##header##_MISSING, reference }

static const requirement of_every_message[] = {
    NEEDS(VIA, NULL), NEEDS(FROM, NULL), NEEDS(TO, NULL), NEEDS(CALL_ID, NULL), NEEDS(CSEQ, NULL),
};

/* Of a request, and of its 2xx. */
static const requirement of_method[2][METHOD_COUNT][MAX_PER_METHOD] = {
    {
        [SIPCHECK_METHOD_INVITE] = {NEEDS(CONTACT, NULL)},
        [SIPCHECK_METHOD_NOTIFY] = {NEEDS(EVENT, "RFC 6665 section 3.2.1"),
                                    NEEDS(SUBSCRIPTION_STATE, NULL), NEEDS(CONTACT, NULL)},
        [SIPCHECK_METHOD_PRACK] = {NEEDS(RACK, NULL)},
        [SIPCHECK_METHOD_PUBLISH] = {NEEDS(EVENT, "RFC 3903 section 4.1")},
        [SIPCHECK_METHOD_REFER] = {NEEDS(REFER_TO, NULL), NEEDS(CONTACT, "RFC 3515 section 2")},
        [SIPCHECK_METHOD_SUBSCRIBE] = {NEEDS(EVENT, NULL), NEEDS(CONTACT, NULL)},
        [SIPCHECK_METHOD_UPDATE] = {NEEDS(CONTACT, "RFC 3311 section 7")},
    },
    {
        [SIPCHECK_METHOD_INVITE] = {NEEDS(CONTACT, "RFC 3261 section 12.1.1")},
        [SIPCHECK_METHOD_PUBLISH] = {NEEDS(EXPIRES, "RFC 3903 section 6"), NEEDS(SIP_ETAG, NULL)},
        [SIPCHECK_METHOD_SUBSCRIBE] = {NEEDS(EXPIRES, NULL)},
        [SIPCHECK_METHOD_UPDATE] = {NEEDS(CONTACT, "RFC 3311 section 7")},
    }};

static const struct {
    uint16_t status;
    requirement needs;
} of_failure[] = {
    {401, {SIPCHECK_HEADER_WWW_AUTHENTICATE, RULE_CHALLENGE_MISSING, "RFC 3261 section 22.2"}},
    {405, NEEDS(ALLOW, NULL)},
    {407, {SIPCHECK_HEADER_PROXY_AUTHENTICATE, RULE_CHALLENGE_MISSING, "RFC 3261 section 22.3"}},
    {415, NEEDS(ACCEPT, NULL)},
    {420, NEEDS(UNSUPPORTED, NULL)},
    {421, NEEDS(REQUIRE, NULL)},
    {422, NEEDS(MIN_SE, NULL)},
    {423, NEEDS(MIN_EXPIRES, NULL)},
    {469, NEEDS(RECV_INFO, NULL)},
    {494, NEEDS(SECURITY_SERVER, NULL)},
};

static bool is_excused(const check *c, sipcheck_header_id id) {
    const sipcheck_message *message = c->message;
    return !is_wanted(c, id) ||
           (id == SIPCHECK_HEADER_CSEQ && message->framing == SIPCHECK_FRAMING_SIP3) ||
           (id == SIPCHECK_HEADER_ACCEPT && (has_header(message, SIPCHECK_HEADER_ACCEPT_ENCODING) ||
                                             has_header(message, SIPCHECK_HEADER_ACCEPT_LANGUAGE)));
}

static rule_id rule_for_contact(const check *c) {
    const sipcheck_message *message = c->message;
    if (has_kept(c, KEPT_VIA) && !has_magic_cookie(&c->kept.values[KEPT_VIA].via) &&
        message->framing != SIPCHECK_FRAMING_SIP3) {
        return RULE_CONTACT_MISSING_RFC2543;
    }
    /* One NOTIFY does not show whether it sets up its dialog. The RFCs of INVITE, UPDATE and REFER
     * ask for a Contact inside a dialog too. */
    const bool may_only_refresh =
        message->method == SIPCHECK_METHOD_NOTIFY ||
        (message->method == SIPCHECK_METHOD_SUBSCRIBE && has_kept(c, KEPT_TO) &&
         c->kept.values[KEPT_TO].address.tag.data != NULL);
    return may_only_refresh ? RULE_CONTACT_OMITTED : RULE_CONTACT_MISSING;
}

COLD static void report_missing(check *c, const requirement *needs, const char *circumstance) {
    const sipcheck_message *message = c->message;
    if (is_excused(c, needs->header)) {
        return;
    }
    const rule_id rule =
        needs->header == SIPCHECK_HEADER_CONTACT ? rule_for_contact(c) : needs->rule;
    sipcheck_draft draft = sipcheck_draft_missing(c, rule, needs->header);
    draft.reference = rule == needs->rule ? needs->reference : NULL;
    draft.fix = needs->header == SIPCHECK_HEADER_MAX_FORWARDS ? "add 'Max-Forwards: 70'"
                : needs->header == SIPCHECK_HEADER_CONTENT_LENGTH
                    ? "add it, with 0 if there is no body"
                    : NULL;
    sipcheck_sentence name = {0};
    sipcheck_name_message(&name, message);
    sipcheck_report(&c->reporter, &draft, "%s%s has no %s header", name.bytes, circumstance,
                    sipcheck_headers[needs->header].info.name);
}

COLD static void report_untyped_body(check *c) {
    static const requirement content_type = NEEDS(CONTENT_TYPE, NULL);
    const sipcheck_text body = c->message->body;
    if (text_trim(body).size > 0 || is_excused(c, content_type.header)) {
        report_missing(c, &content_type, " with a body");
        return;
    }
    sipcheck_draft draft = sipcheck_draft_in(c, content_type.rule, content_type.header, body);
    draft.fix = "end the message with one empty line, and send 'Content-Length: 0'";
    sipcheck_report(&c->reporter, &draft,
                    "a stray line end or blank follows the empty line, and counts as a body");
}

static inline void require(check *c, const requirement *needs, const char *circumstance) {
    if (UNLIKELY(c->message->internal.first[needs->header] <
                 (needs->header != SIPCHECK_HEADER_OTHER))) {
        report_missing(c, needs, circumstance);
    }
}

static bool is_reliable(const sipcheck_message *message) {
    sipcheck_cursor tags = sipcheck_values(message, SIPCHECK_HEADER_REQUIRE);
    sipcheck_value tag;
    while (sipcheck_next_value(&tags, &tag) != SIPCHECK_END) {
        if (sipcheck_text_equal_nocase(tag.token, LITERAL("100rel"))) {
            return true;
        }
    }
    return false;
}

NOINLINE static void check_status(check *c) {
    const unsigned status = c->message->status;
#pragma GCC unroll 16
    for (size_t i = 0; i < COUNT_OF(of_failure); i++) {
        if (of_failure[i].status == status) {
            require(c, &of_failure[i].needs, "");
        }
    }
    if (status < 200 && !has_header(c->message, SIPCHECK_HEADER_RSEQ) && is_reliable(c->message)) {
        report_missing(c, &(requirement)NEEDS(RSEQ, NULL), " with 'Require: 100rel'");
    }
}

/* The kind of a message is hard to predict, so it picks a row, and is not branched on. */
static const requirement *required_by_method(const check *c) {
    const size_t is_success = c->message->status - 200U < 100;
    return of_method[is_success][c->message->method | (c->cseq_method & -is_success)];
}

void sipcheck_check_presence(check *c) {
    static const requirement max_forwards = NEEDS(MAX_FORWARDS, NULL);
    static const requirement content_length = {SIPCHECK_HEADER_CONTENT_LENGTH,
                                               RULE_CONTENT_LENGTH_OMITTED, NULL};
    const sipcheck_message *message = c->message;
#pragma GCC unroll 8
    for (size_t i = 0; i < COUNT_OF(of_every_message); i++) {
        require(c, &of_every_message[i], "");
    }
    if (UNLIKELY(message->is_request > has_header(message, SIPCHECK_HEADER_MAX_FORWARDS))) {
        report_missing(c, &max_forwards, "");
    }
    const requirement *by_method = required_by_method(c);
#pragma GCC unroll 3
    for (size_t i = 0; i < MAX_PER_METHOD; i++) {
        require(c, &by_method[i], "");
    }
    if ((message->status >= 400) |
        ((message->status - 101U < 99) & has_header(message, SIPCHECK_HEADER_REQUIRE))) {
        check_status(c);
    }
    if (UNLIKELY((message->body.size > 0) > has_header(message, SIPCHECK_HEADER_CONTENT_TYPE))) {
        report_untyped_body(c);
    }
    if (message->framing == SIPCHECK_FRAMING_DATAGRAM) {
        require(c, &content_length, "");
    }
}
