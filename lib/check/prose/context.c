/* The requirements that compare two parts of a message, or that need arithmetic. */
#include "base/take.h"
#include "check/prose/prose.h"

static bool is_secure(sipcheck_text uri) {
    return has_prefix(uri, LITERAL("sips:"));
}

static bool first_is_secure(const sipcheck_message *message, sipcheck_header_id id) {
    sipcheck_value value;
    return has_header(message, id) && sipcheck_first_value(message, id, &value) == SIPCHECK_OK &&
           is_secure(value.address.uri.text);
}

static void require_sips(check *c, sipcheck_header_id id, const char *cause,
                         const char *reference) {
    sipcheck_value value;
    if (sipcheck_first_value(c->message, id, &value) == SIPCHECK_OK &&
        value.address.uri.scheme == SIPCHECK_SCHEME_SIP) {
        sipcheck_draft draft = sipcheck_draft_in(c, RULE_SIPS_REQUIRED, id, value.address.uri.text);
        draft.fix = "write 'sips:'";
        draft.reference = reference;
        sipcheck_report(&c->reporter, &draft, "%s is a SIPS URI, so %s must be one too", cause,
                        sipcheck_headers[id].info.name);
    }
}

void sipcheck_check_secure_targets(check *c) {
    enum {
        SETS_TARGET = 1 << SIPCHECK_METHOD_INVITE | 1 << SIPCHECK_METHOD_SUBSCRIBE |
                      1 << SIPCHECK_METHOD_NOTIFY | 1 << SIPCHECK_METHOD_REFER |
                      1 << SIPCHECK_METHOD_UPDATE
    };
    const sipcheck_message *message = c->message;
    if (message->method == SIPCHECK_METHOD_REGISTER &&
        first_is_secure(message, SIPCHECK_HEADER_TO)) {
        require_sips(c, SIPCHECK_HEADER_CONTACT, "the address of record",
                     "RFC 5630 section 5.1.1.1");
    }
    /* A proxy may rewrite Record-Route in a response, so only a request proves anything. Inside a
     * dialog, the Request-URI and Route are what the peer chose. */
    if ((SETS_TARGET >> message->method & 1) == 0 || !has_kept(c, KEPT_TO) ||
        c->kept.values[KEPT_TO].address.tag.data != NULL) {
        return;
    }
    if (is_secure(message->request_uri)) {
        require_sips(c, SIPCHECK_HEADER_CONTACT, "the Request-URI", NULL);
        require_sips(c, SIPCHECK_HEADER_RECORD_ROUTE, "the Request-URI", "RFC 3261 section 16.6");
    } else if (first_is_secure(message, SIPCHECK_HEADER_ROUTE)) {
        require_sips(c, SIPCHECK_HEADER_CONTACT, "the top Route", NULL);
    }
}

void sipcheck_check_registrar_uri(check *c) {
    const sipcheck_text text = c->message->request_uri;
    sipcheck_uri uri;
    if (text.size > 0 && memchr(text.data, '@', text.size) != NULL &&
        sipcheck_request_uri(c->message, &uri) == SIPCHECK_OK && uri.host.data != NULL &&
        uri.user.data != NULL) {
        sipcheck_draft draft =
            sipcheck_draft_in(c, RULE_REGISTER_URI_USER, SIPCHECK_HEADER_OTHER, uri.user);
        draft.fix = "name only the domain there; the user goes into To";
        sipcheck_report(&c->reporter, &draft, "the Request-URI of a REGISTER has a user part");
    }
}

void sipcheck_check_outbound(check *c) {
    const sipcheck_header_id id = SIPCHECK_HEADER_CONTACT;
    sipcheck_value contact;
    sipcheck_param flow;
    if (sipcheck_lacks_value(c->message, SIPCHECK_HEADER_SUPPORTED, "outbound") &&
        sipcheck_first_value(c->message, id, &contact) == SIPCHECK_OK &&
        sipcheck_find_param(&contact, "reg-id", &flow)) {
        sipcheck_draft draft = sipcheck_draft_in(c, RULE_OUTBOUND_UNSUPPORTED, id, flow.name);
        draft.fix = "add 'Supported: outbound'";
        sipcheck_report(&c->reporter, &draft,
                        "the Contact has reg-id, but Supported does not list outbound");
    }
}

