/* The rules of the message that look into its Via, From, To, CSeq and Contact. */
#include "base/take.h"
#include "check/check.h"
#include "check/explain.h"
#include "index/method.h"

#include <string.h>

static sipcheck_text end_of_first(const check *c, sipcheck_header_id id) {
    return (sipcheck_text){text_end(slot_value(c->message, find_first(c->message, id))), 0};
}

COLD static void check_via_protocol(check *c, const sipcheck_via *via) {
    if (!sipcheck_text_equal_nocase(via->protocol, LITERAL("SIP")) ||
        !sipcheck_text_equal(via->version, LITERAL("2.0"))) {
        const sipcheck_draft draft =
            sipcheck_draft_in(c, RULE_VIA_PROTOCOL, SIPCHECK_HEADER_VIA,
                              text_between(via->protocol.data, text_end(via->version)));
        sipcheck_report(&c->reporter, &draft, "the top Via names '%.*s'; expected SIP/2.0",
                        SIPCHECK_PRINTF_ARGS(draft.at));
    }
}

COLD static void report_branch(check *c, const sipcheck_via *via) {
    const sipcheck_header_id id = SIPCHECK_HEADER_VIA;
    const bool has_branch = via->branch.data != NULL;
    /* RFC 3261 section 7.3.1: a token's case does not count. */
    const bool has_cookie = has_branch && has_prefix(via->branch, LITERAL("z9hG4bK"));
    if (has_cookie && via->branch.size > MAGIC_COOKIE_SIZE) {
        return;
    }
    sipcheck_draft draft = has_branch
                               ? sipcheck_draft_in(c, RULE_VIA_BRANCH_COOKIE, id, via->branch)
                               : sipcheck_draft_in(c, RULE_VIA_BRANCH_MISSING, id, via->host);
    draft.fix = "send ';branch=z9hG4bK' and a part that is unique to the transaction";
    sipcheck_report(&c->reporter, &draft, "%s; only the older RFC 2543 allowed that",
                    !has_branch  ? "the top Via has no branch"
                    : has_cookie ? "the branch has nothing unique after 'z9hG4bK'"
                                 : "the branch does not start with 'z9hG4bK'");
}

static void check_via(check *c, const sipcheck_via *via) {
    if (via->protocol.size != 3 || via->version.size != 3 ||
        memcmp(via->protocol.data, "SIP/2.0", 7) != 0) {
        check_via_protocol(c, via);
    }
    if ((via->branch.size <= MAGIC_COOKIE_SIZE || !has_magic_cookie(via)) &&
        c->message->is_request) {
        report_branch(c, via);
    }
}

COLD static void report_no_tag(check *c, rule_id rule, sipcheck_header_id id) {
    sipcheck_draft draft = sipcheck_draft_in(c, rule, id, end_of_first(c, id));
    const char *name = sipcheck_headers[id].info.name;
    sipcheck_sentence message = {0};
    sipcheck_name_message(&message, c->message);
    sipcheck_value party;
    sipcheck_param tag;
    if (sipcheck_first_value(c->message, id, &party) == SIPCHECK_OK &&
        sipcheck_uri_find_param(&party.address.uri, "tag", &tag)) {
        draft.at = tag.name;
        draft.fix = "move it after the '>'";
        sipcheck_report(&c->reporter, &draft,
                        "%s in %s has no tag, since one inside the brackets is the URI's", name,
                        message.bytes);
        return;
    }
    draft.fix = "add ';tag=' and a random token";
    sipcheck_report(&c->reporter, &draft,
                    "%s in %s has no tag; only the older RFC 2543 allowed that", name,
                    message.bytes);
}

