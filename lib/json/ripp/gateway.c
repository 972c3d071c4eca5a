/* From SIP to RIPP. The draft's section on this is empty; docs/ripp.md has the mapping. */
#include "base/utf8.h"
#include "json/base/number.h"
#include "json/ripp/ripp.h"

#include <sipcheck/fields.h>

#include <stdlib.h>

/* With no `out`, it only measures. */
typedef struct head_writer {
    sipcheck_param *fields;
    char *out;
    size_t count, size;
} head_writer;

static void put(head_writer *to, sipcheck_text text) {
    if (to->out != NULL && text.size > 0) {
        memcpy(to->out + to->size, text.data, text.size);
        to->fields[to->count - 1].value.size += text.size;
    }
    to->size += text.size;
}

static void put_field(head_writer *to, const char *name, sipcheck_text start) {
    if (to->out != NULL) {
        to->fields[to->count] = (sipcheck_param){sipcheck_text_of(name), {to->out + to->size, 0}};
    }
    to->count++;
    put(to, start);
}

static void put_escaped(head_writer *to, sipcheck_text text) {
    static const char hex[] = "0123456789ABCDEF";
    for (size_t i = 0; i < text.size; i++) {
        const char byte = text.data[i];
        const char escape[] = {'%', hex[(uint8_t)byte >> 4], hex[byte & 0xF]};
        const bool is_plain = ascii_is_digit(byte) ||
                              (ascii_lower(byte) >= 'a' && ascii_lower(byte) <= 'z') ||
                              (byte != '\0' && strchr("-._~@*", byte) != NULL);
        put(to, is_plain ? (sipcheck_text){&byte, 1} : (sipcheck_text){escape, 3});
    }
}

/* HTTP/3 has no folds (RFC 9114 section 10.3). */
static void put_unfolded(head_writer *to, sipcheck_text value) {
    while (value.size > 0) {
        put(to, take_line(&value).text);
    }
}

typedef struct call_request {
    const sipcheck_message *invite;
    https_uri trunk;
    sipcheck_text token, target;
} call_request;

/* Returns the number of Identity fields. */
static size_t put_request(head_writer *to, const call_request *request) {
    sipcheck_text path = request->trunk.path;
    path.size -= text_end(path)[-1] == '/';
    put_field(to, ":method", LITERAL("POST"));
    put_field(to, ":scheme", LITERAL("https"));
    put_field(to, ":authority", request->trunk.authority);
    put_field(to, ":path", path);
    put(to, LITERAL("/calls?target="));
    put_escaped(to, request->target);
    put_field(to, "authorization", LITERAL("Bearer "));
    put(to, request->token);
    const size_t before = to->count;
    sipcheck_cursor cursor = sipcheck_values(request->invite, SIPCHECK_HEADER_IDENTITY);
    sipcheck_value identity;
    while (sipcheck_next_value(&cursor, &identity) != SIPCHECK_END) {
        /* The compact form cannot be verified without the From and To, which RIPP drops. */
        if (sipcheck_find_param(&identity, "info", NULL) && identity.token.data[0] != '.') {
            put_field(to, "identity", (sipcheck_text){0});
            put_unfolded(to, identity.text);
        }
    }
    return to->count - before;
}

static bool append(char *target, size_t *size, sipcheck_text text) {
    size_t added = 0;
    const bool fits =
        sipcheck_unescape(text, target + *size, MAX_TARGET_SIZE - *size, &added) == SIPCHECK_OK;
    *size += fits ? added : 0;
    return fits;
}

/* Absent if there is none. `buffer` has MAX_TARGET_SIZE bytes. */
static sipcheck_text make_target(const sipcheck_uri *uri, char *buffer) {
    sipcheck_text user = uri->user;
    sipcheck_text domain = uri->host;
    dialled_number number;
    sipcheck_param context;
    if (sipcheck_read_dialled(user, &number) &&
        (number.is_global || uri->scheme == SIPCHECK_SCHEME_TEL ||
         sipcheck_user_is(uri, "phone"))) {
        user = keys_of(&number);
        if (number.is_global) {
            domain = LITERAL("e164.arpa");
        } else if (sipcheck_uri_find_param(uri, "phone-context", &context)) {
            domain = context.value;
        }
    } else if (user.data != NULL) {
        sipcheck_text rest = user;
        user = take_until(&rest, ';');
    }
    size_t size = 0;
    const bool is_target = append(buffer, &size, user) && append(buffer, &size, LITERAL("@")) &&
                           append(buffer, &size, domain) &&
                           sipcheck_ripp_target_fault((sipcheck_text){buffer, size}) == NULL;
    return is_target ? (sipcheck_text){buffer, size} : (sipcheck_text){0};
}

