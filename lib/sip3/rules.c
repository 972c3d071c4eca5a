#include "sip3/rules.h"

#include "base/ascii.h"
#include "finding/report.h"

#define DRAFT(heading) "draft-hurst-sip-quic, " heading

static const sipcheck_rule rules[SIP3_RULE_COUNT] = {
    [SIP3_PSEUDO_HEADER] = {"sip3-pseudo-header", SIPCHECK_SEVERITY_ERROR,
                            DRAFT("SIP Control Data"),
                            "A request starts with one :method and one :request-uri, a response "
                            "with one :status. There are no other pseudo-headers."},
    [SIP3_FIELD_NAME] = {"sip3-field-name", SIPCHECK_SEVERITY_ERROR,
                         DRAFT("Malformed requests and responses"), "A field's name is a token."},
    [SIP3_UPPER_CASE_NAME] = {"sip3-upper-case-name", SIPCHECK_SEVERITY_ERROR,
                              DRAFT("Malformed requests and responses"),
                              "A field's name is in lower case."},
    [SIP3_COMPACT_NAME] = {"sip3-compact-name", SIPCHECK_SEVERITY_ERROR, DRAFT("SIP Header Fields"),
                           "SIP/3 has no compact header names."},
    [SIP3_FIELD_VALUE] = {"sip3-field-value", SIPCHECK_SEVERITY_ERROR,
                          DRAFT("Malformed requests and responses"),
                          "A value holds no CR or LF, and no other control byte but HTAB unless a"
                          " backslash quotes it."},
    [SIP3_CSEQ] = {"sip3-cseq", SIPCHECK_SEVERITY_ERROR, DRAFT("SIP Header Fields"),
                   "SIP/3 has no CSeq: streams tell transactions apart and put them in "
                   "order."},
    [SIP3_CANCEL_METHOD] = {"sip3-cancel-method", SIPCHECK_SEVERITY_ERROR, DRAFT("SIP Methods"),
                            "A request is cancelled with a CANCEL frame. A CANCEL request gets a "
                            "405."},
    [SIP3_CONTENT_LENGTH] = {"sip3-content-length", SIPCHECK_SEVERITY_ERROR,
                             DRAFT("Malformed requests and responses"),
                             "Content-Length equals the sum of the DATA frames."},
    [SIP3_MESSAGE_SEQUENCE] = {"sip3-message-sequence", SIPCHECK_SEVERITY_ERROR,
                               DRAFT("SIP Transaction Framing"),
                               "A stream carries one request one way, and the other way any "
                               "provisional responses and then at least one final one."},
    [SIP3_REQUEST_INCOMPLETE] = {"sip3-request-incomplete", SIPCHECK_SEVERITY_ERROR,
                                 DRAFT("SIP Transaction Framing"),
                                 "A request stream does not end before its HEADERS frame."},
    [SIP3_SECTION_TOO_LARGE] = {"sip3-section-too-large", SIPCHECK_SEVERITY_ERROR,
                                DRAFT("SIP Header Fields"),
                                "A header section keeps within the receiver's limit."},
    [SIP3_INTEGER_TOO_LARGE] = {"sip3-integer-too-large", SIPCHECK_SEVERITY_ERROR,
                                "RFC 9204 section 7.4",
                                "An integer in a field section has at most 62 bits."},
    [SIP3_MESSAGE_TOO_LARGE] = {"sip3-message-too-large", SIPCHECK_SEVERITY_ERROR,
                                DRAFT("Request Cancellation and Rejection"),
                                "A message keeps within the receiver's size limit."},
    [SIP3_TOO_MANY_STREAMS] = {"sip3-too-many-streams", SIPCHECK_SEVERITY_ERROR,
                               DRAFT("Request Cancellation and Rejection"),
                               "No more requests are open at once than the receiver's limit."},
    [SIP3_STREAM_TYPE] = {"sip3-stream-type", SIPCHECK_SEVERITY_NOTE,
                          DRAFT("Unidirectional Streams"),
                          "A unidirectional stream that the receiver has no use for is stopped."},
    [SIP3_FRAME_LAYOUT] = {"sip3-frame-layout", SIPCHECK_SEVERITY_ERROR, DRAFT("Frame Layout"),
                           "A frame holds exactly its fields, and no stream ends inside one."},
    [SIP3_FRAME_UNEXPECTED] =
        {"sip3-frame-unexpected", SIPCHECK_SEVERITY_ERROR, DRAFT("SIP Framing Layer"),
         "A request stream carries HEADERS and then DATA; the control stream one"
         " SETTINGS and then CANCEL."},
    [SIP3_SETTINGS_MISSING] = {"sip3-settings-missing", SIPCHECK_SEVERITY_ERROR,
                               DRAFT("Control Streams"),
                               "The control stream starts with SETTINGS."},
    [SIP3_SETTING_REPEATED] = {"sip3-setting-repeated", SIPCHECK_SEVERITY_ERROR, DRAFT("SETTINGS"),
                               "No parameter stands twice in SETTINGS."},
    [SIP3_CANCEL_UNOPENED] = {"sip3-cancel-unopened", SIPCHECK_SEVERITY_ERROR, DRAFT("CANCEL"),
                              "A CANCEL frame names a request stream that has been opened."},
    [SIP3_STREAM_CREATION] =
        {"sip3-stream-creation", SIPCHECK_SEVERITY_ERROR, DRAFT("Control Streams"),
         "An endpoint opens one control, one encoder and one decoder stream, and"
         " does not skip far ahead in its stream IDs."},
    [SIP3_CRITICAL_STREAM] = {"sip3-critical-stream", SIPCHECK_SEVERITY_ERROR,
                              DRAFT("Control Streams"),
                              "The control, encoder and decoder streams stay open."},
    [SIP3_FIELD_SECTION] = {"sip3-field-section", SIPCHECK_SEVERITY_ERROR, "RFC 9204 section 4.5",
                            "A HEADERS frame holds a QPACK field section that can be decoded."},
    [SIP3_QPACK_STREAM] = {"sip3-qpack-stream", SIPCHECK_SEVERITY_ERROR, "RFC 9204 section 4.2",
                           "The encoder and decoder streams hold instructions that can be carried "
                           "out."},
    [SIP3_OUT_OF_MEMORY] = {"sip3-out-of-memory", SIPCHECK_SEVERITY_ERROR,
                            DRAFT("SIP/3 Error Codes"),
                            "The receiver ran out of memory. That is no fault of the sender's."},
};