void sipcheck_report_dialog_tag(check *c) {
    const sipcheck_header_id id = SIPCHECK_HEADER_TO;
    if (c->message->method == SIPCHECK_METHOD_REGISTER) {
        sipcheck_draft draft =
            sipcheck_draft_in(c, RULE_REGISTER_TO_TAG, id, c->kept.values[KEPT_TO].address.tag);
        draft.fix = "leave it out, even if the last response had one";
        sipcheck_report(&c->reporter, &draft, "To has a tag, but a REGISTER is in no dialog");
        return;
    }
    const sipcheck_text to = slot_value(c->message, find_first(c->message, id));
    sipcheck_draft draft =
        sipcheck_draft_in(c, RULE_DIALOG_TAG_MISSING, id, (sipcheck_text){text_end(to), 0});
    draft.fix = "add the tag that the peer gave the dialog, after any '>'";
    sipcheck_report(&c->reporter, &draft, "%s is sent inside a dialog, but its To has no tag",
                    sipcheck_method_name(c->message->method));
}

void sipcheck_check_own_via(check *c) {
    const bool is_ack = c->message->method == SIPCHECK_METHOD_ACK;
    sipcheck_value top;
    if ((!is_ack && (c->kept.via_marks & MARK_RPORT_VALUE) == 0) ||
        sipcheck_first_value(c->message, SIPCHECK_HEADER_VIA, &top) != SIPCHECK_OK) {
        return;
    }
    sipcheck_param keep;
    if (is_ack && sipcheck_find_param(&top, "keep", &keep)) {
        sipcheck_draft draft =
            sipcheck_draft_in(c, RULE_VIA_KEEP_IN_ACK, SIPCHECK_HEADER_VIA, keep.name);
        draft.fix = "leave it out";
        sipcheck_report(&c->reporter, &draft,
                        "an ACK gets no response, so it cannot ask for keep-alives");
    }
    /* With `received`, this is a log of what the server made of the request. */
    if (top.via.rport.text.data != NULL && top.via.received.data == NULL) {
        sipcheck_draft draft =
            sipcheck_draft_in(c, RULE_VIA_RPORT_VALUE, SIPCHECK_HEADER_VIA, top.via.rport.text);
        draft.fix = "write ';rport' alone";
        sipcheck_report(&c->reporter, &draft,
                        "the sender's own Via has a value in rport, which is the server's to fill");
    }
}

void sipcheck_check_session_interval(check *c) {
    const sipcheck_header_id id = SIPCHECK_HEADER_SESSION_EXPIRES;
    sipcheck_value interval;
    sipcheck_value minimum;
    if (has_header(c->message, id) &&
        sipcheck_first_value(c->message, id, &interval) == SIPCHECK_OK &&
        sipcheck_first_value(c->message, SIPCHECK_HEADER_MIN_SE, &minimum) == SIPCHECK_OK &&
        interval.number.value < minimum.number.value) {
        sipcheck_draft draft =
            sipcheck_draft_in(c, RULE_SESSION_EXPIRES_BELOW_MIN, id, interval.number.text);
        draft.fix = "raise it to Min-SE";
        sipcheck_report(&c->reporter, &draft, "Session-Expires is %u, but Min-SE is %u",
                        interval.number.value, minimum.number.value);
    }
}

/* For a request that has Require and no Proxy-Require. */
void sipcheck_check_agreement(check *c) {
    const sipcheck_header_id id = SIPCHECK_HEADER_REQUIRE;
    if (!has_header(c->message, SIPCHECK_HEADER_SECURITY_CLIENT) &&
        !has_header(c->message, SIPCHECK_HEADER_SECURITY_VERIFY)) {
        return;
    }
    sipcheck_value tag;
    for (sipcheck_cursor tags = sipcheck_values(c->message, id);
         sipcheck_next_value(&tags, &tag) != SIPCHECK_END;) {
        if (is_word(tag.token, LITERAL("sec-agree"))) {
            sipcheck_draft draft =
                sipcheck_draft_in(c, RULE_SEC_AGREE_PROXY_REQUIRE, id, tag.token);
            draft.header_number = tag.header_index + 1;
            draft.fix = "send it in both";
            sipcheck_report(&c->reporter, &draft,
                            "sec-agree stands in Require, but not in Proxy-Require");
            return;
        }
    }
}

