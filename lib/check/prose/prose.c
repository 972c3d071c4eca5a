/* Decides which requirements need a look. Valid traffic should get past all of this at once. */
#include "check/prose/prose.h"

#include "base/take.h"

/* A mark on each transport parameter would cost all traffic, for the sake of the SIPS URIs. */
static bool names_udp_or_tls(sipcheck_text text) {
    while (text.size > 0 && (take_until(&text, '='), text.data != NULL)) {
        if (has_prefix(text, LITERAL("udp")) || has_prefix(text, LITERAL("tls"))) {
            return true;
        }
    }
    return false;
}

NOINLINE static void doubt_secure_uris(check *c) {
    const sipcheck_message *message = c->message;
    if (names_udp_or_tls(message->request_uri)) {
        doubt_header(c, SIPCHECK_HEADER_OTHER);
    }
    for (size_t index = 0; index < message->header_count; index++) {
        const uint32_t id = message->internal.slots[index].internal.id % SLOT_NOT_A_HEADER;
        if (sipcheck_headers[id].view == SIPCHECK_VIEW_ADDRESS &&
            names_udp_or_tls(slot_value(message, index))) {
            doubt_header(c, (sipcheck_header_id)id);
        }
    }
}

static void check_doubted(check *c, sipcheck_header_id id) {
    sipcheck_check_requirements(c, id, ALL_REQUIREMENTS);
    /* A line that screening did not pass has left no marks to go by. */
    if (id == SIPCHECK_HEADER_OTHER || id == SIPCHECK_HEADER_ROUTE || id == SIPCHECK_HEADER_TO) {
        c->kept.marks |= MARK_SECURE;
    } else if (id == SIPCHECK_HEADER_CONTACT) {
        c->kept.marks |= MARK_FLOW;
    } else if (id == SIPCHECK_HEADER_VIA) {
        c->kept.via_marks |= MARK_RPORT_VALUE | MARK_KEEP;
    } else if (id == SIPCHECK_HEADER_WWW_AUTHENTICATE || id == SIPCHECK_HEADER_PROXY_AUTHENTICATE) {
        sipcheck_check_challenges(c, id);
    }
}

/* By identifier, so that the order of the findings does not depend on what screening passed. */
NOINLINE static void check_headers(check *c, uint64_t hints) {
    if (!c->has_doubts && (hints & (hints - 1)) == 0) {
        sipcheck_check_requirements(c, sipcheck_hinted_header[__builtin_ctzll(hints)], hints);
        return;
    }
    const sipcheck_header_set doubted = c->has_doubts ? c->doubted : (sipcheck_header_set){0};
    sipcheck_header_set all = doubted;
    for (uint64_t rest = hints; rest != 0; rest &= rest - 1) {
        const sipcheck_header_id id = sipcheck_hinted_header[__builtin_ctzll(rest)];
        if (has_header(c->message, id)) {
            sipcheck_header_set_add(&all, id);
        }
    }
    for (size_t word = 0; word < COUNT_OF(all.internal.bits); word++) {
        for (uint64_t rest = all.internal.bits[word]; rest != 0; rest &= rest - 1) {
            const sipcheck_header_id id =
                (sipcheck_header_id)(word * 64 + (size_t)__builtin_ctzll(rest));
            if ((doubted.internal.bits[word] & rest & -rest) != 0) {
                check_doubted(c, id);
            } else {
                sipcheck_check_requirements(c, id, hints);
            }
        }
    }
}

static void check_request(check *c) {
    enum {
        IN_DIALOG = 1 << SIPCHECK_METHOD_BYE | 1 << SIPCHECK_METHOD_INFO |
                    1 << SIPCHECK_METHOD_PRACK | 1 << SIPCHECK_METHOD_UPDATE
    };
    const sipcheck_message *message = c->message;
    const unsigned wrong_for = c->kept.values[KEPT_TO].address.tag.data != NULL
                                   ? 1U << SIPCHECK_METHOD_REGISTER
                                   : (unsigned)IN_DIALOG;
    if (has_kept(c, KEPT_TO) && UNLIKELY((wrong_for >> message->method & 1) != 0)) {
        sipcheck_report_dialog_tag(c);
    }
    if (message->method == SIPCHECK_METHOD_REGISTER) {
        sipcheck_check_registrar_uri(c);
        /* It reads Supported again, for a warning that only a handler would hear. */
        if (c->reporter.handler != NULL && (c->kept.marks & MARK_FLOW) != 0) {
            sipcheck_check_outbound(c);
        }
    }
    if (UNLIKELY((c->kept.via_marks & (MARK_RPORT_VALUE | MARK_KEEP)) != 0)) {
        sipcheck_check_own_via(c);
    }
    if (has_header(message, SIPCHECK_HEADER_MIN_SE)) {
        sipcheck_check_session_interval(c);
    }
    if (has_header(message, SIPCHECK_HEADER_REQUIRE) &&
        !has_header(message, SIPCHECK_HEADER_PROXY_REQUIRE)) {
        sipcheck_check_agreement(c);
    }
}

void sipcheck_check_prose(check *c) {
    const sipcheck_message *message = c->message;
    if (UNLIKELY((c->kept.marks & MARK_SECURE) != 0)) {
        doubt_secure_uris(c);
    }
    const uint64_t hints = c->kept.hints & sipcheck_hints_for[class_of(c)][method_meant(c)];
    if (UNLIKELY(hints != 0 || c->has_doubts)) {
        check_headers(c, hints);
    }
    if (message->is_request) {
        check_request(c);
    }
    if (UNLIKELY((c->kept.marks & MARK_SECURE) != 0)) {
        sipcheck_check_secure_targets(c);
    }
    if (has_header(message, SIPCHECK_HEADER_DATE) &&
        is_heard(&c->reporter, &sipcheck_message_rules[RULE_DATE_WEEKDAY])) {
        sipcheck_check_weekday(c);
    }
    if (UNLIKELY(has_header(message, SIPCHECK_HEADER_AUTHENTICATION_INFO))) {
        sipcheck_check_authentication_info(c);
    }
    if (has_header(message, SIPCHECK_HEADER_OTHER)) {
        sipcheck_check_transfer_encoding(c);
    }
}
