#include "track/state/rules.h"

#define ERROR SIPCHECK_SEVERITY_ERROR
#define WARNING SIPCHECK_SEVERITY_WARNING

static const sipcheck_rule rules[EXCHANGE_RULE_COUNT] = {
    [EXCHANGE_RESPONSE_VIA] =
        {"exchange-response-via", ERROR, "RFC 3261 section 8.2.6.2",
         "A response has the Via values of its request, all of them and in order."},
    [EXCHANGE_RESPONSE_PARTY] = {"exchange-response-party", ERROR, "RFC 3261 section 8.2.6.2",
                                 "A response has the From and the To of its request. It only adds "
                                 "a To tag where there is none."},
    [EXCHANGE_RESPONSE_CSEQ] = {"exchange-response-cseq", ERROR, "RFC 3261 section 8.2.6.2",
                                "A response has the CSeq of its request."},
    [EXCHANGE_RESPONSE_TO_ACK] = {"exchange-response-to-ack", ERROR, "RFC 3261 section 17",
                                  "An ACK gets no response."},
    [EXCHANGE_FINAL_CONFLICT] = {"exchange-final-conflict", ERROR, "RFC 3261 section 17.2",
                                 "A request gets one final response. Only an INVITE that forks may "
                                 "also get a 2xx from each callee."},
    [EXCHANGE_LATE_FAILURE] =
        {"exchange-late-failure", WARNING, "RFC 3261 section 16.7",
         "Once an INVITE has a 2xx, no failure follows, not even from another callee. This one "
         "does, unless it was first sent before the 2xx."},
    [EXCHANGE_PROVISIONAL_NON_INVITE] =
        {"exchange-provisional-non-invite", ERROR, "RFC 4320 section 4.1",
         "A request other than INVITE gets no provisional response but 100."},
    [EXCHANGE_TIMEOUT_NON_INVITE] = {"exchange-timeout-non-invite", WARNING, "RFC 4320 section 4.2",
                                     "An element that keeps transactions sends no 408 to a request "
                                     "other than INVITE, as it always comes too late."},
    [EXCHANGE_BRANCH_REUSED] =
        {"exchange-branch-reused", ERROR, "RFC 3261 section 8.1.1.7",
         "Each request has a new branch, but for a CANCEL and the ACK of a failure."},
    [EXCHANGE_RETRANSMISSION] =
        {"exchange-retransmission", ERROR, "RFC 3261 section 8.1.1.7",
         "A request that has the branch and CSeq of an earlier one is a copy of it."},
    [EXCHANGE_CANCEL_MISMATCH] = {"exchange-cancel-mismatch", ERROR, "RFC 3261 section 9.1",
                                  "A CANCEL has the top Via, Request-URI, From, To, CSeq number "
                                  "and Route of its INVITE, and goes to the same address."},
    [EXCHANGE_ACK_MISMATCH] = {"exchange-ack-mismatch", ERROR, "RFC 3261 section 17.1.1.3",
                               "The ACK of a failure has the top Via, Request-URI, From, CSeq "
                               "number and Route of its INVITE, and the To of the response."},
    [EXCHANGE_UNMATCHED] = {"exchange-unmatched", WARNING, "RFC 3261 section 17.1.3",
                            "A response, a CANCEL and the ACK of a failure name their request by "
                            "its branch, and a PRACK names its response by RAck. This one names "
                            "nothing in the input, while a message waits for it."},
    [EXCHANGE_NO_RESPONSE] =
        {"exchange-no-response", WARNING, "RFC 3261 section 17.1",
         "A request gets a response. This is reported only if the sender repeats it, or if its "
         "timer runs out on a connection that is captured in both directions."},
    [EXCHANGE_RESPONSE_UNHEARD] =
        {"exchange-response-unheard", WARNING, "RFC 3261 section 17.1",
         "A client stops repeating its request once it has a final response. If it goes on, the "
         "response does not reach it, or it does not accept the response."},
    [EXCHANGE_NO_ACK] = {"exchange-no-ack", WARNING, "RFC 3261 section 13.3.1.4",
                         "The final response to an INVITE is acknowledged. This is reported only "
                         "if the response is repeated, or its timer is seen to run out."},
    [EXCHANGE_ACK_UNHEARD] = {"exchange-ack-unheard", WARNING, "RFC 3261 section 13.3.1.4",
                              "A final response is no longer repeated once its ACK has come. If it "
                              "is, the ACK does not arrive or is not recognised."},
    [EXCHANGE_UNREACHABLE] =
        {"exchange-unreachable", WARNING, "RFC 3261 section 18.4",
         "A message came back with an ICMP error, so it did not reach its receiver."},
    [EXCHANGE_REMOTE_TARGET] = {"exchange-remote-target", ERROR, "RFC 3261 section 12.2.1.1",
                                "A request in a dialog is addressed to the peer's Contact."},
    [EXCHANGE_UNKNOWN_TARGET] =
        {"exchange-unknown-target", WARNING, "RFC 3261 section 12.2.1.1",
         "A request in a dialog is addressed to the peer's Contact. This one is not, unless a "
         "request that changed the Contact is missing from the input."},
    [EXCHANGE_ROUTE_SET] =
        {"exchange-route-set", ERROR, "RFC 3261 section 12.2.1.1",
         "The Route of a request in a dialog is the Record-Route that opened the dialog: in "
         "reverse order for the caller, and in the same order for the callee."},
    [EXCHANGE_RECORD_ROUTE] =
        {"exchange-record-route", ERROR, "RFC 3261 section 12.1.1",
         "A response that opens a dialog has all Record-Route values of its request, in order."},
    [EXCHANGE_NEXT_HOP] =
        {"exchange-next-hop", WARNING, "RFC 3261 section 8.1.2",
         "A request is sent to the address of its first Route, unless local policy names another."},
    [EXCHANGE_TAG_MISSING] = {"exchange-tag-missing", ERROR, "RFC 3261 section 12.2.1.1",
                              "A request in a dialog has the peer's tag in To."},
    [EXCHANGE_UNKNOWN_DIALOG] = {"exchange-unknown-dialog", WARNING, "RFC 3261 section 12.2.1.1",
                                 "A request in a dialog has its sender's tag in From and the "
                                 "peer's tag in To. These tags name no dialog in the input."},
    [EXCHANGE_CSEQ_NOT_RAISED] = {"exchange-cseq-not-raised", ERROR, "RFC 3261 section 12.2.1.1",
                                  "Each new request of a dialog or a registration, and each retry "
                                  "with credentials, has a higher CSeq than the one before."},
    [EXCHANGE_CSEQ_ORDER] =
        {"exchange-cseq-order", WARNING, "RFC 3261 section 12.2.2",
         "The CSeq numbers of a dialog or a registration rise. A request with a lower one is "
         "refused, whether it was numbered wrongly or delayed."},
    [EXCHANGE_ACK_CSEQ] = {"exchange-ack-cseq", ERROR, "RFC 3261 section 13.2.2.4",
                           "The ACK of a 2xx has the CSeq number of its INVITE."},
    [EXCHANGE_ACK_UNMATCHED] =
        {"exchange-ack-unmatched", WARNING, "RFC 3261 section 13.2.2.4",
         "The ACK of a 2xx has the To tag and the CSeq number of that response. This ACK fits no "
         "response in the input, while one waits for its ACK."},
    [EXCHANGE_AFTER_END] = {"exchange-after-end", WARNING, "RFC 3261 section 15",
                            "A dialog ends with its BYE, or with the failure of the INVITE that "
                            "opened it, and no new request follows."},
    [EXCHANGE_INVITE_OVERLAP] =
        {"exchange-invite-overlap", WARNING, "RFC 3261 section 14.1",
         "No INVITE is sent in a dialog while another is in progress, in either direction."},
    [EXCHANGE_OFFER_MISSING] =
        {"exchange-offer-missing", ERROR, "RFC 3261 section 13.2.1",
         "If an INVITE has no offer, the first reliable response to it has one."},
    [EXCHANGE_ANSWER_MISSING] = {"exchange-answer-missing", ERROR, "RFC 3261 section 13.2.1",
                                 "An offer in a request is answered in the 2xx at the latest, and "
                                 "an offer in a response in its PRACK or ACK."},
    [EXCHANGE_SDP_UNSEEN] =
        {"exchange-sdp-unseen", WARNING, "RFC 3261 section 13.2.1",
         "An INVITE leads to an offer and an answer. One of them is not there, unless a reliable "
         "response and its PRACK are missing from the input."},
    [EXCHANGE_ANSWER_CHANGED] = {"exchange-answer-changed", WARNING, "RFC 3261 section 13.2.1",
                                 "All responses of one callee to an INVITE have the same answer. "
                                 "The caller keeps the first, and ignores a change."},
    [EXCHANGE_SDP_STREAMS] = {"exchange-sdp-streams", ERROR, "RFC 3264 section 6",
                              "An answer has the m= lines of the offer, with the same kinds in the "
                              "same order, and a later offer drops none."},
    [EXCHANGE_SDP_PROTOCOL] = {"exchange-sdp-protocol", WARNING, "RFC 3264 section 6.1",
                               "An accepted stream keeps the transport protocol of the offer."},
    [EXCHANGE_SDP_NO_COMMON_CODEC] = {"exchange-sdp-no-common-codec", ERROR, "RFC 3264 section 6.1",
                                      "An accepted stream lists at least one codec of the offer."},
    [EXCHANGE_SDP_PAYLOAD_TYPE] =
        {"exchange-sdp-payload-type", ERROR, "RFC 3264 section 8.3.2",
         "A dynamic payload type keeps its codec for as long as the session lasts."},
    [EXCHANGE_SDP_PAYLOAD_CLASH] =
        {"exchange-sdp-payload-clash", WARNING, "RFC 3264 section 6.1",
         "An answer does not give a payload type of the offer another codec."},
    [EXCHANGE_SDP_DIRECTION] = {"exchange-sdp-direction", ERROR, "RFC 3264 section 6.1",
                                "The answer to sendonly is recvonly, that to recvonly is sendonly, "
                                "and inactive may answer any. Only inactive answers inactive."},
    [EXCHANGE_SDP_ORIGIN] =
        {"exchange-sdp-origin", ERROR, "RFC 3264 section 8",
         "A party's o= line stays the same throughout the session, but for its version."},
    [EXCHANGE_SDP_VERSION] = {"exchange-sdp-version", ERROR, "RFC 3264 section 8",
                              "A party raises the version in o= whenever its SDP changes."},
    [EXCHANGE_SDP_SRTP] = {"exchange-sdp-srtp", ERROR, "RFC 4568 section 5.1.2",
                           "The answer to an SRTP offer has exactly one a=crypto, with a tag and "
                           "suite of the offer and a key of its own."},
    [EXCHANGE_SDP_DTLS] = {"exchange-sdp-dtls", ERROR, "RFC 4145 section 4.1",
                           "The answer to a DTLS offer has a fingerprint, and an a=setup that "
                           "leaves one side active and the other passive."},
    [EXCHANGE_RELIABLE_UNSUPPORTED] = {"exchange-reliable-unsupported", ERROR, "RFC 3262 section 3",
                                       "A provisional response is sent reliably only if the INVITE "
                                       "lists 100rel in Supported or Require."},
    [EXCHANGE_RELIABLE_REQUIRED] =
        {"exchange-reliable-required", ERROR, "RFC 3262 section 3",
         "If the INVITE requires 100rel, provisional responses are sent reliably."},
    [EXCHANGE_RSEQ] =
        {"exchange-rseq", ERROR, "RFC 3262 section 3",
         "Each reliable provisional response has the RSeq of the one before, plus one."},
    [EXCHANGE_RSEQ_GAP] = {"exchange-rseq-gap", WARNING, "RFC 3262 section 3",
                           "RSeq rises by exactly one. This one rises by more, unless a response "
                           "is missing from the input."},
    [EXCHANGE_RACK] =
        {"exchange-rack", ERROR, "RFC 3262 section 7.2",
         "RAck has the RSeq and the CSeq of the response that the PRACK acknowledges."},
    [EXCHANGE_NO_PRACK] = {"exchange-no-prack", WARNING, "RFC 3262 section 4",
                           "A reliable provisional response gets a PRACK. This is reported only if "
                           "the response is repeated."},
    [EXCHANGE_PRACK_UNANSWERED] = {"exchange-prack-unanswered", WARNING, "RFC 3262 section 3",
                                   "A PRACK that matches a reliable provisional response gets a "
                                   "2xx, and that response is no longer repeated."},
    [EXCHANGE_TIMER_INTERVAL] =
        {"exchange-timer-interval", ERROR, "RFC 4028 section 9",
         "A 2xx may shorten the session interval, though not below Min-SE, and may not lengthen "
         "it. A retry after 422 keeps to that response's Min-SE."},
    [EXCHANGE_TIMER_REFRESHER] = {"exchange-timer-refresher", ERROR, "RFC 4028 section 9",
                                  "A 2xx keeps the refresher that the request chose, and names uac "
                                  "only if the caller supports session timers."},
    [EXCHANGE_TIMER_EXPIRED] = {"exchange-timer-expired", WARNING, "RFC 4028 section 10",
                                "The refresher sends a re-INVITE or UPDATE before the session "
                                "interval is over, or the peer hangs up."},
    [EXCHANGE_SUBSCRIPTION_LENGTHENED] =
        {"exchange-subscription-lengthened", ERROR, "RFC 6665 section 4.2.1.1",
         "The 2xx to a SUBSCRIBE may shorten the subscription, but not lengthen it."},
    [EXCHANGE_NOTIFY_MISMATCH] = {"exchange-notify-mismatch", WARNING, "RFC 6665 section 4.1.3",
                                  "A NOTIFY has the event and id of a subscription that is still "
                                  "alive, and does not lengthen it."},
    [EXCHANGE_NO_NOTIFY] =
        {"exchange-no-notify", WARNING, "RFC 6665 section 4.2.1.2",
         "A SUBSCRIBE or REFER that is accepted is followed by a NOTIFY at once. This is reported "
         "only if none comes on that link in 32 seconds."},
    [EXCHANGE_REFER_ID] = {"exchange-refer-id", ERROR, "RFC 3515 section 2.4.6",
                           "From the second REFER of a dialog on, each NOTIFY has the REFER's CSeq "
                           "number as its id."},
    [EXCHANGE_BINDING] = {"exchange-binding", WARNING, "RFC 3261 section 10.3",
                          "The 2xx to a REGISTER lists each contact that was added, for no longer "
                          "than was asked, and none that was removed."},
    [EXCHANGE_RETRY_TOO_BRIEF] =
        {"exchange-retry-too-brief", WARNING, "RFC 3261 section 10.2.8",
         "A retry after 423 asks for at least the Min-Expires of that response."},
    [EXCHANGE_DIGEST_CHALLENGE] = {"exchange-digest-challenge", WARNING, "RFC 2617 section 3.2.2",
                                   "Credentials stand in the header that the challenge asks for, "
                                   "and return its realm, nonce and opaque."},
    [EXCHANGE_DIGEST_OPTIONS] = {"exchange-digest-options", ERROR, "RFC 3261 section 22.4",
                                 "Credentials use the algorithm of the challenge, and one of its "
                                 "qop values if it has any."},
    [EXCHANGE_DIGEST_NC] = {"exchange-digest-nc", WARNING, "RFC 2617 section 3.2.2",
                            "The nonce count rises with each request that uses the same nonce."},
    [EXCHANGE_CHALLENGE_LOOP] =
        {"exchange-challenge-loop", WARNING, "RFC 3261 section 22.1",
         "Credentials are challenged again and again, so they are wrong or the server cannot check "
         "them. A client should not go on trying them."},
    [EXCHANGE_NAT_CONTACT] = {"exchange-nat-contact", WARNING, "RFC 6314 section 3",
                              "Contact has a private address that is not its sender's, and the "
                              "requests that are addressed to it do not arrive."},
    [EXCHANGE_NAT_MEDIA] = {"exchange-nat-media", WARNING, "RFC 6314 section 3",
                            "SDP has a private address that is not its sender's, with no ICE, and "
                            "the peer hangs up for lack of media."},
};

const sipcheck_rule_table sipcheck_track_rules = {rules, EXCHANGE_RULE_COUNT};
