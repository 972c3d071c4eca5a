/* How the device places and takes a call: RFC 9248 sections 5.2.1 to 5.2.3, and 5.4. */
#include "body/entry.h"
#include "json/base/number.h"
#include "json/rue/rue.h"

enum {
    MIN_RINGING_SECONDS = 180
};

/* Only what the text shows: no name is looked up. */
static bool is_private_host(sipcheck_text host) {
    static const struct {
        uint8_t first, least, most;
    } networks[] = {{10, 0, 255},   {127, 0, 255},   {172, 16, 31},
                    {100, 64, 127}, {169, 254, 254}, {192, 168, 168}};
    static const char *const starts[] = {"[fe80:", "[fc", "[fd", "[::1]"};
    sipcheck_text rest = host;
    uint64_t first = 0;
    uint64_t second = 0;
    const bool is_ipv4 = ascii_is_digit(text_end(host)[-1]) &&
                         read_decimal(take_until(&rest, '.'), &first) && rest.data != NULL &&
                         read_decimal(take_until(&rest, '.'), &second);
    bool is_private = sipcheck_text_equal_nocase(host, LITERAL("localhost"));
    for (size_t i = 0; i < COUNT_OF(networks) && is_ipv4; i++) {
        is_private |=
            first == networks[i].first && second >= networks[i].least && second <= networks[i].most;
    }
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        is_private |= has_prefix(host, sipcheck_text_of(starts[i]));
    }
    return is_private;
}

/* A URI that the provider gave out stands as it is (section 5.2.1), and a user-name may be digits.
 */
static bool may_be_a_name(const rue_check *c, const sipcheck_uri *uri,
                          const dialled_number *number) {
    const json_t *config = c->rue->config;
    if (config == NULL) {
        return c->method == SIPCHECK_METHOD_REGISTER && !number->is_global;
    }
    return sipcheck_text_equal(uri->user, string_at(config, "user-name")) ||
           sipcheck_text_equal(uri->text, string_at(config, "videomail"));
}

static void check_global_number(rue_check *c, const sipcheck_uri *uri, const char *place) {
    dialled_number number;
    if (sipcheck_read_dialled(uri->user, &number) && number.is_global && number.has_separators) {
        REPORT(&c->reporter, RULE(RUE_NUMBER_SEPARATOR), uri->user, "keep only '+' and the digits",
               "the number '%.*s' in %s has visual separators", SIPCHECK_PRINTF_ARGS(uri->user),
               place);
    } else if (!entry_matches(SIPCHECK_ENTRY_RUE_NUMBER, uri->user)) {
        REPORT(&c->reporter, entry_rule(SIPCHECK_ENTRY_RUE_NUMBER),
               uri->user.data != NULL ? uri->user : uri->text,
               "write '+' and up to 15 digits, or else use user=dialstring",
               "%s has user=phone, but '%.*s' is no global number", place,
               SIPCHECK_PRINTF_ARGS(uri->user));
    }
}

void sipcheck_rue_check_number(rue_check *c, const sipcheck_uri *uri, const char *place) {
    dialled_number number;
    if (uri->scheme == SIPCHECK_SCHEME_OTHER) {
        return;
    }
    if (uri->scheme == SIPCHECK_SCHEME_TEL) {
        REPORT(&c->reporter, RULE(RUE_NUMBER_FORM), uri->text,
               "write it as in sip:+15551234567@example.net;user=phone", "%s is a tel URI", place);
        return;
    }
    if (sipcheck_user_is(uri, "phone")) {
        check_global_number(c, uri, place);
    } else if (sipcheck_user_is(uri, "dialstring")) {
        if (!entry_matches(SIPCHECK_ENTRY_RUE_DIALSTRING, uri->user)) {
            REPORT(&c->reporter, entry_rule(SIPCHECK_ENTRY_RUE_DIALSTRING),
                   uri->user.data != NULL ? uri->user : uri->text,
                   "use user=phone for a number with '+'",
                   "%s has user=dialstring, but '%.*s' is no dial string", place,
                   SIPCHECK_PRINTF_ARGS(uri->user));
        }
    } else if (sipcheck_read_dialled(uri->user, &number) && !may_be_a_name(c, uri, &number)) {
        REPORT(&c->reporter, RULE(RUE_NUMBER_FORM), uri->user,
               number.is_global ? "add ';user=phone'"
                                : "write it with '+' and ';user=phone', or add ';user=dialstring'",
               "the number '%.*s' in %s is not marked as one", SIPCHECK_PRINTF_ARGS(uri->user),
               place);
    }
    if (uri->host.size > 0 && is_private_host(uri->host)) {
        REPORT(&c->reporter, RULE(RUE_DOMAIN_ROUTABLE), uri->host, "use the provider's domain",
               "the host '%.*s' in %s is not globally routable", SIPCHECK_PRINTF_ARGS(uri->host),
               place);
    }
}

