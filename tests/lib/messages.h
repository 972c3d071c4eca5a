/* Parsing and validating a message in one step, against an unreadable page. */
#ifndef TESTS_LIB_MESSAGES_H
#define TESTS_LIB_MESSAGES_H

#include "support/support.h"

#include <sipcheck/sipcheck.h>

/* The lines of a valid request and response, to build others from. */
#define VIA "Via: SIP/2.0/UDP a.example.com;branch=z9hG4bK1\r\n"
#define FROM "From: <sip:a@example.com>;tag=1\r\n"
#define TO "To: <sip:b@example.com>\r\n"
#define TO_TAGGED "To: <sip:b@example.com>;tag=2\r\n"
#define CALL_ID "Call-ID: c1\r\n"
#define HOPS "Max-Forwards: 70\r\n"
#define CONTACT "Contact: <sip:a@192.0.2.1>\r\n"
#define NO_BODY "Content-Length: 0\r\n\r\n"
#define REQUEST(method)                                                                            \
    method " sip:b@example.com SIP/2.0\r\n" VIA FROM TO CALL_ID HOPS "CSeq: 1 " method "\r\n"
#define RESPONSE(status, method)                                                                   \
    "SIP/2.0 " status " Text\r\n" VIA FROM TO_TAGGED CALL_ID "CSeq: 1 " method "\r\n"

typedef struct parsed {
    sipcheck_message message;
    sipcheck_result result;
    guarded input;
    sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
} parsed;

/* Both return one static object, which the next call replaces. `options` may be NULL. */
const parsed *parse_bytes(const char *data, size_t size, const sipcheck_options *options);
const sipcheck_message *parse_text(const char *text);

typedef struct findings {
    size_t errors;
    char rules[1024]; /* Each name, with '~' before a warning's, and spaces between. */
    char text[512];   /* Of the first finding, with its fix after " / ". */
    size_t offset;    /* Of the first finding. */
} findings;

/* A sipcheck_finding_handler, for a zeroed `findings`. */
void collect_finding(void *context, const sipcheck_finding *finding);
findings validate(const sipcheck_message *message);

#endif
