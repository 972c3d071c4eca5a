/* What Digest asks of its parameters together: RFC 3261 section 22.4, RFC 8760 and RFC 2617. */
#include "base/take.h"
#include "check/prose/prose.h"

static sipcheck_text algorithm_of(const sipcheck_auth *auth) {
    return auth->algorithm.data != NULL ? unquoted(auth->algorithm) : LITERAL("MD5");
}

static sipcheck_draft draft_in_line(const check *c, rule_id rule, size_t index, sipcheck_text at,
                                    const char *fix) {
    return (sipcheck_draft){.rule = &sipcheck_message_rules[rule],
                            .at = at,
                            .header =
                                (sipcheck_header_id)c->message->internal.slots[index].internal.id,
                            .header_number = index + 1,
                            .fix = fix};
}

/* 0 for an algorithm that is not registered. */
static size_t digits_of(sipcheck_text algorithm) {
    (void)(take_prefix(&algorithm, LITERAL("AKAv1-")) ||
           take_prefix(&algorithm, LITERAL("AKAv2-")));
    size_t digits = 0;
    if (take_prefix(&algorithm, LITERAL("MD5"))) {
        digits = 32;
    } else if (take_prefix(&algorithm, LITERAL("SHA-256")) ||
               take_prefix(&algorithm, LITERAL("SHA-512-256"))) {
        digits = 64;
    }
    return algorithm.size == 0 || is_word(algorithm, LITERAL("-sess")) ? digits : 0;
}

NOINLINE static void check_length(check *c, const sipcheck_auth *auth, size_t index) {
    const size_t digits = digits_of(algorithm_of(auth));
    const size_t size = unquoted(auth->response).size;
    /* Fewer than 32 break the grammar. */
    if (digits != 0 && size >= 32 && size != digits) {
        const sipcheck_draft draft = draft_in_line(c, RULE_DIGEST_RESPONSE_LENGTH, index,
                                                   auth->response, "name the hash that was used");
        sipcheck_report(&c->reporter, &draft, "the response has %zu digits, but %.*s gives %zu",
                        size, SIPCHECK_PRINTF_ARGS(algorithm_of(auth)), digits);
    }
}

static bool is_first_hop(const sipcheck_message *message) {
    sipcheck_cursor vias = sipcheck_values(message, SIPCHECK_HEADER_VIA);
    sipcheck_value via;
    const sipcheck_result first = sipcheck_next_value(&vias, &via);
    return first == SIPCHECK_OK && sipcheck_next_value(&vias, &via) == SIPCHECK_END;
}

NOINLINE static void check_other_uri(check *c, sipcheck_text text, size_t index) {
    enum {
        MAX_COMPARED_URIS = 8 /* Each reads the top Via and the Request-URI again. */
    };
    if (c->compared_uris == MAX_COMPARED_URIS) {
        return;
    }
    c->compared_uris++;
    const sipcheck_message *message = c->message;
    sipcheck_uri signed_uri;
    sipcheck_uri target;
    /* An ACK or CANCEL repeats the credentials of its INVITE (RFC 3261 section 22.1). */
    if (message->method == SIPCHECK_METHOD_ACK || message->method == SIPCHECK_METHOD_CANCEL ||
        !is_first_hop(message) || sipcheck_request_uri(message, &target) != SIPCHECK_OK ||
        (sipcheck_uri_parse(text, &signed_uri) == SIPCHECK_OK &&
         sipcheck_uri_equal(&signed_uri, &target))) {
        return;
    }
    const sipcheck_draft draft =
        draft_in_line(c, RULE_DIGEST_URI, index, text, "compute the digest over the Request-URI");
    sipcheck_report(&c->reporter, &draft,
                    "the digest's uri is not the Request-URI, though no proxy has changed that");
}

static void check_credentials(check *c, const sipcheck_auth *auth, size_t index) {
    if (auth->response.size != strlen("\"\"") + 32 ||
        (auth->algorithm.size != 0 && ascii_lower(text_end(auth->algorithm)[-1]) != '5')) {
        check_length(c, auth, index);
    }
    const sipcheck_text extra = auth->cnonce.data != NULL ? auth->cnonce : auth->nc;
    if (UNLIKELY(auth->qop.data == NULL && extra.data != NULL)) {
        const sipcheck_draft draft =
            draft_in_line(c, RULE_DIGEST_WITHOUT_QOP, index, extra,
                          "send qop if the challenge offered it, or else leave out cnonce and nc");
        sipcheck_report(&c->reporter, &draft, "the credentials have %s, but no qop",
                        auth->cnonce.data != NULL ? "cnonce" : "nc");
    }
    if (UNLIKELY(auth->nc.data != NULL && auth->nc.size == 8 &&
                 memcmp(auth->nc.data, "00000000", 8) == 0)) {
        const sipcheck_draft draft =
            draft_in_line(c, RULE_DIGEST_NC_ZERO, index, auth->nc, "start at 00000001");
        sipcheck_report(&c->reporter, &draft, "nc is 0, but it counts this request too");
    }
    const sipcheck_text uri = unquoted(auth->uri);
    if (uri.data != NULL && !sipcheck_text_equal(uri, c->message->request_uri)) {
        check_other_uri(c, uri, index);
    }
}

