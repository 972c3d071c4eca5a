/* One message under the RUE profile, and the stages of its check. */
#ifndef SIPCHECK_JSON_RUE_RUE_H
#define SIPCHECK_JSON_RUE_RUE_H

#include "json/base/document.h"

#include <sipcheck/body.h>
#include <sipcheck/rue.h>

enum {
    MAX_NAMED_PARTS = 64,
    FACT_ROWS = 8192,
    FACTS_IN_ROW = 4
};

/* Each is remembered of one or two texts. */
typedef enum fact {
    FACT_DEVICE_ADDRESS,   /* A REGISTER came from there, */
    FACT_PROVIDER_ADDRESS, /* and went there. */
    FACT_DEVICE_SENT_BY,   /* The host and port in its Via, */
    FACT_DEVICE_CONTACT,   /* and in its Contact. */
    FACT_HAS_AGENT,        /* That device has sent a User-Agent, */
    FACT_AGENT,            /* and it was this one. */
    FACT_REFUSED_USER,     /* A 439 went to that user and host, */
    FACT_REFUSED_CALL,     /* with that Call-ID, */
    FACT_REFUSED_REQUEST,  /* and that CSeq. */
    /* The rest come with every call, and are kept apart so as not to crowd out the others. */
    FACT_DEVICE_REQUEST,   /* By Call-ID and branch. */
    FACT_PROVIDER_REQUEST, /* Likewise. */
    FACT_RE_INVITE         /* By Call-ID and CSeq. */
} fact;

/* The parts of a message that have a Content-ID. */
typedef struct named_parts {
    sipcheck_part parts[MAX_NAMED_PARTS];
    size_t count;
    bool may_hide_more;
} named_parts;

struct sipcheck_rue {
    named_parts named; /* Of the message at hand. */
    json_t *config;    /* NULL if there is none. */
    /* Hashes, the latest of each row first. */
    uint64_t facts[2][FACT_ROWS][FACTS_IN_ROW];
};

typedef struct rue_check {
    sipcheck_rue *rue;
    const sipcheck_message *message;
    sipcheck_rue_hop hop;
    sipcheck_reporter reporter;
    /* The first value of each. One that is missing or malformed has absent parts. */
    sipcheck_value via, from, to, call_id, cseq;
    sipcheck_uri request_uri;
    sipcheck_method method; /* Of a response, the one in its CSeq. */
    bool is_from_device;
    bool is_initial; /* A request outside a dialog. */
    bool is_emergency;
    bool has_whole_body;
    bool has_named_parts; /* They have been gathered. */
} rue_check;

void sipcheck_rue_remember(rue_check *c, fact kind, sipcheck_text a, sipcheck_text b);
bool sipcheck_rue_recall(const rue_check *c, fact kind, sipcheck_text a, sipcheck_text b);

/* Tells which side sent the message, and learns from it. */
bool sipcheck_rue_is_from_device(rue_check *c);

void sipcheck_rue_check_signalling(rue_check *c);
void sipcheck_rue_check_register(rue_check *c);
void sipcheck_rue_check_call(rue_check *c);
void sipcheck_rue_check_emergency(rue_check *c);
void sipcheck_rue_check_media(rue_check *c);
void sipcheck_rue_check_config(rue_check *c);

/* The form of section 5.4. `place` names the URI in a sentence. */
void sipcheck_rue_check_number(rue_check *c, const sipcheck_uri *uri, const char *place);

/* Whether the URI is the configuration's phone-number or user-name. False if there is none. */
bool sipcheck_rue_is_subscriber(const rue_check *c, const sipcheck_uri *uri);

/* Whether a header with the token view has that value, in any case. */
bool sipcheck_rue_lists(const rue_check *c, sipcheck_header_id id, const char *token);

/* Whether the part that a cid: URL names can be seen, or else is certain to be missing, in which
 * case `part` is empty. */
bool sipcheck_rue_follow_cid(rue_check *c, sipcheck_text url, sipcheck_part *part);

static inline bool rue_has(const rue_check *c, sipcheck_header_id id) {
    return sipcheck_header_find(c->message, id, 0) < c->message->header_count;
}

/* A finding about a header that is missing, or lacks a value. */
#define REPORT_MISSING(c, broken, id, how, ...)                                                    \
    sipcheck_report(                                                                               \
        &(c)->reporter,                                                                            \
        &(sipcheck_draft){                                                                         \
            .rule = (broken), .at = sipcheck_rue_place_of(c, id), .header = (id), .fix = (how)},   \
        __VA_ARGS__)

/* The header's first value, or the end of the headers. */
sipcheck_text sipcheck_rue_place_of(const rue_check *c, sipcheck_header_id id);

#endif
