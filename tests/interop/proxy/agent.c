#include "interop/proxy/agent.h"

#include <sipcheck/edit.h>

#include <netinet/in.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>

#define SDP                                                                                        \
    TEXT("v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"               \
         "m=audio 4000 RTP/AVP 0\r\n")

void agent_require(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "failed: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

void agent_open(agent *self, const char *user, uint16_t proxy_port) {
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons(proxy_port),
                                  .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    *self = (agent){.socket = socket(AF_INET, SOCK_DGRAM, 0),
                    .via.data = self->via_room,
                    .contact.data = self->contact_room,
                    .uri.data = self->uri_room};
    agent_require(self->socket >= 0 &&
                      connect(self->socket, (const struct sockaddr *)&address, size) == 0 &&
                      getsockname(self->socket, (struct sockaddr *)&address, &size) == 0,
                  "opening a socket");
    const sipcheck_uri own = {.scheme = SIPCHECK_SCHEME_SIP,
                              .user = sipcheck_text_of(user),
                              .host = TEXT("127.0.0.1"),
                              .port.value = ntohs(address.sin_port)};
    const sipcheck_value via = {
        .via = {.transport = TEXT("UDP"), .host = own.host, .port = own.port}};
    const sipcheck_value contact = {.address.uri = own};
    MUST(sipcheck_build_value(SIPCHECK_HEADER_VIA, &via, self->via_room, sizeof self->via_room,
                              &self->via.size));
    MUST(sipcheck_build_value(SIPCHECK_HEADER_CONTACT, &contact, self->contact_room,
                              sizeof self->contact_room, &self->contact.size));
    MUST(sipcheck_build_uri(&own, self->uri_room, sizeof self->uri_room, &self->uri.size));
    self->invite_headers[0] = (sipcheck_param){TEXT("Contact"), self->contact};
    self->invite_headers[1] = (sipcheck_param){TEXT("Content-Type"), TEXT("application/sdp")};
}

sipcheck_request agent_request(agent *self, const char *method, uint32_t cseq) {
    sipcheck_request request = SIPCHECK_REQUEST_INIT;
    request.method = sipcheck_text_of(method);
    request.cseq = cseq;
    request.via = self->via;
    request.branch = sipcheck_key_as_branch(++self->branches, self->branch_room);
    return request;
}

sipcheck_request agent_invite(agent *self, const agent *callee, sipcheck_text call_id) {
    sipcheck_request request = agent_request(self, "INVITE", 1);
    request.uri = callee->uri;
    request.from = TEXT("<sip:alice@example.invalid>");
    request.tag = TEXT("caller");
    request.to = TEXT("<sip:bob@example.invalid>");
    request.call_id = call_id;
    request.headers = self->invite_headers;
    request.header_count = 2;
    request.body = SDP;
    return request;
}

static void stop_at_finding(void *context, const sipcheck_finding *finding) {
    const packet *faulty = context;
    if (finding->rule->severity != SIPCHECK_SEVERITY_NOTE) {
        fprintf(stderr, "%s, in\n%.*s\n", finding->text, (int)faulty->size, faulty->bytes);
        exit(EXIT_FAILURE);
    }
}

static void parse(packet *p) {
    MUST(sipcheck_parse(&p->message, p->slots, sizeof p->slots / sizeof p->slots[0], p->bytes,
                        p->size, NULL));
    sipcheck_validate(&p->message, stop_at_finding, p);
}

void agent_send(const agent *self, packet *built) {
    parse(built);
    agent_require(send(self->socket, built->bytes, built->size, 0) > 0, "sending");
}

void agent_respond(const agent *self, const packet *request, unsigned status, packet *response) {
    const size_t end = request->message.header_count;
    const bool is_invite = request->message.method == SIPCHECK_METHOD_INVITE;
    char room[1024];
    sipcheck_edits edits;
    sipcheck_edit_init(&edits, &request->message, room, sizeof room);
    MUST(sipcheck_edit_respond(&edits, status, (sipcheck_text){0}, TEXT("callee")));
    if (is_invite && status < 300) {
        MUST(sipcheck_edit_insert_header(&edits, end, "Contact", self->contact));
    }
    if (is_invite && status == 200) {
        MUST(sipcheck_edit_insert_header(&edits, end, "Content-Type", TEXT("application/sdp")));
        MUST(sipcheck_edit_set_body(&edits, SDP));
    }
    MUST(sipcheck_edit_write(&edits, INTO(response)));
    agent_send(self, response);
}

bool agent_receive(const agent *self, packet *received, int milliseconds) {
    ssize_t size = recv(self->socket, received->bytes, sizeof received->bytes, MSG_DONTWAIT);
    if (size < 0 && poll(&(struct pollfd){self->socket, POLLIN, 0}, 1, milliseconds) == 1) {
        size = recv(self->socket, received->bytes, sizeof received->bytes, MSG_DONTWAIT);
    }
    if (size > 0) {
        received->size = (size_t)size;
        parse(received);
    }
    return size > 0;
}
