/* The parameters that Digest cannot do without: RFC 2617 sections 3.2.1 and 3.2.2. */
#include "base/ascii.h"
#include "check/check.h"

void sipcheck_check_digest(check *c, const sipcheck_value *value, size_t index) {
    const sipcheck_auth *auth = &value->auth;
    if (!sipcheck_text_equal_nocase(auth->scheme, LITERAL("Digest"))) {
        return;
    }
    const sipcheck_header_id id = (sipcheck_header_id)c->message->internal.slots[index].internal.id;
    const bool is_answer =
        id == SIPCHECK_HEADER_AUTHORIZATION || id == SIPCHECK_HEADER_PROXY_AUTHORIZATION;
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
    for (size_t i = 0; i < COUNT_OF(params); i++) {
        if (params[i].is_missing) {
            sipcheck_draft draft = sipcheck_draft_in(c, RULE_DIGEST_PARAM_MISSING, id,
                                                     (sipcheck_text){text_end(value->text), 0});
            draft.header_number = index + 1;
            sipcheck_report(&c->reporter, &draft, "the Digest %s no %s parameter",
                            is_answer ? "credentials have" : "challenge has", params[i].name);
            c->readable_errors++;
        }
    }
}
