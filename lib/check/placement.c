/* Headers that are out of place: RFC 3261 section 20, tables 2 and 3, RFC 3428 section 4, and the
 * like tables of later RFCs. */
#include "check/check.h"
#include "check/explain.h"

enum {
    ACK = 1 << SIPCHECK_METHOD_ACK,
    BYE = 1 << SIPCHECK_METHOD_BYE,
    CANCEL = 1 << SIPCHECK_METHOD_CANCEL,
    INFO = 1 << SIPCHECK_METHOD_INFO,
    INVITE = 1 << SIPCHECK_METHOD_INVITE,
    MESSAGE = 1 << SIPCHECK_METHOD_MESSAGE,
    NOTIFY = 1 << SIPCHECK_METHOD_NOTIFY,
    OPTIONS = 1 << SIPCHECK_METHOD_OPTIONS,
    PRACK = 1 << SIPCHECK_METHOD_PRACK,
    PUBLISH = 1 << SIPCHECK_METHOD_PUBLISH,
    REFER = 1 << SIPCHECK_METHOD_REFER,
    REGISTER = 1 << SIPCHECK_METHOD_REGISTER,
    SUBSCRIBE = 1 << SIPCHECK_METHOD_SUBSCRIBE,
    UPDATE = 1 << SIPCHECK_METHOD_UPDATE,
    RESPONSES = 1 << IN_RESPONSE,
    REQUESTS = RESPONSES - 1,
    /* An unknown method may define its own use for a header. */
    KNOWN = REQUESTS & ~(1 << SIPCHECK_METHOD_OTHER),
    /* Of the methods of RFC 3261. */
    ALL_BUT_INVITE = ACK | BYE | CANCEL | OPTIONS | REGISTER
};

_Static_assert((int)SIPCHECK_METHOD_UPDATE < (int)IN_RESPONSE, "each method needs a bit");

const uint32_t sipcheck_placement[SIPCHECK_HEADER_ID_COUNT] = {
    [SIPCHECK_HEADER_ACCEPT] = ACK | CANCEL,
    [SIPCHECK_HEADER_ACCEPT_ENCODING] = ACK | CANCEL,
    [SIPCHECK_HEADER_ACCEPT_LANGUAGE] = ACK | CANCEL,
    [SIPCHECK_HEADER_ALERT_INFO] = ALL_BUT_INVITE,
    [SIPCHECK_HEADER_ALLOW] = ACK | CANCEL,
    [SIPCHECK_HEADER_AUTHENTICATION_INFO] = REQUESTS,
    [SIPCHECK_HEADER_AUTHORIZATION] = RESPONSES | HAS_MORE_RULES,
    [SIPCHECK_HEADER_CALL_INFO] = ACK | BYE | CANCEL,
    [SIPCHECK_HEADER_CONTACT] = BYE | CANCEL | MESSAGE,
    [SIPCHECK_HEADER_CONTENT_DISPOSITION] = CANCEL,
    [SIPCHECK_HEADER_CONTENT_ENCODING] = CANCEL,
    [SIPCHECK_HEADER_CONTENT_LANGUAGE] = CANCEL,
    [SIPCHECK_HEADER_CONTENT_TYPE] = CANCEL,
    [SIPCHECK_HEADER_ERROR_INFO] = REQUESTS,
    [SIPCHECK_HEADER_EXPIRES] = ACK | BYE | CANCEL | OPTIONS,
    [SIPCHECK_HEADER_IN_REPLY_TO] = ALL_BUT_INVITE | RESPONSES,
    [SIPCHECK_HEADER_MAX_FORWARDS] = RESPONSES,
    [SIPCHECK_HEADER_MIME_VERSION] = CANCEL,
    [SIPCHECK_HEADER_MIN_EXPIRES] = REQUESTS,
    [SIPCHECK_HEADER_ORGANIZATION] = ACK | BYE | CANCEL,
    [SIPCHECK_HEADER_PRIORITY] = ALL_BUT_INVITE | RESPONSES,
    [SIPCHECK_HEADER_PROXY_AUTHENTICATE] = REQUESTS | HAS_MORE_RULES,
    [SIPCHECK_HEADER_PROXY_AUTHORIZATION] = CANCEL | RESPONSES | HAS_MORE_RULES,
    /* Section 8.2.2.3 lets the ACK of a 2xx repeat these two, though the table does not. */
    [SIPCHECK_HEADER_PROXY_REQUIRE] = CANCEL | RESPONSES,
    [SIPCHECK_HEADER_REQUIRE] = CANCEL,
    [SIPCHECK_HEADER_RECORD_ROUTE] = REGISTER,
    [SIPCHECK_HEADER_REPLY_TO] = ALL_BUT_INVITE,
    [SIPCHECK_HEADER_RETRY_AFTER] = REQUESTS,
    [SIPCHECK_HEADER_ROUTE] = RESPONSES,
    [SIPCHECK_HEADER_SERVER] = REQUESTS,
    [SIPCHECK_HEADER_SUBJECT] = ALL_BUT_INVITE | RESPONSES,
    [SIPCHECK_HEADER_SUPPORTED] = ACK,
    [SIPCHECK_HEADER_UNSUPPORTED] = REQUESTS,
    [SIPCHECK_HEADER_WWW_AUTHENTICATE] = REQUESTS | HAS_MORE_RULES,

    [SIPCHECK_HEADER_ACCEPT_CONTACT] = REGISTER | RESPONSES,
    [SIPCHECK_HEADER_ACCEPT_RESOURCE_PRIORITY] = REQUESTS,
    [SIPCHECK_HEADER_ALERTMSG_ERROR] = REQUESTS,
    [SIPCHECK_HEADER_EVENT] = (KNOWN & ~(SUBSCRIBE | NOTIFY | PUBLISH | REFER)) | RESPONSES,
    [SIPCHECK_HEADER_FLOW_TIMER] = REQUESTS,
    [SIPCHECK_HEADER_GEOLOCATION_ERROR] = REQUESTS,
    [SIPCHECK_HEADER_IDENTITY] = CANCEL,
    [SIPCHECK_HEADER_IDENTITY_INFO] = CANCEL,
    [SIPCHECK_HEADER_INFO_PACKAGE] = KNOWN & ~INFO,
    [SIPCHECK_HEADER_JOIN] = RESPONSES,
    [SIPCHECK_HEADER_MIN_SE] = KNOWN & ~(INVITE | UPDATE),
    [SIPCHECK_HEADER_P_ACCESS_NETWORK_INFO] = CANCEL,
    [SIPCHECK_HEADER_P_ASSOCIATED_URI] = REQUESTS,
    [SIPCHECK_HEADER_P_CALLED_PARTY_ID] =
        ACK | BYE | CANCEL | INFO | NOTIFY | PRACK | REGISTER | UPDATE,
    [SIPCHECK_HEADER_P_CHARGING_FUNCTION_ADDRESSES] = ACK | CANCEL,
    [SIPCHECK_HEADER_P_CHARGING_VECTOR] = CANCEL,
    [SIPCHECK_HEADER_P_EARLY_MEDIA] = KNOWN & ~(INVITE | PRACK | UPDATE),
    [SIPCHECK_HEADER_P_REFUSED_URI_LIST] = REQUESTS,
    [SIPCHECK_HEADER_P_VISITED_NETWORK_ID] = ACK | BYE | CANCEL | INFO | NOTIFY | PRACK | UPDATE,
    [SIPCHECK_HEADER_PATH] = KNOWN & ~REGISTER,
    [SIPCHECK_HEADER_RACK] = (KNOWN & ~PRACK) | RESPONSES,
    [SIPCHECK_HEADER_REFER_SUB] = KNOWN & ~REFER,
    [SIPCHECK_HEADER_REFER_TO] = (KNOWN & ~REFER) | RESPONSES,
    [SIPCHECK_HEADER_REJECT_CONTACT] = REGISTER | RESPONSES,
    [SIPCHECK_HEADER_REPLACES] = RESPONSES,
    [SIPCHECK_HEADER_REQUEST_DISPOSITION] = RESPONSES,
    [SIPCHECK_HEADER_RSEQ] = REQUESTS,
    [SIPCHECK_HEADER_SECURITY_CLIENT] = RESPONSES,
    [SIPCHECK_HEADER_SECURITY_SERVER] = REQUESTS,
    [SIPCHECK_HEADER_SECURITY_VERIFY] = RESPONSES,
    [SIPCHECK_HEADER_SERVICE_ROUTE] = REQUESTS,
    [SIPCHECK_HEADER_SESSION_EXPIRES] = KNOWN & ~(INVITE | UPDATE),
    [SIPCHECK_HEADER_SIP_IF_MATCH] = (KNOWN & ~PUBLISH) | RESPONSES,
    [SIPCHECK_HEADER_SUBSCRIPTION_STATE] = (KNOWN & ~NOTIFY) | RESPONSES,
    [SIPCHECK_HEADER_SUPPRESS_IF_MATCH] = (KNOWN & ~SUBSCRIBE) | RESPONSES,
    [SIPCHECK_HEADER_TARGET_DIALOG] = (KNOWN & ~(INVITE | SUBSCRIBE | REFER)) | RESPONSES,
};

