/* The parameters that Digest cannot do without: RFC 2617 sections 3.2.1 and 3.2.2. */
#include "base/take.h"
#include "check/check.h"

static sipcheck_header_id id_at(const check *c, size_t index) {
    return (sipcheck_header_id)c->message->internal.slots[index].internal.id;
}

static bool holds_credentials(sipcheck_header_id id) {
    return id == SIPCHECK_HEADER_AUTHORIZATION || id == SIPCHECK_HEADER_PROXY_AUTHORIZATION;
}

COLD static void report_missing(check *c, const sipcheck_value *value, size_t index,
                                const char *name) {
    sipcheck_draft draft = sipcheck_draft_in(c, RULE_DIGEST_PARAM_MISSING, id_at(c, index),
                                             (sipcheck_text){text_end(value->text), 0});
    draft.header_number = index + 1;
    sipcheck_report(&c->reporter, &draft, "the Digest %s no %s parameter",
                    holds_credentials(draft.header) ? "credentials have" : "challenge has", name);
    c->readable_errors++;
}

bool sipcheck_check_digest(check *c, const sipcheck_value *value, size_t index) {
    const sipcheck_auth *auth = &value->auth;
    if (!is_word(auth->scheme, LITERAL("Digest"))) {
        return false;
    }
    const bool is_answer = holds_credentials(id_at(c, index));
    const bool has_qop = is_answer && auth->qop.data != NULL;
    const struct {
        const char *name;
        bool is_missing;
    } params[] = {
        {"username", is_answer && auth->username.data == NULL},
        {"realm", auth->realm.data == NULL},
        {"nonce", auth->nonce.data == NULL},
        {"uri", is_answer && auth->uri.data == NULL},
        {"response", is_answer && auth->response.data == NULL},
        {"cnonce", has_qop && auth->cnonce.data == NULL},
        {"nc", has_qop && auth->nc.data == NULL},
    };
#pragma GCC unroll 8
    for (size_t i = 0; i < COUNT_OF(params); i++) {
        if (params[i].is_missing) {
            report_missing(c, value, index, params[i].name);
        }
    }
    if (c->wanted == NULL) {
        sipcheck_check_digest_prose(c, value, index, is_answer);
    }
    return true;
}
