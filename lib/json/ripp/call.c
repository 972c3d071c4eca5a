/* The request that creates a call, and its response: the draft's "Initiating Calls". */
#include "body/entry.h"
#include "json/passport/passport.h"
#include "json/ripp/ripp.h"

#include <sipcheck/body.h>

enum {
    MAX_COOKIES = 10,
    MAX_COOKIE_SIZE = 5 * 1024
};

typedef struct head_check {
    const sipcheck_ripp_head *head;
    sipcheck_reporter reporter;
    sipcheck_finding_handler handler;
    void *context;
    size_t index; /* Of the field at hand. */
} head_check;

static void add_field(void *context, const sipcheck_finding *finding) {
    const head_check *c = context;
    sipcheck_finding placed = *finding;
    placed.header_index = c->index < c->head->count ? c->index : SIZE_MAX;
    if (c->handler != NULL) {
        c->handler(c->context, &placed);
    }
}

/* Takes up the first field of that name at or after `from`. Its value, or absent. */
static sipcheck_text seek(head_check *c, const char *name, size_t from) {
    for (c->index = from; c->index < c->head->count; c->index++) {
        const sipcheck_param *field = &c->head->fields[c->index];
        if (sipcheck_text_equal_nocase(field->name, sipcheck_text_of(name))) {
            const sipcheck_text value = field->value.data != NULL ? field->value : LITERAL("");
            c->reporter.input = value.data;
            return value;
        }
    }
    return (sipcheck_text){0};
}

static bool is_e164(sipcheck_text number) {
    uint64_t value = 0;
    take_prefix(&number, LITERAL("+"));
    return number.size <= 15 && read_decimal(number, &value) && number.data[0] != '0';
}

const char *sipcheck_ripp_target_fault(sipcheck_text target) {
    entry_parts parts;
    if (!sipcheck_entry_read(SIPCHECK_ENTRY_RIPP_TARGET, target, &parts, NULL)) {
        return "is not user@domain";
    }
    const sipcheck_text user = parts.web.user;
    if (sipcheck_text_equal_nocase(parts.web.domain, LITERAL("e164.arpa"))) {
        return is_e164(user) ? NULL : "is at e164.arpa, but has no E.164 number";
    }
    return user.data[0] == '+' && is_e164(user) ? "has an E.164 number, but is not at e164.arpa"
                                                : NULL;
}

static void check_target(head_check *c, sipcheck_text path, sipcheck_text query) {
    const sipcheck_rule *rule = entry_rule(SIPCHECK_ENTRY_RIPP_TARGET);
    size_t count = 0;
    while (query.data != NULL) {
        sipcheck_text value = take_until(&query, '&');
        if (!sipcheck_text_equal(take_until(&value, '='), LITERAL("target"))) {
            continue;
        }
        char target[MAX_TARGET_SIZE];
        size_t size = 0;
        const char *fault = "has a broken escape, or over 512 bytes";
        if (count++ > 0) {
            fault = "is the second";
        } else if (sipcheck_unescape(value, target, sizeof target, &size) == SIPCHECK_OK) {
            fault = sipcheck_ripp_target_fault((sipcheck_text){target, size});
        }
        if (fault != NULL) {
            REPORT(&c->reporter, rule, value, NULL, "the target '%.*s' %s",
                   SIPCHECK_PRINTF_ARGS(value), fault);
        }
    }
    if (count == 0) {
        REPORT(&c->reporter, rule, path, "add it, as in '?target=14085551212@e164.arpa'",
               "the request has no target parameter");
    }
}

static bool ends_in_calls(sipcheck_text path) {
    const sipcheck_text end = LITERAL("/calls");
    return path.size > end.size && memcmp(text_end(path) - end.size, end.data, end.size) == 0;
}

static void check_path(head_check *c) {
    const sipcheck_text whole = seek(c, ":path", 0);
    sipcheck_text query = whole;
    sipcheck_text path = whole.data != NULL ? take_until(&query, '?') : whole;
    if (whole.data != NULL && query.data == NULL) {
        query = whole;
        path = take_until(&query, '&');
        if (query.data != NULL) {
            REPORT(&c->reporter, RULE(RIPP_TARGET_QUERY), ((sipcheck_text){text_end(path), 1}),
                   "write '?'", "the parameters follow an '&'");
        }
    }
    if (!ends_in_calls(path)) {
        REPORT(&c->reporter, RULE(RIPP_REQUEST), path, NULL,
               "the path is '%.*s'; expected that of the trunk, and '/calls'",
               SIPCHECK_PRINTF_ARGS(path));
    }
    check_target(c, whole, query);
}