COLD static void check_request_cseq(check *c, const sipcheck_cseq *cseq) {
    const sipcheck_header_id id = SIPCHECK_HEADER_CSEQ;
    const sipcheck_text method = c->message->method_name;
    if (c->message->request_uri.data != NULL && !sipcheck_text_equal(cseq->method, method)) {
        const sipcheck_draft draft = sipcheck_draft_in(c, RULE_CSEQ_METHOD, id, cseq->method);
        sipcheck_report(&c->reporter, &draft, "CSeq has the method %.*s, but the request is %.*s",
                        SIPCHECK_PRINTF_ARGS(cseq->method), SIPCHECK_PRINTF_ARGS(method));
    }
    if (cseq->number.value > INT32_MAX && has_kept(c, KEPT_TO) &&
        c->kept.values[KEPT_TO].address.tag.data == NULL) {
        sipcheck_draft draft = sipcheck_draft_in(c, RULE_CSEQ_TOO_LARGE, id, cseq->number.text);
        draft.fix = "start at 2147483647 or below";
        sipcheck_report(&c->reporter, &draft, "the sequence number %u is not below 2^31",
                        cseq->number.value);
        c->readable_errors++;
    }
}

static void check_cseq(check *c, const sipcheck_cseq *cseq) {
    const sipcheck_message *message = c->message;
    const sipcheck_method method =
        LIKELY(input_end(message) - bytes_of(cseq->method.data) >= MAX_METHOD_SIZE)
            ? method_of(cseq->method.data, cseq->method.size)
            : sipcheck_method_lookup(cseq->method);
    c->cseq_method = method;
    const bool is_doubtful = (method != message->method) | (method == SIPCHECK_METHOD_OTHER) |
                             (cseq->number.value > INT32_MAX);
    if (is_doubtful > !message->is_request) {
        check_request_cseq(c, cseq);
    }
}

/* RFC 3261 sections 10.2.2 and 10.3, step 6. */
COLD static void check_contact_star(check *c) {
    sipcheck_cursor contacts = sipcheck_values(c->message, SIPCHECK_HEADER_CONTACT);
    sipcheck_draft draft = sipcheck_draft_missing(c, RULE_CONTACT_STAR, SIPCHECK_HEADER_CONTACT);
    sipcheck_value value;
    size_t count = 0;
    for (; sipcheck_next_value(&contacts, &value) != SIPCHECK_END; count++) {
        if (value.address.is_star) {
            draft.at = value.text;
            draft.header_number = value.header_index + 1;
        }
    }
    const sipcheck_result expires =
        sipcheck_first_value(c->message, SIPCHECK_HEADER_EXPIRES, &value);
    const char *problem = NULL;
    if (c->message->method != SIPCHECK_METHOD_REGISTER) {
        problem = "is for a REGISTER request only";
    } else if (count > 1) {
        problem = "must be the only contact";
    } else if (expires != SIPCHECK_OK || value.number.value != 0) {
        problem = "needs 'Expires: 0'";
    }
    if (problem != NULL) {
        sipcheck_report(&c->reporter, &draft, "'Contact: *' %s", problem);
    }
}

void sipcheck_check_values(check *c) {
    const sipcheck_message *message = c->message;
    const sipcheck_value *kept = c->kept.values;
    if (has_kept(c, KEPT_VIA) && LIKELY(message->framing != SIPCHECK_FRAMING_SIP3)) {
        check_via(c, &kept[KEPT_VIA].via);
    }
    /* A response only copies From, so its sender is not to blame. */
    if (has_kept(c, KEPT_FROM) && kept[KEPT_FROM].address.tag.data == NULL && message->is_request) {
        report_no_tag(c, RULE_FROM_TAG_MISSING, SIPCHECK_HEADER_FROM);
    }
    if (has_kept(c, KEPT_TO) &&
        (message->status > 100) > (kept[KEPT_TO].address.tag.data != NULL)) {
        report_no_tag(c, RULE_TO_TAG_MISSING, SIPCHECK_HEADER_TO);
    }
    c->cseq_method = SIPCHECK_METHOD_OTHER;
    if (has_kept(c, KEPT_CSEQ)) {
        check_cseq(c, &kept[KEPT_CSEQ].cseq);
    }
    if (c->has_contact_star) {
        check_contact_star(c);
    }
}
