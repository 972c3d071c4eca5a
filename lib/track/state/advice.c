/* How each fault is mended, and which other faults explain it. */
#include "track/state/rules.h"

#define AFTER(rule) (UINT64_C(1) << EXCHANGE_##rule)
#define SPOILS_ACK                                                                                 \
    (AFTER(UNREACHABLE) | AFTER(NAT_CONTACT) | AFTER(ROUTE_SET) | AFTER(REMOTE_TARGET) |           \
     AFTER(UNKNOWN_TARGET) | AFTER(NEXT_HOP) | AFTER(RECORD_ROUTE) | AFTER(ACK_MISMATCH) |         \
     AFTER(ACK_CSEQ) | AFTER(ACK_UNMATCHED) | AFTER(TAG_MISSING) | AFTER(UNKNOWN_DIALOG) |         \
     AFTER(RESPONSE_VIA) | AFTER(RESPONSE_PARTY) | AFTER(RESPONSE_CSEQ))

const exchange_advice sipcheck_track_advice[EXCHANGE_RULE_COUNT] = {
    [EXCHANGE_RESPONSE_VIA] = {"copy every Via of the request into the response", 0},
    [EXCHANGE_RESPONSE_PARTY] = {"copy From and To from the request", 0},
    [EXCHANGE_RESPONSE_CSEQ] = {"copy CSeq from the request", AFTER(BRANCH_REUSED)},
    [EXCHANGE_RESPONSE_TO_ACK] = {"drop an ACK that cannot be used, without a response", 0},
    [EXCHANGE_FINAL_CONFLICT] = {"repeat the first final response, and send no other",
                                 AFTER(BRANCH_REUSED) | AFTER(RETRANSMISSION)},
    [EXCHANGE_PROVISIONAL_NON_INVITE] = {"leave this response out", 0},
    [EXCHANGE_TIMEOUT_NON_INVITE] = {"let the transaction end without a response",
                                     AFTER(NO_RESPONSE) | AFTER(UNREACHABLE)},
    [EXCHANGE_BRANCH_REUSED] = {"make a new branch for each new request", 0},
    [EXCHANGE_RETRANSMISSION] =
        {"send the same bytes again, or a new request with a new branch and CSeq", 0},
    [EXCHANGE_CANCEL_MISMATCH] = {"copy these from the INVITE", 0},
    [EXCHANGE_ACK_MISMATCH] = {"copy To from the response, and the rest from the INVITE", 0},
    [EXCHANGE_NO_RESPONSE] = {"check that the receiver runs at that address, and that nothing "
                              "drops the request or its response",
                              AFTER(UNREACHABLE) | AFTER(NAT_CONTACT) | AFTER(ROUTE_SET) |
                                  AFTER(REMOTE_TARGET) | AFTER(UNKNOWN_TARGET) | AFTER(NEXT_HOP) |
                                  AFTER(PRACK_UNANSWERED) | AFTER(RESPONSE_VIA) |
                                  AFTER(RESPONSE_CSEQ)},
    [EXCHANGE_RESPONSE_UNHEARD] =
        {"check where the response is sent, and what NAT or firewall it must pass",
         AFTER(UNREACHABLE) | AFTER(RESPONSE_VIA) | AFTER(RESPONSE_PARTY) | AFTER(RESPONSE_CSEQ) |
             AFTER(NO_ACK) | AFTER(NAT_CONTACT)},
    [EXCHANGE_NO_ACK] = {"check that the response reaches the caller, and that the caller can "
                         "reach its Contact and Record-Route",
                         SPOILS_ACK},
    [EXCHANGE_ACK_UNHEARD] = {"check where the ACK is sent, and that each proxy forwards it",
                              SPOILS_ACK | AFTER(NO_ACK)},
    [EXCHANGE_UNREACHABLE] = {"check the address and port, and that the receiver runs there",
                              AFTER(NAT_CONTACT)},
    [EXCHANGE_REMOTE_TARGET] =
        {"put the peer's latest Contact URI into the Request-URI, with all its parameters",
         AFTER(ROUTE_SET) | AFTER(UNKNOWN_TARGET)},
    [EXCHANGE_UNKNOWN_TARGET] =
        {"put the peer's latest Contact URI into the Request-URI, with all its parameters",
         AFTER(ROUTE_SET) | AFTER(REMOTE_TARGET)},
    [EXCHANGE_ROUTE_SET] =
        {"send the dialog's route set, with all its parameters, and no other Route",
         AFTER(RECORD_ROUTE)},
    [EXCHANGE_RECORD_ROUTE] = {"copy every Record-Route of the request into the response", 0},
    [EXCHANGE_NEXT_HOP] = {"send it to the first Route",
                           AFTER(ROUTE_SET) | AFTER(REMOTE_TARGET) | AFTER(UNKNOWN_TARGET)},
    [EXCHANGE_TAG_MISSING] = {"add the peer's tag to To", 0},
    [EXCHANGE_UNKNOWN_DIALOG] = {"keep both tags of the dialog",
                                 AFTER(ACK_UNMATCHED) | AFTER(RESPONSE_PARTY)},
    [EXCHANGE_CSEQ_NOT_RAISED] = {"raise the CSeq number by one",
                                  AFTER(BRANCH_REUSED) | AFTER(CSEQ_ORDER)},
    [EXCHANGE_CSEQ_ORDER] = {"raise the CSeq number by one for each new request",
                             AFTER(CSEQ_NOT_RAISED)},
    [EXCHANGE_ACK_CSEQ] = {"copy the number from the INVITE", 0},
    [EXCHANGE_ACK_UNMATCHED] = {"copy the To tag and the CSeq number from the 2xx", 0},
    [EXCHANGE_AFTER_END] = {"start a new call instead", 0},
    [EXCHANGE_INVITE_OVERLAP] = {"wait for the final response to the earlier INVITE", 0},
    [EXCHANGE_OFFER_MISSING] = {"put an SDP offer into this response", 0},
    [EXCHANGE_ANSWER_MISSING] = {"put the SDP answer into this message", 0},
    [EXCHANGE_ANSWER_CHANGED] = {"send the same SDP, or use another To tag for the early media", 0},
    [EXCHANGE_SDP_STREAMS] = {"keep every m= line in its place, and refuse a stream with port 0",
                              0},
    [EXCHANGE_SDP_PROTOCOL] = {"use the offer's protocol, or refuse the stream with port 0", 0},
    [EXCHANGE_SDP_NO_COMMON_CODEC] = {"list a codec of the offer, or refuse the stream with port 0",
                                      0},
    [EXCHANGE_SDP_PAYLOAD_TYPE] = {"give the new codec a number that has not been used",
                                   AFTER(SDP_PAYLOAD_TYPE)},
    [EXCHANGE_SDP_PAYLOAD_CLASH] = {"use the offer's number for each codec",
                                    AFTER(SDP_PAYLOAD_TYPE) | AFTER(SDP_NO_COMMON_CODEC)},
    [EXCHANGE_SDP_DIRECTION] = {"mirror the offer's direction, or answer with a=inactive", 0},
    [EXCHANGE_SDP_ORIGIN] = {"keep the o= line, and raise only its version", 0},
    [EXCHANGE_SDP_VERSION] = {"raise the version by one", AFTER(SDP_ORIGIN)},
    [EXCHANGE_SDP_SRTP] =
        {"accept one of the offered a=crypto lines, or refuse the stream with port 0",
         AFTER(SDP_PROTOCOL)},
    [EXCHANGE_SDP_DTLS] = {"send a=fingerprint, and the a=setup role that the offer leaves open",
                           AFTER(SDP_PROTOCOL)},
    [EXCHANGE_RELIABLE_UNSUPPORTED] = {"leave out RSeq and 'Require: 100rel'", 0},
    [EXCHANGE_RELIABLE_REQUIRED] = {"add RSeq and 'Require: 100rel', or reject the INVITE with 420",
                                    0},
    [EXCHANGE_RSEQ] = {"raise RSeq by exactly one", 0},
    [EXCHANGE_RACK] = {"copy RSeq and CSeq from that response", AFTER(RSEQ)},
    [EXCHANGE_NO_PRACK] = {"send a PRACK, or do not list 100rel in Supported",
                           AFTER(RELIABLE_UNSUPPORTED) | AFTER(RSEQ) | AFTER(RACK) |
                               AFTER(UNREACHABLE)},
    [EXCHANGE_PRACK_UNANSWERED] =
        {"check that the PRACK reaches the callee, and that the callee matches its RAck",
         AFTER(RSEQ) | AFTER(RACK) | AFTER(UNREACHABLE) | AFTER(ROUTE_SET) | AFTER(REMOTE_TARGET) |
             AFTER(NEXT_HOP)},
    [EXCHANGE_TIMER_INTERVAL] = {"use an interval between Min-SE and the request's Session-Expires",
                                 0},
    [EXCHANGE_TIMER_REFRESHER] = {"write refresher=uas, unless the request allows uac", 0},
    [EXCHANGE_TIMER_EXPIRED] = {"refresh the session when half the interval has passed",
                                AFTER(NO_RESPONSE) | AFTER(UNREACHABLE) | AFTER(NAT_CONTACT) |
                                    AFTER(TIMER_REFRESHER)},
    [EXCHANGE_SUBSCRIPTION_LENGTHENED] = {"grant at most the time that was asked for", 0},
    [EXCHANGE_NOTIFY_MISMATCH] = {"copy Event from the SUBSCRIBE, or the id from the REFER's CSeq, "
                                  "and keep to the subscription's time",
                                  AFTER(SUBSCRIPTION_LENGTHENED)},
    [EXCHANGE_NO_NOTIFY] = {"send a NOTIFY straight after the 2xx", AFTER(UNREACHABLE)},
    [EXCHANGE_REFER_ID] = {"add ';id=' and the REFER's CSeq number to Event", 0},
    [EXCHANGE_BINDING] = {"list all current bindings, each with its expires parameter", 0},
    [EXCHANGE_RETRY_TOO_BRIEF] = {"ask for at least Min-Expires", 0},
    [EXCHANGE_DIGEST_CHALLENGE] = {"copy realm, nonce and opaque from the latest challenge", 0},
    [EXCHANGE_DIGEST_OPTIONS] = {"use the challenge's algorithm, and one of its qop values", 0},
    [EXCHANGE_DIGEST_NC] = {"raise nc by one for each request", 0},
    [EXCHANGE_CHALLENGE_LOOP] =
        {"check the user name and password, and stop after a repeated challenge",
         AFTER(DIGEST_CHALLENGE) | AFTER(DIGEST_OPTIONS) | AFTER(DIGEST_NC)},
    [EXCHANGE_NAT_CONTACT] =
        {"put the public address into Contact, or let a proxy route back over the sender's flow",
         AFTER(ROUTE_SET) | AFTER(REMOTE_TARGET) | AFTER(ACK_CSEQ) | AFTER(ACK_UNMATCHED)},
    [EXCHANGE_NAT_MEDIA] = {"put the public address into c=, or use ICE or a media relay", 0},
};
