/* What a proxy does to each message: parse it, edit it, and write it to one buffer.
 * A request gets `received`, a lower Max-Forwards, a Via and, if it is an INVITE, a Record-Route,
 * and loses its top Route. A response loses its top Via. */
#include "harness/harness.h"

#include <sipcheck/edit.h>

#include <osipparser2/osip_parser.h>
#include <sofia-sip/msg.h>
#include <sofia-sip/msg_addr.h>
#include <sofia-sip/msg_header.h>
#include <sofia-sip/sip_header.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* No Via of the workloads has this host, so every request gets `received`. */
#define SOURCE "198.18.0.9"
#define SOURCE_PORT 5062
#define SOURCE_PORT_TEXT "5062"
#define OWN_VIA "SIP/2.0/UDP 198.51.100.1:5060"
#define OWN_BRANCH "z9hG4bK0123456789abcdef"
#define OWN_URI "sip:198.51.100.1:5060;lr"
#define TEXT(string) ((sipcheck_text){"" string, sizeof(string) - 1})

enum {
    MAX_OUTPUT = 65536,
    MAX_HEADERS = 128
};

/* Each returns the size of what it wrote, or 0. */
typedef size_t (*forwarder)(sipcheck_text input, char *out);

static size_t forward_sipcheck(sipcheck_text input, char *out) {
    sipcheck_message message;
    sipcheck_slot slots[MAX_HEADERS];
    sipcheck_edits edits;
    char room[2048];
    size_t size;
    if (sipcheck_parse(&message, slots, MAX_HEADERS, input.data, input.size, NULL) != SIPCHECK_OK) {
        return 0;
    }
    sipcheck_edit_init(&edits, &message, room, sizeof room);
    if (message.is_request) {
        sipcheck_edit_push_via(&edits, TEXT(OWN_VIA), TEXT(OWN_BRANCH));
        sipcheck_edit_set_received(&edits, TEXT(SOURCE), SOURCE_PORT);
        sipcheck_edit_decrement_max_forwards(&edits);
        sipcheck_edit_pop_route(&edits);
        if (message.method == SIPCHECK_METHOD_INVITE) {
            sipcheck_edit_push_record_route(&edits, TEXT(OWN_URI));
        }
    } else {
        sipcheck_edit_pop_via(&edits);
    }
    return sipcheck_edit_write(&edits, out, MAX_OUTPUT, &size) == SIPCHECK_OK ? size : 0;
}

static void edit_sofia_request(msg_t *message, sip_t *sip) {
    su_home_t *const home = msg_home(message);
    msg_header_replace_param(home, sip->sip_via->v_common, "received=" SOURCE);
    if (sip->sip_via->v_rport != NULL) {
        msg_header_replace_param(home, sip->sip_via->v_common, "rport=" SOURCE_PORT_TEXT);
    }
    msg_fragment_clear_chain((msg_header_t *)sip->sip_via);
    if (sip->sip_max_forwards != NULL) {
        sip->sip_max_forwards->mf_count--;
        msg_fragment_clear(sip->sip_max_forwards->mf_common);
    } else {
        sip_add_make(message, sip, sip_max_forwards_class, "70");
    }
    if (sip->sip_route != NULL) {
        msg_fragment_clear_chain((msg_header_t *)sip->sip_route);
        msg_header_remove(message, (msg_pub_t *)sip, (msg_header_t *)sip->sip_route);
    }
    sip_add_make(message, sip, sip_via_class, OWN_VIA ";branch=" OWN_BRANCH);
    if (sip->sip_request->rq_method == sip_method_invite) {
        sip_add_make(message, sip, sip_record_route_class, "<" OWN_URI ">");
    }
}

/* With this flag it keeps each header's text and need not print it again, which is faster. */
static size_t forward_sofia(sipcheck_text input, char *out) {
    msg_t *const message =
        msg_make(sip_default_mclass(), MSG_DO_EXTRACT_COPY, input.data, (ssize_t)input.size);
    sip_t *const sip = sip_object(message);
    if (sip == NULL || sip->sip_via == NULL) {
        bench_fail("sofia-sip cannot read a message");
    }
    if (sip->sip_request != NULL) {
        edit_sofia_request(message, sip);
    } else {
        msg_fragment_clear_chain((msg_header_t *)sip->sip_via);
        msg_header_remove(message, (msg_pub_t *)sip, (msg_header_t *)sip->sip_via);
    }
    msg_iovec_t pieces[MAX_HEADERS];
    size_t size = 0;
    if (msg_serialize(message, (msg_pub_t *)sip) == 0 && msg_prepare(message) > 0) {
        const isize_t count = msg_iovec(message, pieces, MAX_HEADERS);
        for (isize_t i = 0; i < count && count <= MAX_HEADERS; i++) {
            memcpy(out + size, pieces[i].mv_base, pieces[i].mv_len);
            size += pieces[i].mv_len;
        }
    }
    msg_destroy(message);
    return size;
}

/* osip_message_fix_last_via_header would leave a value that the sender put there. */
static void set_osip_param(osip_via_t *via, char *name, const char *value, bool is_added) {
    osip_generic_param_t *param = NULL;
    osip_via_param_get_byname(via, name, &param);
    if (param != NULL) {
        osip_free(param->gvalue);
        param->gvalue = osip_strdup(value);
    } else if (is_added) {
        osip_via_param_add(via, osip_strdup(name), osip_strdup(value));
    }
}

