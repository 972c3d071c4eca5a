/* The device's messages against its RueConfig: RFC 9248 sections 5.1 and 5.2. */
#include "json/base/number.h"
#include "json/rue/rue.h"

enum {
    MAX_COMPARED_TEXT = 256
};

static sipcheck_text setting(const rue_check *c, const char *name) {
    return string_at(c->rue->config, name);
}

/* The domain may come with a port. */
static sipcheck_text provider_host(const rue_check *c) {
    sipcheck_text domain = setting(c, "provider-domain");
    return take_until(&domain, ':');
}

static bool is_own_number(const rue_check *c, sipcheck_text user) {
    dialled_number own;
    dialled_number sent;
    return sipcheck_read_dialled(setting(c, "phone-number"), &own) &&
           sipcheck_read_dialled(user, &sent) && sipcheck_text_equal(keys_of(&own), keys_of(&sent));
}

typedef sipcheck_result decoder(sipcheck_text text, char *out, size_t capacity, size_t *size);

static bool decodes_to(decoder *decode, sipcheck_text text, sipcheck_text wanted) {
    char decoded[MAX_COMPARED_TEXT];
    size_t size = 0;
    return text.data != NULL && decode(text, decoded, sizeof decoded, &size) == SIPCHECK_OK &&
           sipcheck_text_equal((sipcheck_text){decoded, size}, wanted);
}

bool sipcheck_rue_is_subscriber(const rue_check *c, const sipcheck_uri *uri) {
    return c->rue->config != NULL &&
           (is_own_number(c, uri->user) ||
            decodes_to(sipcheck_unescape, uri->user, setting(c, "user-name")));
}

static void require_domain(rue_check *c, const sipcheck_uri *uri, const char *place) {
    if (uri->host.data != NULL && !sipcheck_text_equal_nocase(uri->host, provider_host(c))) {
        REPORT(&c->reporter, RULE(RUE_CONFIG_DOMAIN), uri->host, NULL,
               "%s is at '%.*s', but the provider-domain is '%.*s'", place,
               SIPCHECK_PRINTF_ARGS(uri->host), SIPCHECK_PRINTF_ARGS(provider_host(c)));
    }
}

/* `name` is the setting that the user part must be. */
static void require_identity(rue_check *c, const sipcheck_uri *uri, const char *place,
                             const char *name) {
    const bool is_right = strcmp(name, "phone-number") == 0
                              ? is_own_number(c, uri->user)
                              : decodes_to(sipcheck_unescape, uri->user, setting(c, name));
    if (!is_right && uri->text.data != NULL) {
        REPORT(&c->reporter, RULE(RUE_CONFIG_NUMBER), uri->text, NULL,
               "%s has '%.*s', but the %s is '%.*s'", place, SIPCHECK_PRINTF_ARGS(uri->user), name,
               SIPCHECK_PRINTF_ARGS(setting(c, name)));
    }
    require_domain(c, uri, place);
}

static const char *account_setting(const rue_check *c) {
    return setting(c, "user-name").data != NULL ? "user-name" : "phone-number";
}

static void check_username(rue_check *c) {
    const sipcheck_text wanted = setting(c, account_setting(c));
    sipcheck_value credentials;
    sipcheck_first_value(c->message, SIPCHECK_HEADER_AUTHORIZATION, &credentials);
    const sipcheck_text sent = credentials.auth.username;
    if (sent.data != NULL && !decodes_to(sipcheck_unquote, sent, wanted) &&
        !sipcheck_find_param(&credentials, "userhash", NULL)) {
        REPORT(&c->reporter, RULE(RUE_CONFIG_USERNAME), sent, NULL,
               "the digest username is %.*s, but the %s is '%.*s'", SIPCHECK_PRINTF_ARGS(sent),
               account_setting(c), SIPCHECK_PRINTF_ARGS(wanted));
    }
}

static const json_t *proxies_of(const rue_check *c) {
    return json_object_get(c->rue->config, "outbound-proxies");
}

