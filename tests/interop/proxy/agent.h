/* A user agent on a loopback UDP socket, made of the builders. Any failure ends the program. */
#ifndef TESTS_INTEROP_PROXY_AGENT_H
#define TESTS_INTEROP_PROXY_AGENT_H

#include <sipcheck/build.h>
#include <sipcheck/key.h>

#define TEXT(string) ((sipcheck_text){"" string, sizeof(string) - 1})
#define MUST(call) agent_require((call) == SIPCHECK_OK, #call)
void agent_require(bool holds, const char *what);

typedef struct packet {
    char bytes[4096];
    size_t size;
    sipcheck_slot slots[64];
    sipcheck_message message;
} packet;

/* The last arguments of a builder. */
#define INTO(to) (to)->bytes, sizeof(to)->bytes, &(to)->size

/* All that it sends goes to one proxy. Its texts are views into itself. */
typedef struct agent {
    int socket;
    sipcheck_text via, uri, contact;
    sipcheck_param invite_headers[3]; /* The last is spare. */
    char via_room[64], uri_room[64], contact_room[64], branch_room[SIPCHECK_BRANCH_SIZE];
    uint64_t branches;
} agent;

void agent_open(agent *self, const char *user, uint16_t proxy_port);

/* With a new branch. */
sipcheck_request agent_request(agent *self, const char *method, uint32_t cseq);
sipcheck_request agent_invite(agent *self, const agent *callee, sipcheck_text call_id);

/* Parses what was built, and sends it if validation finds no error or warning. */
void agent_send(const agent *self, packet *built);

/* Builds and sends the response. One that opens a dialog has a Contact, and a 200 an answer. */
void agent_respond(const agent *self, const packet *request, unsigned status, packet *response);

/* False if nothing comes in time. */
bool agent_receive(const agent *self, packet *received, int milliseconds);

#endif
