/* ICE: RFC 8839 section 5. */
#include "body/checks/description.h"

enum {
    MAX_FOUNDATION = 32,
    MIN_UFRAG = 4,
    MAX_SENT_UFRAG = 32,
    MIN_PASSWORD = 22,
    MAX_PASSWORD = 256
};

/* Takes "name value" off the front of a candidate's extensions. */
static bool take_extension(sipcheck_text *rest, sipcheck_text name, sipcheck_text *value) {
    const bool is_there = take_prefix(rest, name);
    if (is_there) {
        take_word(rest, value);
        *rest = skip_space(*rest);
    }
    return is_there;
}

static void check_related_address(description *d, const sipcheck_sdp_candidate *candidate) {
    sipcheck_text rest = candidate->extensions;
    sipcheck_text value = {0};
    uint64_t port = 0;
    const bool has_address = take_extension(&rest, LITERAL("raddr "), &value);
    const bool has_port = take_extension(&rest, LITERAL("rport "), &value);
    const sipcheck_text type = candidate->type;
    if (is_word(type, LITERAL("host"))) {
        if (has_address || has_port) {
            REPORT_BODY(d->reporter, BODY_SDP_CANDIDATE_RELATED, candidate->extensions,
                        "leave them out", "a host candidate has raddr or rport");
        }
    } else if (has_address && has_port) {
        if (!read_decimal(value, &port) || port > UINT16_MAX) {
            REPORT_BODY(d->reporter, BODY_SDP_CANDIDATE_LIMIT, candidate->extensions, NULL,
                        "the candidate's rport is not a number from 0 to 65535");
        }
    } else if (is_word(type, LITERAL("srflx")) || is_word(type, LITERAL("prflx")) ||
               is_word(type, LITERAL("relay"))) {
        REPORT_BODY(d->reporter, BODY_SDP_CANDIDATE_RELATED, type,
                    "add them after the type; 'raddr 0.0.0.0 rport 9' keeps the address private",
                    "the type %.*s is not followed by raddr and rport", SIPCHECK_PRINTF_ARGS(type));
    }
}

void sipcheck_sdp_check_candidate(description *d, const sipcheck_sdp_candidate *candidate) {
    d->section.own.marks |= HAS_CANDIDATE;
    if (candidate->foundation.size > MAX_FOUNDATION) {
        REPORT_BODY(d->reporter, BODY_SDP_CANDIDATE_LIMIT, candidate->foundation, NULL,
                    "the candidate's foundation has %zu characters; expected at most 32",
                    candidate->foundation.size);
    }
    if (candidate->priority.value == 0 || candidate->priority.value > INT32_MAX) {
        REPORT_BODY(d->reporter, BODY_SDP_CANDIDATE_LIMIT, candidate->priority.text, NULL,
                    "the candidate's priority is %u; expected 1 to 2147483647",
                    (unsigned)candidate->priority.value);
    }
    check_related_address(d, candidate);
}

static sipcheck_text checked_credential(description *d, const sipcheck_sdp_line *line, size_t least,
                                        size_t most) {
    const sipcheck_text value = text_trim(line->value);
    if (value.size < least || value.size > most) {
        REPORT_BODY(d->reporter, BODY_SDP_ICE_LENGTH, line->value, NULL,
                    "a=%.*s has %zu characters; expected %zu to %zu",
                    SIPCHECK_PRINTF_ARGS(line->name), value.size, least, most);
    }
    return value;
}

void sipcheck_sdp_check_ufrag(description *d, const sipcheck_sdp_line *line) {
    d->section.own.ufrag = checked_credential(d, line, MIN_UFRAG, MAX_SENT_UFRAG);
}

void sipcheck_sdp_check_password(description *d, const sipcheck_sdp_line *line) {
    d->section.own.password = checked_credential(d, line, MIN_PASSWORD, MAX_PASSWORD);
}

void sipcheck_sdp_end_ice(description *d) {
    stream *own = &d->section.own;
    own->ufrag = own->ufrag.data != NULL ? own->ufrag : d->session.ufrag;
    own->password = own->password.data != NULL ? own->password : d->session.password;
    if ((own->marks & HAS_ICE_MISMATCH) != 0) {
        REPORT_BODY(d->reporter, BODY_SDP_ICE_CONFLICT, own->line, "leave the candidates out",
                    "the medium has both a=ice-mismatch and candidates");
    }
    if (own->ufrag.data == NULL || own->password.data == NULL) {
        /* In a bundle, one medium has them for all (RFC 9143 section 10). */
        if (((own->marks | d->session.marks) & HAS_UNREAD_LINE) == 0 &&
            (d->group_count == 0 || d->media_count == 0)) {
            REPORT_BODY(d->reporter, BODY_SDP_ICE_CREDENTIALS, own->line,
                        "add it to the medium or to the session",
                        "the medium has candidates, but no a=%s",
                        own->ufrag.data == NULL ? "ice-ufrag" : "ice-pwd");
        }
        return;
    }
    for (size_t i = 0; i < d->media_count && own->ufrag.size <= MAX_PASSWORD; i++) {
        const stream *other = &d->media[i];
        if (other->password.data != NULL && other->password.size <= MAX_PASSWORD &&
            sipcheck_text_equal(other->ufrag, own->ufrag) &&
            !sipcheck_text_equal(other->password, own->password)) {
            REPORT_BODY(d->reporter, BODY_SDP_ICE_CREDENTIALS, own->line,
                        "give it its own a=ice-ufrag",
                        "the medium has the a=ice-ufrag of an earlier one, but another a=ice-pwd");
            return;
        }
    }
}