/* RFC 6446 section 9.3 allows Event in the 2xx to a NOTIFY. */
static bool is_rate_update(const sipcheck_message *message, sipcheck_header_id id) {
    sipcheck_value cseq;
    return id == SIPCHECK_HEADER_EVENT &&
           sipcheck_first_value(message, SIPCHECK_HEADER_CSEQ, &cseq) == SIPCHECK_OK &&
           sipcheck_method_lookup(cseq.cseq.method) == SIPCHECK_METHOD_NOTIFY;
}

void sipcheck_report_out_of_place(check *c, size_t index) {
    /* Warnings are not counted. */
    if (c->reporter.handler == NULL) {
        return;
    }
    sipcheck_header header;
    sipcheck_header_at(c->message, index, &header);
    rule_id rule = RULE_HEADER_NOT_FOR_METHOD;
    const char *place = sipcheck_method_name(c->message->method);
    sipcheck_sentence response = {0};
    if (!c->message->is_request) {
        if (is_rate_update(c->message, header.id)) {
            return;
        }
        sipcheck_name_message(&response, c->message);
        rule = RULE_HEADER_NOT_FOR_RESPONSE;
        place = response.bytes;
    } else if ((sipcheck_placement[header.id] & REQUESTS) == REQUESTS) {
        rule = RULE_HEADER_NOT_FOR_REQUEST;
        place = "a request";
    }
    sipcheck_draft draft = sipcheck_draft_in(c, rule, header.id, header.name);
    draft.fix = "leave it out";
    const char *defined_in = sipcheck_headers[header.id].info.reference;
    if (strncmp(defined_in, "RFC 3261", strlen("RFC 3261")) != 0) {
        draft.reference = defined_in;
    } else if (rule == RULE_HEADER_NOT_FOR_METHOD &&
               c->message->method == SIPCHECK_METHOD_MESSAGE) {
        draft.reference = "RFC 3428 section 4";
    }
    sipcheck_report(&c->reporter, &draft, "%s does not apply to %s, so receivers ignore it",
                    sipcheck_headers[header.id].info.name, place);
}
