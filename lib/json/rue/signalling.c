/* What RFC 9248 asks of any message, and of a registration: sections 4, 5 and 5.1. */
#include "json/base/number.h"
#include "json/rue/rue.h"

static const sipcheck_text nothing = {0};

static void check_transport(rue_check *c) {
    const sipcheck_text transport = c->via.via.transport;
    if (transport.data == NULL) {
        return;
    }
    if (!has_prefix(transport, LITERAL("TLS")) &&
        !sipcheck_text_equal_nocase(transport, LITERAL("WSS"))) {
        REPORT(&c->reporter, RULE(RUE_TLS), transport, "connect with TLS",
               "the transport is %.*s; the RUE profile requires TLS",
               SIPCHECK_PRINTF_ARGS(transport));
    } else if (c->hop.is_cleartext) {
        REPORT(&c->reporter, RULE(RUE_CLEARTEXT), transport, NULL,
               "Via names %.*s, but the message was captured outside TLS",
               SIPCHECK_PRINTF_ARGS(transport));
    }
}

static bool has_digit(sipcheck_text text) {
    for (size_t i = 0; i < text.size; i++) {
        if (ascii_is_digit(text.data[i])) {
            return true;
        }
    }
    return false;
}

static void check_product(rue_check *c) {
    const bool is_request = c->message->is_request;
    const sipcheck_header_id id = is_request ? SIPCHECK_HEADER_USER_AGENT : SIPCHECK_HEADER_SERVER;
    const sipcheck_rule *rule = is_request ? RULE(RUE_USER_AGENT) : RULE(RUE_SERVER);
    const char *name = sipcheck_header_describe(id)->name;
    const sipcheck_text product = sipcheck_rue_place_of(c, id);
    /* Where there are no addresses, the subscriber stands for the device. */
    const sipcheck_text user = (is_request ? &c->from : &c->to)->address.uri.user;
    const sipcheck_text device = c->hop.source.data != NULL ? c->hop.source : user;
    if (!has_digit(product)) {
        REPORT_MISSING(c, rule, id, "name the application, platform and version",
                       rue_has(c, id) ? "the device's %s has no version"
                                      : "the device sends no %s header",
                       name);
    } else if (is_request) {
        sipcheck_rue_remember(c, FACT_HAS_AGENT, device, nothing);
        sipcheck_rue_remember(c, FACT_AGENT, device, product);
    } else if (sipcheck_rue_recall(c, FACT_HAS_AGENT, device, nothing) &&
               !sipcheck_rue_recall(c, FACT_AGENT, device, product)) {
        REPORT(&c->reporter, rule, product, "send the same in both",
               "the device's Server differs from its User-Agent");
    }
}

static void check_allow(rue_check *c) {
    static const char *const methods[] = {"UPDATE", "REFER", "INFO"};
    for (size_t i = 0; i < COUNT_OF(methods) && rue_has(c, SIPCHECK_HEADER_ALLOW); i++) {
        if (!sipcheck_rue_lists(c, SIPCHECK_HEADER_ALLOW, methods[i])) {
            REPORT_MISSING(c, RULE(RUE_ALLOW), SIPCHECK_HEADER_ALLOW, NULL,
                           "Allow lacks %s, which the device must support", methods[i]);
        }
    }
}

void sipcheck_rue_check_signalling(rue_check *c) {
    check_transport(c);
    if (c->is_from_device) {
        check_product(c);
        check_allow(c);
    }
}

