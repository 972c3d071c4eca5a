/* Usage: soak PORT CALLS. Plays both ends of that many calls through a proxy, a batch at a time,
 * and prints the count after each tenth. Nothing is sent twice, so one lost message fails it. */
#include "interop/proxy/agent.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    BATCH = 32, /* Few enough for the smallest socket buffer. */
    PATIENCE_MILLISECONDS = 20000
};

typedef struct call {
    char id[SIPCHECK_TAG_SIZE];
    packet invite;
} call;

static agent caller, callee;
static call calls[BATCH];

/* Loopback keeps the order, so each message's place tells what it must be. */
static void expect(const agent *self, const call *of, sipcheck_method method, unsigned status,
                   packet *received) {
    sipcheck_value call_id;
    sipcheck_value cseq;
    agent_require(agent_receive(self, received, PATIENCE_MILLISECONDS), "a message was lost");
    MUST(sipcheck_first_value(&received->message, SIPCHECK_HEADER_CALL_ID, &call_id));
    MUST(sipcheck_first_value(&received->message, SIPCHECK_HEADER_CSEQ, &cseq));
    agent_require(sipcheck_text_equal(call_id.text, (sipcheck_text){of->id, sizeof of->id}) &&
                      sipcheck_method_lookup(cseq.cseq.method) == method &&
                      received->message.status == status,
                  "a message was lost, or came out of its turn");
}

static void place_batch(uint64_t first, size_t count) {
    call *const end = calls + count;
    packet got;
    packet sent;
    for (call *each = calls; each < end; each++) {
        const sipcheck_request request =
            agent_invite(&caller, &callee, sipcheck_key_as_tag(first++, each->id));
        MUST(sipcheck_build_request(&request, INTO(&each->invite)));
        agent_send(&caller, &each->invite);
    }
    for (const call *each = calls; each < end; each++) {
        expect(&callee, each, SIPCHECK_METHOD_INVITE, 0, &got);
        agent_respond(&callee, &got, 200, &sent);
    }
    for (const call *each = calls; each < end; each++) {
        expect(&caller, each, SIPCHECK_METHOD_INVITE, 200, &got);
        for (uint32_t cseq = 1; cseq <= 2; cseq++) {
            const sipcheck_request request =
                agent_request(&caller, cseq == 1 ? "ACK" : "BYE", cseq);
            MUST(sipcheck_build_in_dialog(&request, &each->invite.message, &got.message,
                                          INTO(&sent)));
            agent_send(&caller, &sent);
        }
    }
    for (const call *each = calls; each < end; each++) {
        expect(&callee, each, SIPCHECK_METHOD_ACK, 0, &got);
        expect(&callee, each, SIPCHECK_METHOD_BYE, 0, &got);
        agent_respond(&callee, &got, 200, &sent);
    }
    for (const call *each = calls; each < end; each++) {
        expect(&caller, each, SIPCHECK_METHOD_BYE, 200, &got);
    }
}

int main(int argc, char **argv) {
    agent_require(argc == 3, "usage: soak PORT CALLS");
    const uint16_t port = (uint16_t)strtoul(argv[1], NULL, 10);
    const uint64_t total = strtoull(argv[2], NULL, 10);
    agent_open(&caller, "alice", port);
    agent_open(&callee, "bob", port);
    uint64_t done = 0;
    for (uint64_t tenth = 1; tenth <= 10; tenth++) {
        for (const uint64_t goal = total * tenth / 10; done < goal;) {
            const size_t count = goal - done < BATCH ? (size_t)(goal - done) : BATCH;
            place_batch(done, count);
            done += count;
        }
        printf("%llu\n", (unsigned long long)done);
        fflush(stdout);
    }
    return 0;
}
