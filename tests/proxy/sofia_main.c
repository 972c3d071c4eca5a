/* Links libsipcheck and Sofia-SIP into one program, and prints the routing fields that each reads.
 *
 * Standard input holds messages, each after a line with its size. For each comes a line "message",
 * and if it has no error, lines of "PARSER TAB FIELD TAB HEX" with the fields as written. */
#include <sipcheck/sipcheck.h>

#include <sofia-sip/msg.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/url.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *parser;

static void print(const char *owner, const char *field, sipcheck_text text) {
    if (text.size > 0) {
        printf("%s\t%s.%s\t", parser, owner, field);
        for (size_t i = 0; i < text.size; i++) {
            printf("%02x", (unsigned char)text.data[i]);
        }
        putchar('\n');
    }
}

static void print_string(const char *owner, const char *field, const char *string) {
    print(owner, field, sipcheck_text_of(string != NULL ? string : ""));
}

static void print_number(const char *owner, const char *field, unsigned long number) {
    char digits[24];
    snprintf(digits, sizeof digits, "%lu", number);
    print_string(owner, field, digits);
}

static const struct {
    const char *name;
    sipcheck_header_id id;
} headers[] = {
    {"via", SIPCHECK_HEADER_VIA},
    {"from", SIPCHECK_HEADER_FROM},
    {"to", SIPCHECK_HEADER_TO},
    {"contact", SIPCHECK_HEADER_CONTACT},
    {"route", SIPCHECK_HEADER_ROUTE},
    {"record-route", SIPCHECK_HEADER_RECORD_ROUTE},
    {"call-id", SIPCHECK_HEADER_CALL_ID},
    {"cseq", SIPCHECK_HEADER_CSEQ},
    {"max-forwards", SIPCHECK_HEADER_MAX_FORWARDS},
};

static void print_our_uri(const char *owner, const sipcheck_uri *uri) {
    if (uri->scheme == SIPCHECK_SCHEME_OTHER) {
        print(owner, "uri", uri->text);
        return;
    }
    print_string(owner, "scheme", (const char *[]){"", "sip", "sips", "tel"}[uri->scheme]);
    print(owner, "user", uri->user);
    print(owner, "password", uri->password);
    print(owner, "host", uri->host);
    print(owner, "port", uri->port.text);
    if (uri->params.size > 0) {
        print(owner, "params", (sipcheck_text){uri->params.data + 1, uri->params.size - 1});
    }
    print(owner, "headers", uri->headers);
}

static void print_their_uri(const char *owner, const url_t *url) {
    if (url->url_type != url_sip && url->url_type != url_sips && url->url_type != url_tel) {
        char text[4096];
        url_e(text, sizeof text, url);
        print_string(owner, "uri", url->url_type == url_any ? NULL : text);
        return;
    }
    print_string(owner, "scheme", url_scheme((enum url_type_e)url->url_type));
    print_string(owner, "user", url->url_user);
    print_string(owner, "password", url->url_password);
    print_string(owner, "host", url->url_host);
    print_string(owner, "port", url->url_port);
    print_string(owner, "params", url->url_params);
    print_string(owner, "headers", url->url_headers);
}

static void print_our_value(const char *owner, const sipcheck_value *value) {
    switch (value->view) {
    case SIPCHECK_VIEW_VIA:
        print(owner, "transport", value->via.transport);
        print(owner, "host", value->via.host);
        print(owner, "port", value->via.port.text);
        print(owner, "branch", value->via.branch);
        print(owner, "received", value->via.received);
        print(owner, "maddr", value->via.maddr);
        print(owner, "rport", value->via.rport.text);
        print_number(owner, "has_rport", value->via.has_rport);
        break;
    case SIPCHECK_VIEW_ADDRESS:
        print_our_uri(owner, &value->address.uri);
        print(owner, "tag", value->address.tag);
        print(owner, "q", value->address.q);
        print(owner, "expires", value->address.expires.text);
        break;
    case SIPCHECK_VIEW_CSEQ:
        print_number(owner, "number", value->cseq.number.value);
        print(owner, "method", value->cseq.method);
        break;
    case SIPCHECK_VIEW_CALL_ID:
        print(owner, "text", value->call_id.text);
        break;
    default:
        print_number(owner, "number", value->number.value);
    }
}

