#include "parsers.h"

#include <sofia-sip/msg.h>
#include <sofia-sip/sip.h>
#include <sofia-sip/sip_header.h>

static const msg_mclass_t *message_class;

/* Without the extension, P-Asserted-Identity and others are not parsed. */
static bool start(void) {
    message_class = sip_extend_mclass(NULL);
    if (!message_class) {
        bench_fail("sofia-sip: sip_extend_mclass failed");
    }
    return true;
}

static bool parse(sipcheck_text text, facts *found) {
    msg_t *message = msg_make(message_class, 0, text.data, (ssize_t)text.size);
    if (!message) {
        return false;
    }
    const sip_t *sip = sip_object(message);
    const bool is_read = !msg_has_error(message) && !sip->sip_error && sip->sip_call_id &&
                         sip->sip_cseq && sip->sip_via && sip->sip_from;
    if (is_read && found) {
        facts_append_string(found, FACT_CALL_ID, sip->sip_call_id->i_id);
        facts_append_number(found, FACT_CSEQ_NUMBER, sip->sip_cseq->cs_seq);
        facts_append_string(found, FACT_CSEQ_METHOD, sip->sip_cseq->cs_method_name);
        facts_append_string(found, FACT_BRANCH, sip->sip_via->v_branch);
        facts_append_string(found, FACT_FROM_TAG, sip->sip_from->a_tag);
    }
    msg_destroy(message);
    return is_read;
}

const parser sofia_parser = {"sofia-sip", start, parse, true};