sipcheck_result sipcheck_ripp_request_from_sip(const sipcheck_message *invite,
                                               const sipcheck_ripp_provisioning *trunk,
                                               sipcheck_ripp_head **request) {
    *request = NULL;
    call_request call = {.invite = invite, .token = trunk->token};
    sipcheck_reporter quiet = {0};
    sipcheck_ripp_read_trunk_uri(trunk->trunk_uri, &call.trunk, &quiet);
    if (quiet.errors > 0 || !sipcheck_ripp_is_token(trunk->token)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    sipcheck_value to;
    sipcheck_first_value(invite, SIPCHECK_HEADER_TO, &to);
    if (invite->method != SIPCHECK_METHOD_INVITE || to.address.tag.data != NULL) {
        return SIPCHECK_END;
    }
    sipcheck_uri uri;
    char target[MAX_TARGET_SIZE];
    sipcheck_request_uri(invite, &uri);
    call.target = make_target(&uri, target);
    head_writer measured = {0};
    if (put_request(&measured, &call) == 0 || call.target.data == NULL) {
        return SIPCHECK_MALFORMED;
    }
    *request = malloc(sizeof **request + measured.count * sizeof(sipcheck_param) + measured.size);
    if (*request == NULL) {
        return SIPCHECK_NO_MEMORY;
    }
    head_writer writer = {.fields = (sipcheck_param *)(*request + 1)};
    writer.out = (char *)(writer.fields + measured.count);
    put_request(&writer, &call);
    **request = (sipcheck_ripp_head){.fields = writer.fields, .count = writer.count};
    return SIPCHECK_OK;
}

void sipcheck_ripp_head_free(sipcheck_ripp_head *head) {
    free(head);
}

static sipcheck_ripp_event_type type_of_status(unsigned status) {
    switch (status) {
    case 180:
        return SIPCHECK_RIPP_EVENT_ALERTING;
    case 486:
    case 600:
    case 603:
    case 607:
        return SIPCHECK_RIPP_EVENT_REJECTED;
    case 408:
    case 480:
        return SIPCHECK_RIPP_EVENT_NOANSWER;
    case 487:
        return SIPCHECK_RIPP_EVENT_END;
    default:
        return status >= 300   ? SIPCHECK_RIPP_EVENT_FAILED
               : status >= 200 ? SIPCHECK_RIPP_EVENT_ACCEPTED
                               : SIPCHECK_RIPP_EVENT_OTHER;
    }
}

static bool is_writable(sipcheck_text text) {
    return text.size > 0 && is_utf8(text) && memchr(text.data, '\0', text.size) == NULL;
}

sipcheck_result sipcheck_ripp_event_from_sip(const sipcheck_message *message,
                                             sipcheck_ripp_event *event) {
    *event = (sipcheck_ripp_event){0};
    sipcheck_value value;
    if (message->method == SIPCHECK_METHOD_BYE || message->method == SIPCHECK_METHOD_CANCEL) {
        event->type = SIPCHECK_RIPP_EVENT_END;
        event->direction = message->method == SIPCHECK_METHOD_CANCEL
                               ? SIPCHECK_RIPP_DIRECTION_TO_SERVER
                               : SIPCHECK_RIPP_DIRECTION_UNKNOWN;
        if (sipcheck_first_value(message, SIPCHECK_HEADER_REASON, &value) == SIPCHECK_OK &&
            is_writable(value.text)) {
            event->reason = value.text;
        }
        return SIPCHECK_OK;
    }
    sipcheck_first_value(message, SIPCHECK_HEADER_CSEQ, &value);
    if (message->is_request || message->status > 699 ||
        sipcheck_method_lookup(value.cseq.method) != SIPCHECK_METHOD_INVITE ||
        type_of_status(message->status) == SIPCHECK_RIPP_EVENT_OTHER) {
        return SIPCHECK_END;
    }
    event->type = type_of_status(message->status);
    event->direction = SIPCHECK_RIPP_DIRECTION_TO_CLIENT;
    if (event->type == SIPCHECK_RIPP_EVENT_FAILED || event->type == SIPCHECK_RIPP_EVENT_END) {
        event->code = message->status;
        event->reason = is_writable(message->reason)
                            ? message->reason
                            : sipcheck_text_of(sipcheck_reason_phrase(message->status));
    }
    return SIPCHECK_OK;
}