static void print_ours(const sipcheck_message *message) {
    sipcheck_uri uri;
    parser = "sipcheck";
    if (sipcheck_request_uri(message, &uri) == SIPCHECK_OK) {
        print("request", "method", message->method_name);
        print_our_uri("request", &uri);
    } else {
        print_number("response", "status", message->status);
    }
    for (size_t i = 0; i < sizeof headers / sizeof headers[0]; i++) {
        sipcheck_cursor cursor = sipcheck_values(message, headers[i].id);
        sipcheck_value value;
        while (sipcheck_next_value(&cursor, &value) == SIPCHECK_OK) {
            print_our_value(headers[i].name, &value);
        }
    }
    print_number("body", "size", message->body.size);
}

static void print_their_vias(const sip_via_t *via) {
    for (; via != NULL; via = via->v_next) {
        const char *const slash = strrchr(via->v_protocol, '/');
        print_string("via", "transport", slash != NULL ? slash + 1 : NULL);
        print_string("via", "host", via->v_host);
        print_string("via", "port", via->v_port);
        print_string("via", "branch", via->v_branch);
        print_string("via", "received", via->v_received);
        print_string("via", "maddr", via->v_maddr);
        print_string("via", "rport", via->v_rport);
        print_number("via", "has_rport", via->v_rport != NULL);
    }
}

static void print_their_party(const char *owner, const sip_addr_t *party) {
    if (party != NULL) {
        print_their_uri(owner, party->a_url);
        print_string(owner, "tag", party->a_tag);
    }
}

static void print_their_routes(const char *owner, const sip_route_t *route) {
    for (; route != NULL; route = route->r_next) {
        print_their_uri(owner, route->r_url);
    }
}

static void print_theirs(const sip_t *sip) {
    parser = "sofia";
    if (sip->sip_request != NULL) {
        print_string("request", "method", sip->sip_request->rq_method_name);
        print_their_uri("request", sip->sip_request->rq_url);
    } else if (sip->sip_status != NULL) {
        print_number("response", "status", (unsigned long)sip->sip_status->st_status);
    }
    print_their_vias(sip->sip_via);
    print_their_party("from", sip->sip_from);
    print_their_party("to", sip->sip_to);
    for (const sip_contact_t *contact = sip->sip_contact; contact; contact = contact->m_next) {
        print_their_uri("contact", contact->m_url);
        print_string("contact", "q", contact->m_q);
        print_string("contact", "expires", contact->m_expires);
    }
    print_their_routes("route", sip->sip_route);
    print_their_routes("record-route", sip->sip_record_route);
    print_string("call-id", "text", sip->sip_call_id != NULL ? sip->sip_call_id->i_id : NULL);
    if (sip->sip_cseq != NULL) {
        print_number("cseq", "number", sip->sip_cseq->cs_seq);
        print_string("cseq", "method", sip->sip_cseq->cs_method_name);
    }
    if (sip->sip_max_forwards != NULL) {
        print_number("max-forwards", "number", sip->sip_max_forwards->mf_count);
    }
    print_number("body", "size", sip->sip_payload != NULL ? sip->sip_payload->pl_len : 0);
}

/* The workloads draw each line on its own, and a missing partner changes no field. */
static void count_error(void *count, const sipcheck_finding *finding) {
    const char *rule = finding->rule->name;
    *(size_t *)count += finding->rule->severity == SIPCHECK_SEVERITY_ERROR &&
                        strcmp(rule, "session-timer-require") != 0 &&
                        strcmp(rule, "session-expires-refresher") != 0 &&
                        strcmp(rule, "sec-agree-proxy-require") != 0;
}

int main(void) {
    static char data[SIPCHECK_DEFAULT_MAX_SIZE];
    static sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
    char line[32];
    while (fgets(line, sizeof line, stdin) != NULL) {
        const size_t size = strtoul(line, NULL, 10);
        if (size > sizeof data || fread(data, 1, size, stdin) != size) {
            return 2;
        }
        sipcheck_message message;
        (void)sipcheck_parse(&message, slots, SIPCHECK_DEFAULT_MAX_HEADERS, data, size, NULL);
        puts("message");
        size_t errors = 0;
        sipcheck_validate(&message, count_error, &errors);
        if (errors > 0) {
            continue;
        }
        print_ours(&message);
        msg_t *const theirs = msg_make(sip_default_mclass(), 0, data, (ssize_t)size);
        if (theirs != NULL) {
            print_theirs(sip_object(theirs));
            msg_destroy(theirs);
        }
    }
    return 0;
}