void sipcheck_check_digest_prose(check *c, const sipcheck_value *value, size_t index,
                                 bool is_answer) {
    if (is_answer) {
        check_credentials(c, &value->auth, index);
    } else if (value->auth.qop.data == NULL) {
        const sipcheck_draft draft =
            draft_in_line(c, RULE_DIGEST_QOP_OMITTED, index,
                          (sipcheck_text){text_end(value->text), 0}, "add qop=\"auth\"");
        sipcheck_report(&c->reporter, &draft,
                        "the challenge has no qop, so the answer has no count against replays");
    }
}

void sipcheck_check_challenges(check *c, sipcheck_header_id id) {
    enum {
        MAX_CHALLENGES = 32
    };
    struct {
        sipcheck_text realm, algorithm;
    } seen[MAX_CHALLENGES];
    size_t count = 0;
    sipcheck_value value;
    for (sipcheck_cursor all = sipcheck_values(c->message, id);
         count < MAX_CHALLENGES && sipcheck_next_value(&all, &value) != SIPCHECK_END;) {
        if (!is_word(value.auth.scheme, LITERAL("Digest")) || value.auth.realm.data == NULL) {
            continue;
        }
        seen[count].realm = value.auth.realm;
        seen[count].algorithm = algorithm_of(&value.auth);
        for (size_t i = 0; i < count; i++) {
            if (sipcheck_text_equal(seen[i].realm, seen[count].realm) &&
                sipcheck_text_equal_nocase(seen[i].algorithm, seen[count].algorithm)) {
                const sipcheck_draft draft =
                    draft_in_line(c, RULE_CHALLENGE_REPEATED, value.header_index, value.auth.realm,
                                  "send one challenge for each algorithm");
                sipcheck_report(&c->reporter, &draft, "the realm %.*s has a second %.*s challenge",
                                SIPCHECK_PRINTF_ARGS(seen[i].realm),
                                SIPCHECK_PRINTF_ARGS(seen[i].algorithm));
                return;
            }
        }
        count++;
    }
}

/* RFC 2617 section 3.2.3. Each parameter is a value of the list. */
static const char info_names[][10] = {"qop", "rspauth", "cnonce", "nc", "nextnonce"};
enum {
    INFO_QOP = 1,
    INFO_WITH_QOP = 0xF
};

/* The bit of the name that `text` starts with, by its first two letters, or 0. */
static unsigned info_bit(sipcheck_text text) {
    for (size_t i = 0; i < COUNT_OF(info_names) && text.size >= 2; i++) {
        if ((text.data[0] | 0x20) == info_names[i][0] &&
            (text.data[1] | 0x20) == info_names[i][1]) {
            return 1U << i;
        }
    }
    return 0;
}

static bool lacks_partner(unsigned seen) {
    return (seen & INFO_QOP) != 0 && (seen & INFO_WITH_QOP) != INFO_WITH_QOP;
}

/* Cutting at each comma is enough to pass the usual line, and far quicker than reading it. */
static bool is_usual_info(sipcheck_text line) {
    unsigned seen = 0;
    while (line.data != NULL) {
        const sipcheck_text piece = skip_space(take_until(&line, ','));
        const unsigned bit = info_bit(piece);
        if (bit == 0 || (seen & bit) != 0) {
            return false;
        }
        seen |= bit;
    }
    return !lacks_partner(seen);
}

void sipcheck_check_authentication_info(check *c) {
    const sipcheck_header_id id = SIPCHECK_HEADER_AUTHENTICATION_INFO;
    const size_t first = find_first(c->message, id);
    const sipcheck_text line = slot_value(c->message, first);
    if (is_usual_info(line) &&
        sipcheck_header_find(c->message, id, first + 1) == c->message->header_count) {
        return;
    }
    unsigned seen = 0;
    sipcheck_value value;
    sipcheck_result result;
    sipcheck_cursor all = sipcheck_values(c->message, id);
    while ((result = sipcheck_next_value(&all, &value)) == SIPCHECK_OK) {
        const unsigned bit = value.is_deviant ? 0 : info_bit(value.text);
        if ((seen & bit) != 0) {
            const char *name = info_names[__builtin_ctz(bit)];
            const sipcheck_draft draft =
                draft_in_line(c, RULE_PARAM_REPEATED, value.header_index,
                              (sipcheck_text){value.text.data, strlen(name)}, "send it once");
            sipcheck_report(&c->reporter, &draft, "the parameter '%s' is repeated", name);
            return;
        }
        seen |= bit;
    }
    if (result == SIPCHECK_END && lacks_partner(seen)) {
        const sipcheck_draft draft =
            draft_in_line(c, RULE_AUTHENTICATION_INFO_QOP, first,
                          (sipcheck_text){text_end(line), 0}, "send all four");
        sipcheck_report(&c->reporter, &draft, "Authentication-Info has qop, but no %s",
                        info_names[__builtin_ctz(~seen)]);
    }
}