const sipcheck_rule_table sipcheck_sip3_rules = {rules, SIP3_RULE_COUNT};

static const sipcheck_sip3_code codes[SIP3_RULE_COUNT] = {
    [SIP3_PSEUDO_HEADER] = SIPCHECK_SIP3_MESSAGE_ERROR,
    [SIP3_FIELD_NAME] = SIPCHECK_SIP3_MESSAGE_ERROR,
    [SIP3_UPPER_CASE_NAME] = SIPCHECK_SIP3_MESSAGE_ERROR,
    [SIP3_COMPACT_NAME] = SIPCHECK_SIP3_MESSAGE_ERROR,
    [SIP3_FIELD_VALUE] = SIPCHECK_SIP3_MESSAGE_ERROR,
    [SIP3_CSEQ] = SIPCHECK_SIP3_MESSAGE_ERROR,
    [SIP3_CANCEL_METHOD] = SIPCHECK_SIP3_MESSAGE_ERROR,
    [SIP3_CONTENT_LENGTH] = SIPCHECK_SIP3_MESSAGE_ERROR,
    [SIP3_MESSAGE_SEQUENCE] = SIPCHECK_SIP3_MESSAGE_ERROR,
    [SIP3_REQUEST_INCOMPLETE] = SIPCHECK_SIP3_REQUEST_INCOMPLETE,
    [SIP3_SECTION_TOO_LARGE] = SIPCHECK_SIP3_HEADER_TOO_LARGE,
    [SIP3_INTEGER_TOO_LARGE] = SIPCHECK_SIP3_HEADER_COMPRESSION_FAILED,
    [SIP3_MESSAGE_TOO_LARGE] = SIPCHECK_SIP3_REQUEST_CANCELLED,
    [SIP3_TOO_MANY_STREAMS] = SIPCHECK_SIP3_REQUEST_REJECTED,
    [SIP3_STREAM_TYPE] = SIPCHECK_SIP3_STREAM_CREATION_ERROR,
    [SIP3_FRAME_LAYOUT] = SIPCHECK_SIP3_FRAME_ERROR,
    [SIP3_FRAME_UNEXPECTED] = SIPCHECK_SIP3_FRAME_UNEXPECTED,
    [SIP3_SETTINGS_MISSING] = SIPCHECK_SIP3_MISSING_SETTINGS,
    [SIP3_SETTING_REPEATED] = SIPCHECK_SIP3_SETTINGS_ERROR,
    [SIP3_CANCEL_UNOPENED] = SIPCHECK_SIP3_CANCEL_FRAME_CLOSED,
    [SIP3_STREAM_CREATION] = SIPCHECK_SIP3_STREAM_CREATION_ERROR,
    [SIP3_CRITICAL_STREAM] = SIPCHECK_SIP3_CLOSED_CRITICAL_STREAM,
    [SIP3_FIELD_SECTION] = SIPCHECK_SIP3_HEADER_COMPRESSION_FAILED,
    [SIP3_QPACK_STREAM] = SIPCHECK_SIP3_GENERAL_PROTOCOL_ERROR,
    [SIP3_OUT_OF_MEMORY] = SIPCHECK_SIP3_INTERNAL_ERROR,
};

const sipcheck_rule *sipcheck_sip3_rule(sip3_rule rule) {
    return &rules[rule];
}

sipcheck_sip3_code sipcheck_sip3_rule_code(sip3_rule rule) {
    return codes[rule];
}

#define NAMED(code) [SIPCHECK_##code - SIPCHECK_SIP3_NO_ERROR] = #code

const char *sipcheck_sip3_code_name(uint64_t code) {
    static const char *const names[] = {
        NAMED(SIP3_NO_ERROR),
        NAMED(SIP3_GENERAL_PROTOCOL_ERROR),
        NAMED(SIP3_INTERNAL_ERROR),
        NAMED(SIP3_STREAM_CREATION_ERROR),
        NAMED(SIP3_CLOSED_CRITICAL_STREAM),
        NAMED(SIP3_FRAME_ERROR),
        NAMED(SIP3_FRAME_UNEXPECTED),
        NAMED(SIP3_CANCEL_FRAME_CLOSED),
        NAMED(SIP3_SETTINGS_ERROR),
        NAMED(SIP3_MISSING_SETTINGS),
        NAMED(SIP3_REQUEST_REJECTED),
        NAMED(SIP3_REQUEST_CANCELLED),
        NAMED(SIP3_REQUEST_INCOMPLETE),
        NAMED(SIP3_MESSAGE_ERROR),
        NAMED(SIP3_HEADER_COMPRESSION_FAILED),
        NAMED(SIP3_HEADER_TOO_LARGE),
    };
    const uint64_t index = code - SIPCHECK_SIP3_NO_ERROR;
    return index < COUNT_OF(names) ? names[index] : NULL;
}