static void check_anonymous(rue_check *c) {
    const sipcheck_address *from = &c->from.address;
    const sipcheck_text name = unwrapped(from->display_name, '"', '"');
    const char *fix = "send \"Anonymous\" <sip:anonymous@anonymous.invalid>";
    if (!sipcheck_text_equal_nocase(from->uri.host, LITERAL("anonymous.invalid"))) {
        REPORT(&c->reporter, RULE(RUE_ANONYMOUS_FROM), from->uri.text, fix,
               "the anonymous From reveals the domain '%.*s'",
               SIPCHECK_PRINTF_ARGS(from->uri.host));
    } else if (name.size > 0 && !sipcheck_text_equal_nocase(name, LITERAL("Anonymous"))) {
        REPORT(&c->reporter, RULE(RUE_ANONYMOUS_FROM), name, fix,
               "the anonymous From reveals the name '%.*s'", SIPCHECK_PRINTF_ARGS(name));
    }
    if (!rue_has(c, SIPCHECK_HEADER_PRIVACY) ||
        sipcheck_rue_lists(c, SIPCHECK_HEADER_PRIVACY, "none")) {
        REPORT_MISSING(c, RULE(RUE_ANONYMOUS_PRIVACY), SIPCHECK_HEADER_PRIVACY,
                       "send 'Privacy: id'",
                       "the anonymous call does not ask the provider for privacy");
    }
}

static void check_caller(rue_check *c) {
    const sipcheck_uri *from = &c->from.address.uri;
    dialled_number number;
    if (sipcheck_user_is(from, "phone") || from->scheme == SIPCHECK_SCHEME_TEL ||
        (sipcheck_read_dialled(from->user, &number) && number.is_global)) {
        sipcheck_rue_check_number(c, from, "From");
    } else if (from->text.data != NULL) {
        REPORT(&c->reporter, RULE(RUE_FROM_NUMBER), from->text,
               "write it as in sip:+15551234567@example.net;user=phone",
               "the call is from '%.*s', not from the subscriber's number",
               SIPCHECK_PRINTF_ARGS(from->text));
    }
}

static bool contains(sipcheck_text text, sipcheck_text part) {
    for (size_t i = 0; i + part.size <= text.size; i++) {
        if (memcmp(text.data + i, part.data, part.size) == 0) {
            return true;
        }
    }
    return false;
}

/* The XML is not parsed: its type and its namespace tell an xCard from a vCard or a jCard. */
static void check_xcard(rue_check *c, sipcheck_text url) {
    sipcheck_part part;
    if (sipcheck_rue_follow_cid(c, url, &part) &&
        (!sipcheck_part_is(&part, "application/vcard+xml") ||
         (part.encoding.data == NULL &&
          !contains(part.content, LITERAL("urn:ietf:params:xml:ns:vcard-4.0"))))) {
        REPORT(&c->reporter, RULE(RUE_OWNER_XCARD), url,
               "send application/vcard+xml, in the namespace urn:ietf:params:xml:ns:vcard-4.0",
               "rue-owner names '%.*s', which is no xCard in the body", SIPCHECK_PRINTF_ARGS(url));
    }
}

static void check_owner(rue_check *c) {
    sipcheck_cursor cursor = sipcheck_values(c->message, SIPCHECK_HEADER_CALL_INFO);
    sipcheck_value info;
    sipcheck_param purpose;
    while (sipcheck_next_value(&cursor, &info) != SIPCHECK_END) {
        const sipcheck_text url = info.address.uri.text;
        if (!sipcheck_find_param(&info, "purpose", &purpose) ||
            !sipcheck_text_equal_nocase(purpose.value, LITERAL("rue-owner"))) {
            continue;
        }
        if (has_prefix(url, LITERAL("cid:"))) {
            check_xcard(c, url);
        } else if (!has_prefix(url, LITERAL("https:"))) {
            REPORT(&c->reporter, RULE(RUE_OWNER), url, NULL,
                   "rue-owner is '%.*s'; expected an https: or cid: URL",
                   SIPCHECK_PRINTF_ARGS(url));
        }
        return;
    }
    REPORT_MISSING(c, RULE(RUE_OWNER), SIPCHECK_HEADER_CALL_INFO,
                   "add a Call-Info with ';purpose=rue-owner'",
                   "the device does not identify its owner");
}

static void check_origination(rue_check *c) {
    const sipcheck_uri *to = &c->to.address.uri;
    sipcheck_rue_check_number(c, &c->request_uri, "the Request-URI");
    sipcheck_rue_check_number(c, to, "To");
    if (sipcheck_user_is(to, "phone") && sipcheck_user_is(&c->request_uri, "phone") &&
        !sipcheck_text_equal_nocase(to->host, c->request_uri.host)) {
        REPORT(&c->reporter, RULE(RUE_TARGET_DOMAIN), to->text, NULL,
               "To is at '%.*s', but the Request-URI at '%.*s'", SIPCHECK_PRINTF_ARGS(to->host),
               SIPCHECK_PRINTF_ARGS(c->request_uri.host));
    }
    if (sipcheck_is_anonymous(&c->from.address.uri)) {
        check_anonymous(c);
    } else {
        check_caller(c);
        check_owner(c);
    }
    sipcheck_value expires;
    if (sipcheck_first_value(c->message, SIPCHECK_HEADER_EXPIRES, &expires) == SIPCHECK_OK &&
        expires.number.value < MIN_RINGING_SECONDS) {
        REPORT(&c->reporter, RULE(RUE_INVITE_EXPIRES), expires.text, "leave Expires out",
               "the INVITE expires after %u seconds; expected at least 180", expires.number.value);
    }
}

void sipcheck_rue_check_call(rue_check *c) {
    const sipcheck_text number = c->cseq.cseq.number.text;
    if (c->message->is_request && !c->is_initial) {
        sipcheck_rue_remember(c, FACT_RE_INVITE, c->call_id.text, number);
    } else if (c->is_from_device && c->is_initial) {
        check_origination(c);
    } else if (c->is_from_device && c->message->status == 200 &&
               !sipcheck_rue_recall(c, FACT_RE_INVITE, c->call_id.text, number)) {
        check_owner(c);
    }
}