/* RFC 5626 section 4.2.1. */
static void require_outbound(rue_check *c, const sipcheck_value *contact) {
    static const char *const params[] = {"+sip.instance", "reg-id"};
    for (size_t i = 0; i < COUNT_OF(params); i++) {
        if (!sipcheck_find_param(contact, params[i], NULL)) {
            REPORT(&c->reporter, RULE(RUE_REGISTER_OUTBOUND), contact->text,
                   "register as RFC 5626 section 4.2.1 says", "the Contact has no %s parameter",
                   params[i]);
        }
    }
    if (!sipcheck_rue_lists(c, SIPCHECK_HEADER_SUPPORTED, "outbound")) {
        REPORT_MISSING(c, RULE(RUE_REGISTER_OUTBOUND), SIPCHECK_HEADER_SUPPORTED,
                       "send 'Supported: outbound, path'",
                       "the REGISTER does not support 'outbound'");
    }
    if (!sipcheck_rue_lists(c, SIPCHECK_HEADER_SUPPORTED, "path")) {
        REPORT_MISSING(c, RULE(RUE_REGISTER_PATH), SIPCHECK_HEADER_SUPPORTED,
                       "send 'Supported: outbound, path'", "the REGISTER does not support 'path'");
    }
}

/* The binding for this flow has the reg-id; other Contacts may remove older ones. */
static void check_outbound(rue_check *c) {
    const sipcheck_uri *user = &c->to.address.uri;
    sipcheck_cursor cursor = sipcheck_values(c->message, SIPCHECK_HEADER_CONTACT);
    sipcheck_value contact = {0};
    sipcheck_param reg_id;
    bool has_reg_id = false;
    for (sipcheck_value next; !has_reg_id && sipcheck_next_value(&cursor, &next) == SIPCHECK_OK;) {
        has_reg_id = sipcheck_find_param(&next, "reg-id", &reg_id);
        contact = has_reg_id || contact.text.data == NULL ? next : contact;
    }
    if (contact.text.data == NULL || contact.address.is_star) {
        return;
    }
    if (has_reg_id && sipcheck_rue_recall(c, FACT_REFUSED_CALL, c->call_id.text, nothing) &&
        !sipcheck_rue_recall(c, FACT_REFUSED_REQUEST, c->call_id.text, c->cseq.cseq.number.text)) {
        REPORT(&c->reporter, RULE(RUE_REGISTER_439), reg_id.name, "leave out reg-id",
               "this registration was refused with 439, but still uses outbound");
    } else if (has_reg_id || !sipcheck_rue_recall(c, FACT_REFUSED_USER, user->host, user->user)) {
        require_outbound(c, &contact);
    }
}

void sipcheck_rue_check_register(rue_check *c) {
    const sipcheck_uri *to = &c->to.address.uri;
    const sipcheck_uri *from = &c->from.address.uri;
    if (c->message->status == 439) {
        sipcheck_rue_remember(c, FACT_REFUSED_USER, to->host, to->user);
        sipcheck_rue_remember(c, FACT_REFUSED_CALL, c->call_id.text, nothing);
        sipcheck_rue_remember(c, FACT_REFUSED_REQUEST, c->call_id.text, c->cseq.cseq.number.text);
    }
    if (!c->message->is_request || !c->is_from_device || to->text.data == NULL) {
        return;
    }
    if (from->text.data != NULL && !sipcheck_uri_equal(to, from)) {
        REPORT(&c->reporter, RULE(RUE_REGISTER_IDENTICAL), from->text, "send the same URI in both",
               "the REGISTER is from '%.*s', but to '%.*s'", SIPCHECK_PRINTF_ARGS(from->text),
               SIPCHECK_PRINTF_ARGS(to->text));
    }
    if (c->rue->config == NULL && c->request_uri.host.data != NULL && to->host.data != NULL &&
        !sipcheck_text_equal_nocase(c->request_uri.host, to->host)) {
        REPORT(&c->reporter, RULE(RUE_REGISTER_DOMAIN), c->request_uri.host,
               "use the provider's domain in both, and name a proxy in Route",
               "the REGISTER goes to '%.*s', but for a user at '%.*s'",
               SIPCHECK_PRINTF_ARGS(c->request_uri.host), SIPCHECK_PRINTF_ARGS(to->host));
    }
    sipcheck_rue_check_number(c, to, "To");
    check_outbound(c);
}