static bool is_proxy(const rue_check *c, sipcheck_text host) {
    for (size_t i = 0; i < json_array_size(proxies_of(c)); i++) {
        sipcheck_uri proxy;
        sipcheck_uri_parse(string_of(json_array_get(proxies_of(c), i)), &proxy);
        if (sipcheck_text_equal_nocase(proxy.host, host)) {
            return true;
        }
    }
    return false;
}

static void check_route(rue_check *c) {
    sipcheck_value route;
    const sipcheck_result result = sipcheck_first_value(c->message, SIPCHECK_HEADER_ROUTE, &route);
    /* The Route of an emergency call leads to the answering point. */
    if (json_array_size(proxies_of(c)) == 0 || c->is_emergency) {
        return;
    }
    if (result == SIPCHECK_END) {
        REPORT_MISSING(c, RULE(RUE_CONFIG_ROUTE), SIPCHECK_HEADER_ROUTE, "add one, with ';lr'",
                       "no Route names one of the outbound-proxies");
    } else if (result == SIPCHECK_OK && !is_proxy(c, route.address.uri.host)) {
        REPORT(&c->reporter, RULE(RUE_CONFIG_PROXY), route.address.uri.text, NULL,
               "the first Route is '%.*s', which is none of the outbound-proxies",
               SIPCHECK_PRINTF_ARGS(route.address.uri.text));
    }
}

static void check_registration(rue_check *c) {
    require_domain(c, &c->request_uri, "the Request-URI");
    require_identity(c, &c->to.address.uri, "To", account_setting(c));
    check_username(c);
    check_route(c);
    if (rue_has(c, SIPCHECK_HEADER_GEOLOCATION) &&
        !json_is_true(json_object_get(c->rue->config, "sendLocationWithRegistration"))) {
        REPORT_MISSING(c, RULE(RUE_CONFIG_LOCATION), SIPCHECK_HEADER_GEOLOCATION, "leave it out",
                       "the REGISTER has a Geolocation, which the configuration does not ask for");
    }
}

static void check_outgoing_call(rue_check *c) {
    const sipcheck_address *from = &c->from.address;
    const sipcheck_text name = setting(c, "display-name");
    check_route(c);
    if (sipcheck_is_anonymous(&from->uri) || from->uri.text.data == NULL) {
        return;
    }
    require_identity(c, &from->uri, "From", "phone-number");
    if (name.size > 0 && !decodes_to(sipcheck_unquote, from->display_name, name)) {
        REPORT(&c->reporter, RULE(RUE_CONFIG_DISPLAY_NAME), c->from.text, NULL,
               "From lacks the display-name '%.*s'", SIPCHECK_PRINTF_ARGS(name));
    }
}

static bool is_within(sipcheck_text host, sipcheck_text domain) {
    while (host.data != NULL && !sipcheck_text_equal_nocase(host, domain)) {
        take_until(&host, '.');
    }
    return host.data != NULL;
}

/* An address in Via, or a name in the provider's domain, may be one of the proxies. */
static void check_incoming_call(rue_check *c) {
    const sipcheck_text host = c->via.via.host;
    if (host.size > 0 && host.data[0] != '[' && !ascii_is_digit(text_end(host)[-1]) &&
        json_array_size(proxies_of(c)) > 0 && sipcheck_rue_is_subscriber(c, &c->to.address.uri) &&
        !is_proxy(c, host) && !is_within(host, provider_host(c))) {
        REPORT(&c->reporter, RULE(RUE_CONFIG_INCOMING), host, "refuse the call",
               "the device accepts a call from '%.*s', which its configuration does not mention",
               SIPCHECK_PRINTF_ARGS(host));
    }
}

void sipcheck_rue_check_config(rue_check *c) {
    if (c->method == SIPCHECK_METHOD_REGISTER && c->message->is_request) {
        check_registration(c);
    } else if (c->method == SIPCHECK_METHOD_INVITE && c->is_initial) {
        check_outgoing_call(c);
    } else if (c->method == SIPCHECK_METHOD_INVITE && c->message->status / 100 == 2) {
        check_incoming_call(c);
    }
}
