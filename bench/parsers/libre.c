#include "parsers.h"

#include <re.h>

/* libre only reads its input, so one buffer is pointed at each message in turn and nothing is
 * copied. It has no destructor, as the bytes are not its own. */
static struct mbuf *buffer;

static bool start(void) {
    buffer = mem_zalloc(sizeof *buffer, NULL);
    if (!buffer) {
        bench_fail("libre: out of memory");
    }
    return true;
}

static sipcheck_text text_of(struct pl view) {
    return (sipcheck_text){view.p, view.l};
}

static bool parse(sipcheck_text text, facts *found) {
    const union {
        const char *given;
        uint8_t *wanted;
    } bytes = {text.data};
    *buffer = (struct mbuf){.buf = bytes.wanted, .size = text.size, .end = text.size};
    struct sip_msg *message;
    if (sip_msg_decode(&message, buffer) != 0) {
        return false;
    }
    if (found) {
        facts_append(found, FACT_CALL_ID, text_of(message->callid));
        facts_append_number(found, FACT_CSEQ_NUMBER, message->cseq.num);
        facts_append(found, FACT_CSEQ_METHOD, text_of(message->cseq.met));
        facts_append(found, FACT_BRANCH, text_of(message->via.branch));
        facts_append(found, FACT_FROM_TAG, text_of(message->from.tag));
    }
    mem_deref(message);
    return true;
}

const parser libre_parser = {"libre", start, parse, true};
