/* Usage: calls PORT. Calls itself through a stateful proxy that asks for the password "secret". */
#include "interop/proxy/agent.h"

#include <sipcheck/digest.h>

#include <openssl/evp.h>
#include <stdio.h>
#include <stdlib.h>

static agent caller, callee;

static size_t hash(void *context, const char *algorithm, const sipcheck_text *pieces, size_t count,
                   uint8_t out[SIPCHECK_HASH_MAX_SIZE]) {
    (void)context;
    EVP_MD_CTX *state = EVP_MD_CTX_new();
    unsigned size = 0;
    agent_require(EVP_DigestInit(state, EVP_get_digestbyname(algorithm)), algorithm);
    for (size_t i = 0; i < count; i++) {
        EVP_DigestUpdate(state, pieces[i].data, pieces[i].size);
    }
    EVP_DigestFinal(state, out, &size);
    EVP_MD_CTX_free(state);
    return size;
}

/* The next message other than a 100 must be a request of `method`, or with a status its response.
 */
static void expect(const agent *self, const char *method, unsigned status, packet *received) {
    do {
        agent_require(agent_receive(self, received, 10000), method);
    } while (received->message.status == 100);
    sipcheck_value cseq;
    MUST(sipcheck_first_value(&received->message, SIPCHECK_HEADER_CSEQ, &cseq));
    if (received->message.status != status ||
        !sipcheck_text_equal(cseq.cseq.method, sipcheck_text_of(method))) {
        fprintf(stderr, "expected %u %s, but got\n%.*s\n", status, method, (int)received->size,
                received->bytes);
        exit(EXIT_FAILURE);
    }
}

/* Until the callee rings. `arrived` is the INVITE as the callee got it. */
static void ring(const char *call_id, packet *invite, packet *arrived) {
    packet got;
    packet sent;
    sipcheck_request request = agent_invite(&caller, &callee, sipcheck_text_of(call_id));
    MUST(sipcheck_build_request(&request, INTO(invite)));
    agent_send(&caller, invite);
    expect(&caller, "INVITE", 407, &got);
    MUST(sipcheck_build_ack(&invite->message, &got.message, INTO(&sent)));
    agent_send(&caller, &sent);

    char room[512];
    sipcheck_value challenge;
    sipcheck_digest_secret secret = SIPCHECK_DIGEST_SECRET_INIT;
    secret.hash = hash;
    secret.username = TEXT("alice");
    secret.password = TEXT("secret");
    request = agent_invite(&caller, &callee, request.call_id);
    sipcheck_param *const credentials = &caller.invite_headers[request.header_count++];
    *credentials = (sipcheck_param){TEXT("Proxy-Authorization"), {room, 0}};
    MUST(sipcheck_first_value(&got.message, SIPCHECK_HEADER_PROXY_AUTHENTICATE, &challenge));
    MUST(sipcheck_digest_credentials(&secret, &invite->message, &challenge, request.branch, 1, room,
                                     sizeof room, &credentials->value.size));
    request.cseq++;
    MUST(sipcheck_build_request(&request, INTO(invite)));
    agent_send(&caller, invite);
    expect(&callee, "INVITE", 0, arrived);
    agent_respond(&callee, arrived, 180, &sent);
    expect(&caller, "INVITE", 180, &got);
}

static void cancel_a_call(void) {
    packet invite;
    packet arrived;
    packet sent;
    packet got;
    ring("cancelled", &invite, &arrived);
    MUST(sipcheck_build_cancel(&invite.message, NULL, 0, INTO(&sent)));
    agent_send(&caller, &sent);
    expect(&caller, "CANCEL", 200, &got);
    expect(&callee, "CANCEL", 0, &got);
    agent_respond(&callee, &got, 200, &sent);
    agent_respond(&callee, &arrived, 487, &sent);
    expect(&callee, "ACK", 0, &got);
    /* The proxy repeats the 487 after half a second, and would again a second later. */
    expect(&caller, "INVITE", 487, &got);
    expect(&caller, "INVITE", 487, &got);
    MUST(sipcheck_build_ack(&invite.message, &got.message, INTO(&sent)));
    agent_send(&caller, &sent);
    agent_require(!agent_receive(&caller, &got, 1500), "the ACK must end the retransmissions");
}

static void complete_a_call(const char *call_id, agent *ender, const agent *other) {
    packet invite;
    packet arrived;
    packet answer;
    packet answered;
    packet sent;
    packet got;
    ring(call_id, &invite, &arrived);
    agent_respond(&callee, &arrived, 200, &answer);
    expect(&caller, "INVITE", 200, &answered);
    sipcheck_request request = agent_request(&caller, "ACK", 2);
    MUST(sipcheck_build_in_dialog(&request, &invite.message, &answered.message, INTO(&sent)));
    agent_send(&caller, &sent);
    expect(&callee, "ACK", 0, &got);

    request = agent_request(ender, "BYE", 3);
    MUST(sipcheck_build_in_dialog(&request, ender == &caller ? &invite.message : &answer.message,
                                  ender == &caller ? &answered.message : &arrived.message,
                                  INTO(&sent)));
    agent_send(ender, &sent);
    expect(other, "BYE", 0, &got);
    agent_respond(other, &got, 200, &sent);
    expect(ender, "BYE", 200, &got);
}

int main(int argc, char **argv) {
    agent_require(argc == 2, "usage: calls PORT");
    const uint16_t port = (uint16_t)strtoul(argv[1], NULL, 10);
    agent_open(&caller, "alice", port);
    agent_open(&callee, "bob", port);
    cancel_a_call();
    complete_a_call("ended-by-caller", &caller, &callee);
    complete_a_call("ended-by-callee", &callee, &caller);
    return 0;
}
