/* RFC 7118's rules for one message, through sipcheck_validate. */
#include "frames.h"

#include <stdlib.h>
#include <string.h>

#define DIALOG                                                                                     \
    "From: <sip:a@example.com>;tag=1\r\nTo: <sip:b@example.com>;tag=2\r\nCall-ID: c\r\nCSeq: 1 "   \
    "OPTIONS\r\n"
#define VIA(transport) "Via: SIP/2.0/" transport " h.invalid;branch=z9hG4bK1\r\n"
#define REQUEST(uri, transport)                                                                    \
    "OPTIONS " uri " SIP/2.0\r\n" VIA(transport) "Max-Forwards: 70\r\n" DIALOG
#define PLAIN REQUEST("sip:b@example.com", "WS")
#define RESPONSE(transport) "SIP/2.0 200 OK\r\n" VIA(transport) DIALOG
#define TYPE "Content-Type: message/sipfrag\r\n"

static const struct {
    const char *message;
    const char *findings; /* Each as its rule and the bytes that it points at. */
} examples[] = {
    {PLAIN "\r\n", ""},
    {PLAIN TYPE "\r\nSIP/2.0 200 OK\r\n", ""},
    {"\r\n\r\n" PLAIN "Content-Length: 0\r\n\r\n\r\n\r\n", ""},
    {REQUEST("sip:b@example.com;transport=ws", "wss") VIA("UDP") "\r\n", ""},
    {RESPONSE("TCP") "\r\n", ""},
    {PLAIN "Contact: <sip:a@h.invalid;transport=ws>\r\n\r\n", ""},
    {PLAIN "Contact: <sip:a@example.com;gr=1>\r\n\r\n", ""},
    {PLAIN "Content-Length: 0\r\n\r\n" RESPONSE("WS") "\r\n",
     "websocket-second-message(SIP/2.0 200 OK)"},
    {RESPONSE("WS") "\r\n" PLAIN "\r\n",
     "content-type-missing()websocket-second-message(OPTIONS sip:b@example.com SIP/2.0)"},
    {PLAIN TYPE "Content-Length: 2\r\n\r\nabc", "websocket-trailing-bytes(c)"},
    {REQUEST("sip:b@example.com", "TLS") "\r\n", "websocket-via-transport(TLS)"},
    {REQUEST("sip:b@example.com;transport=WSS", "WSS") "\r\n", "websocket-uri-wss(WSS)"},
    {PLAIN "Route: <sip:p;lr>, <sip:q;lr;transport=wss>\r\n\r\n", "websocket-uri-wss(wss)"},
    {PLAIN "Contact: <sip:a@h.invalid>;transport=ws\r\n\r\n",
     "websocket-contact-transport(sip:a@h.invalid)"},
};

typedef struct notes {
    const char *message;
    byte_list words;
} notes;

static void note(void *context, const sipcheck_finding *finding) {
    notes *taken = context;
    list_print(&taken->words, "%s(%.*s)", finding->rule->name, (int)finding->size,
               taken->message + finding->offset);
}

static void finds_what_is_expected(void **state) {
    (void)state;
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.framing = SIPCHECK_FRAMING_WEBSOCKET;
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        guarded copy = guarded_copy(examples[i].message, strlen(examples[i].message), GUARD_AFTER);
        sipcheck_message message;
        sipcheck_slot slots[32];
        assert_int_equal(
            sipcheck_parse(&message, slots, COUNT_OF(slots), copy.data, copy.size, &options),
            SIPCHECK_OK);
        notes taken = {.message = copy.data};
        list_add(&taken.words, "", 0);
        sipcheck_validate(&message, note, &taken);
        assert_string_equal(taken.words.data, examples[i].findings);
        free(taken.words.data);
        guarded_free(&copy);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(finds_what_is_expected)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