static void check_identity(head_check *c) {
    sipcheck_text value = seek(c, "identity", 0);
    if (value.data == NULL) {
        REPORT(&c->reporter, RULE(RIPP_IDENTITY), value, "sign the call, as RFC 8224 says",
               "the request has no Identity header");
    }
    for (; value.data != NULL; value = seek(c, "identity", c->index + 1)) {
        sipcheck_header header = {
            .id = SIPCHECK_HEADER_IDENTITY, .name = LITERAL("Identity"), .value = text_trim(value)};
        sipcheck_value identity;
        passport_token token;
        if (sipcheck_body_next_value(&header, &identity) != SIPCHECK_OK ||
            !sipcheck_find_param(&identity, "info", NULL)) {
            REPORT(&c->reporter, RULE(RIPP_IDENTITY), value, "send a PASSporT and ';info=<URI>'",
                   "the Identity does not have the form of RFC 8224");
            continue;
        }
        sipcheck_passport *passport = sipcheck_check_identity(&identity, &token, &c->reporter);
        if (token.segments[SEGMENT_HEADER].size == 0 && token.signature_size > 0) {
            REPORT(&c->reporter, RULE(RIPP_IDENTITY), value, "send the full form",
                   "the PASSporT is compact, and there is no From to rebuild it from");
        }
        sipcheck_passport_free(passport);
    }
}

static void check_no_body(head_check *c) {
    c->index = SIZE_MAX;
    if (c->head->has_body) {
        REPORT(&c->reporter, RULE(RIPP_BODY), (sipcheck_text){0}, "leave it out",
               "there is a body");
    }
}

static void begin(head_check *c, const sipcheck_ripp_head *head, sipcheck_finding_handler handler,
                  void *context) {
    *c = (head_check){head, {.handler = add_field, .context = c}, handler, context, SIZE_MAX};
}

size_t sipcheck_ripp_check_request(const sipcheck_ripp_head *request,
                                   sipcheck_finding_handler handler, void *context) {
    /* The draft writes P-Asserted-ID. */
    static const char *const forbidden[] = {"From", "Contact", "P-Asserted-Identity",
                                            "P-Asserted-ID"};
    head_check c;
    begin(&c, request, handler, context);
    sipcheck_text value = seek(&c, ":method", 0);
    if (!sipcheck_text_equal(value, LITERAL("POST"))) {
        REPORT(&c.reporter, RULE(RIPP_REQUEST), value, NULL, "the method is '%.*s'; expected POST",
               SIPCHECK_PRINTF_ARGS(value));
    }
    value = seek(&c, ":scheme", 0);
    if (value.data != NULL && !sipcheck_text_equal_nocase(value, LITERAL("https"))) {
        REPORT(&c.reporter, RULE(RIPP_REQUEST), value, NULL, "the scheme is '%.*s'; expected https",
               SIPCHECK_PRINTF_ARGS(value));
    }
    check_path(&c);
    value = seek(&c, "authorization", 0);
    sipcheck_text token = value;
    if (!take_prefix(&token, LITERAL("Bearer ")) || !sipcheck_ripp_is_token(text_trim(token))) {
        REPORT(&c.reporter, RULE(RIPP_AUTHORIZATION), value, "send 'Authorization: Bearer TOKEN'",
               "the request has no bearer token");
    }
    check_identity(&c);
    for (size_t i = 0; i < COUNT_OF(forbidden); i++) {
        value = seek(&c, forbidden[i], 0);
        if (value.data != NULL) {
            REPORT(&c.reporter, RULE(RIPP_CALLER_ID), value, "name the caller in Identity alone",
                   "the request has a %s header", forbidden[i]);
        }
    }
    check_no_body(&c);
    return c.reporter.errors;
}

static void check_cookies(head_check *c) {
    size_t count = 0;
    for (sipcheck_text cookie = seek(c, "set-cookie", 0); cookie.data != NULL;
         cookie = seek(c, "set-cookie", c->index + 1)) {
        if (++count == MAX_COOKIES + 1) {
            REPORT(&c->reporter, RULE(RIPP_COOKIE), cookie, NULL,
                   "the response sets more than the 10 cookies that a client must keep");
        }
        if (cookie.size > MAX_COOKIE_SIZE) {
            REPORT(&c->reporter, RULE(RIPP_COOKIE), cookie, NULL,
                   "the cookie has %zu bytes; expected up to 5120", cookie.size);
        }
    }
}

size_t sipcheck_ripp_check_response(const sipcheck_ripp_head *response,
                                    sipcheck_finding_handler handler, void *context) {
    head_check c;
    begin(&c, response, handler, context);
    sipcheck_text value = seek(&c, ":status", 0);
    uint64_t status = 0;
    const bool is_status = read_decimal(value, &status) && status >= 100 && status < 600;
    /* The draft does not say how a call is refused. */
    if (is_status && status / 100 != 2) {
        return 0;
    }
    if (status != 201) {
        REPORT(&c.reporter, RULE(RIPP_STATUS), value, NULL, "the status is '%.*s'; expected 201",
               SIPCHECK_PRINTF_ARGS(value));
    }
    value = seek(&c, "location", 0);
    if (value.data == NULL) {
        REPORT(&c.reporter, RULE(RIPP_LOCATION), value, "send the call URI in it",
               "the response has no Location");
    } else {
        sipcheck_ripp_read_call_uri(value, &(https_uri){0}, &c.reporter);
        value = seek(&c, "location", c.index + 1);
    }
    if (value.data != NULL) {
        REPORT(&c.reporter, RULE(RIPP_LOCATION), value, "send it once", "Location is repeated");
    }
    check_cookies(&c);
    check_no_body(&c);
    return c.reporter.errors;
}