static unsigned two_digits(const char *at) {
    return ((uint8_t)at[0] & 0xFU) * 10 + ((uint8_t)at[1] & 0xFU);
}

/* A valid Date has each part in a fixed place, as in "Tue, 15 Sep 2026 09:05:00 GMT", so the day is
 * worked out first, and only a date that seems wrong is read properly. */
void sipcheck_check_weekday(check *c) {
    static const char days[][4] = {"Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"};
    /* Sakamoto's offsets, by the sum of the last two letters, which differs for each month. */
    enum {
        EARLY = 8 /* January and February count with the year before. */
    };
#define MONTH(second, third) [((second) + (third)) % 32]
    static const uint8_t months[32] = {
        MONTH('a', 'n') = EARLY, MONTH('e', 'b') = EARLY + 3, MONTH('a', 'r') = 2,
        MONTH('p', 'r') = 5,     MONTH('a', 'y') = 0,         MONTH('u', 'n') = 3,
        MONTH('u', 'l') = 5,     MONTH('u', 'g') = 1,         MONTH('e', 'p') = 4,
        MONTH('c', 't') = 6,     MONTH('o', 'v') = 2,         MONTH('e', 'c') = 4};
#undef MONTH
    const sipcheck_header_id id = SIPCHECK_HEADER_DATE;
    const sipcheck_text date = slot_value(c->message, find_first(c->message, id));
    if (date.size != strlen("Tue, 15 Sep 2026 09:05:00 GMT")) {
        return;
    }
    const unsigned month = months[(unsigned)(date.data[9] + date.data[10]) % 32];
    /* The calendar repeats after 400 years. */
    const unsigned year =
        400 + two_digits(date.data + 12) * 100 + two_digits(date.data + 14) - month / EARLY;
    const char *day = days[(year + year / 4 - year / 100 + year / 400 + month % EARLY +
                            two_digits(date.data + 5)) %
                           COUNT_OF(days)];
    sipcheck_value value;
    if (memcmp(date.data, day, 3) != 0 &&
        sipcheck_first_value(c->message, id, &value) == SIPCHECK_OK && !value.is_deviant) {
        const sipcheck_draft draft =
            sipcheck_draft_in(c, RULE_DATE_WEEKDAY, id, (sipcheck_text){date.data, 3});
        sipcheck_report(&c->reporter, &draft, "%.*s is a %s, not a %.*s", 11, date.data + 5, day, 3,
                        date.data);
    }
}

/* HTTP's header has no identifier, as SIP does not have it. */
void sipcheck_check_transfer_encoding(check *c) {
    const sipcheck_message *message = c->message;
    const sipcheck_text name = LITERAL("Transfer-Encoding");
    for (size_t index = find_first(message, SIPCHECK_HEADER_OTHER); index < message->header_count;
         index++) {
        const sipcheck_slot *slot = &message->internal.slots[index];
        sipcheck_header line;
        if (slot->internal.id != SIPCHECK_HEADER_OTHER ||
            ascii_lower(message->internal.input[slot->internal.line]) != 't' ||
            sipcheck_header_at(message, index, &line) != SIPCHECK_OK || !is_word(line.name, name)) {
            continue;
        }
        for (sipcheck_text rest = line.value; rest.data != NULL;) {
            const sipcheck_text coding = text_trim(take_until(&rest, ','));
            if (is_word(coding, LITERAL("chunked"))) {
                const sipcheck_draft draft = {.rule = &sipcheck_message_rules[RULE_CHUNKED],
                                              .at = coding,
                                              .header_number = index + 1,
                                              .fix = "send the whole body, with Content-Length"};
                sipcheck_report(&c->reporter, &draft, "SIP does not allow the chunked encoding");
                return;
            }
        }
    }
}