static void edit_osip_request(osip_message_t *message) {
    osip_header_t *hops = NULL;
    osip_route_t *const route = osip_list_get(&message->routes, 0);
    osip_via_t *const via = osip_list_get(&message->vias, 0);
    set_osip_param(via, (char[]){"received"}, SOURCE, true);
    set_osip_param(via, (char[]){"rport"}, SOURCE_PORT_TEXT, false);
    if (osip_message_get_max_forwards(message, 0, &hops) >= 0) {
        snprintf(hops->hvalue, strlen(hops->hvalue) + 1, "%ld", strtol(hops->hvalue, NULL, 10) - 1);
    } else {
        osip_message_set_max_forwards(message, "70");
    }
    if (route != NULL) {
        osip_list_remove(&message->routes, 0);
        osip_route_free(route);
    }
    osip_message_append_via(message, OWN_VIA ";branch=" OWN_BRANCH);
    osip_record_route_t *own;
    if (MSG_IS_INVITE(message) && osip_record_route_init(&own) == OSIP_SUCCESS) {
        osip_record_route_parse(own, "<" OWN_URI ">");
        osip_list_add(&message->record_routes, own, 0);
    }
}

/* It writes to a buffer of its own, which is copied only for the cross-check. */
static bool is_checking;

static size_t forward_osip(sipcheck_text input, char *out) {
    osip_message_t *message;
    char *text;
    size_t size;
    if (osip_message_init(&message) != OSIP_SUCCESS ||
        osip_message_parse(message, input.data, input.size) != OSIP_SUCCESS) {
        bench_fail("osip2 cannot read a message");
    }
    if (MSG_IS_REQUEST(message)) {
        edit_osip_request(message);
    } else {
        osip_via_free(osip_list_get(&message->vias, 0));
        osip_list_remove(&message->vias, 0);
    }
    osip_message_force_update(message);
    if (osip_message_to_str(message, &text, &size) != OSIP_SUCCESS) {
        bench_fail("osip2 cannot write a message");
    }
    if (is_checking) {
        memcpy(out, text, size);
    }
    osip_free(text);
    osip_message_free(message);
    return size;
}

/* The fields that the edits touch, as text. */
static void describe(forwarder forward, sipcheck_text input, char *out, size_t capacity) {
    static const sipcheck_header_id touched[] = {SIPCHECK_HEADER_VIA, SIPCHECK_HEADER_MAX_FORWARDS,
                                                 SIPCHECK_HEADER_ROUTE,
                                                 SIPCHECK_HEADER_RECORD_ROUTE};
    static char written[MAX_OUTPUT];
    sipcheck_message message;
    sipcheck_slot slots[MAX_HEADERS];
    sipcheck_value value;
    FILE *const file = fmemopen(out, capacity, "w");
    const size_t size = forward(input, written);
    if (file == NULL ||
        sipcheck_parse(&message, slots, MAX_HEADERS, written, size, NULL) != SIPCHECK_OK) {
        bench_fail("an edited message does not parse:\n%.*s", (int)size, written);
    }
    for (size_t i = 0; i < COUNT_OF(touched); i++) {
        fputs("\n", file);
        sipcheck_cursor cursor = sipcheck_values(&message, touched[i]);
        while (sipcheck_next_value(&cursor, &value) == SIPCHECK_OK) {
            if (value.view == SIPCHECK_VIEW_VIA) {
                fprintf(file, "%.*s %.*s %u, ", SIPCHECK_PRINTF_ARGS(value.via.branch),
                        SIPCHECK_PRINTF_ARGS(value.via.received), value.via.rport.value);
            } else {
                const sipcheck_text text =
                    value.view == SIPCHECK_VIEW_ADDRESS ? value.address.uri.host : value.text;
                fprintf(file, "%.*s, ", SIPCHECK_PRINTF_ARGS(text));
            }
        }
    }
    fclose(file);
}

typedef struct entry {
    forwarder forward;
    const workload *load;
} entry;

static uint64_t pass(void *context) {
    static char out[MAX_OUTPUT];
    const entry *const self = context;
    uint64_t sum = 0;
    for (size_t i = 0; i < self->load->count; i++) {
        sum += self->forward(self->load->messages[i], out);
    }
    return sum;
}

static void cross_check(const workload *load) {
    is_checking = true;
    for (size_t i = 0; i < load->count; i++) {
        char ours[2048], sofia[2048], osip[2048];
        describe(forward_sipcheck, load->messages[i], ours, sizeof ours);
        describe(forward_sofia, load->messages[i], sofia, sizeof sofia);
        describe(forward_osip, load->messages[i], osip, sizeof osip);
        if (strcmp(ours, sofia) != 0 || strcmp(ours, osip) != 0) {
            bench_fail("message %zu is edited differently\nsipcheck:%s\nsofia-sip:%s\nosip2:%s", i,
                       ours, sofia, osip);
        }
    }
    is_checking = false;
}

int main(int argc, char **argv) {
    static const char *const names[] = {"trunk", "ims", "webrtc"};
    if (argc != 2 || parser_init() != OSIP_SUCCESS) {
        bench_fail("usage: edit WORKLOADS");
    }
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        workload load = workload_load(argv[1], names[i]);
        cross_check(&load);
        entry entries[] = {
            {forward_sipcheck, &load}, {forward_sofia, &load}, {forward_osip, &load}};
        const contender contenders[] = {{"sipcheck", pass, &entries[0]},
                                        {"sofia-sip", pass, &entries[1]},
                                        {"osip2", pass, &entries[2]}};
        char task[64];
        snprintf(task, sizeof task, "Parse, edit, write (%s)", names[i]);
        bench_compare(task, contenders, COUNT_OF(contenders), load.count, "message");
        workload_free(&load);
    }
    return 0;
}
