#include "check/rules.h"

#define ERROR SIPCHECK_SEVERITY_ERROR
#define WARNING SIPCHECK_SEVERITY_WARNING

const sipcheck_rule sipcheck_message_rules[RULE_COUNT] = {
    [RULE_MESSAGE_EMPTY] = {"message-empty", ERROR, "RFC 3261 section 7",
                            "A message has a start line, headers and an empty line."},
    [RULE_MESSAGE_TOO_LARGE] = {"message-too-large", ERROR, "RFC 3261 section 21.5.7",
                                "A message must fit the size limit, which is 1 MiB unless it is "
                                "set. The rest is not checked."},
    [RULE_TOO_MANY_HEADERS] = {"too-many-headers", ERROR, "RFC 3261 section 21.5.7",
                               "The header lines must fit the limit, which is 1,024 unless it is "
                               "set. The rest is not checked."},
    [RULE_NESTING_TOO_DEEP] =
        {"nesting-too-deep", ERROR, "RFC 3261 section 25.1",
         "Comments must not nest deeper than the limit, which is 32 unless it is set."},
    [RULE_BARE_CR] = {"bare-cr", ERROR, "RFC 3261 section 7",
                      "Before the body, CR may stand only before LF. Hops could disagree on where "
                      "the line ends."},
    [RULE_BARE_LF] =
        {"bare-lf", ERROR, "RFC 3261 section 7",
         "Lines end with CRLF, not with LF alone. Hops could disagree on where the line ends."},
    [RULE_LEADING_FOLD] = {"leading-fold", ERROR, "RFC 3261 section 7.3.1",
                           "Only a header can be continued, so the line after the start line must "
                           "not begin with white space."},
    [RULE_EMPTY_LINE_MISSING] = {"empty-line-missing", ERROR, "RFC 3261 section 7",
                                 "An empty line must end the headers, even if there is no body."},
    [RULE_CONTENT_LENGTH_MISSING] =
        {"content-length-missing", ERROR, "RFC 3261 section 18.3",
         "On a stream, only Content-Length tells where a message ends, so it must be there."},
    [RULE_CONTENT_LENGTH_OMITTED] = {"content-length-omitted", WARNING, "RFC 3261 section 20.14",
                                     "Content-Length should be sent in a datagram too."},
    [RULE_CONTENT_LENGTH_CONFLICT] =
        {"content-length-conflict", ERROR, "RFC 4475 section 3.3.9",
         "Content-Length lines that differ leave the end of the message in doubt."},
    [RULE_CONTENT_LENGTH_BODY] = {"content-length-body", ERROR, "RFC 3261 section 18.3",
                                  "The body must be as long as Content-Length says."},
    [RULE_TRAILING_BYTES] = {"trailing-bytes", WARNING, "RFC 3261 section 18.3",
                             "A receiver discards what follows the body in a datagram. Often "
                             "Content-Length is too small."},
    [RULE_LIST_EMPTY_ELEMENT] = {"list-empty-element", ERROR, "RFC 3261 section 7.3.1",
                                 "A list has no empty elements."},
    [RULE_PARAM_REPEATED] = {"param-repeated", ERROR, "RFC 3261 section 7.3.1",
                             "A parameter name may stand only once in a header value."},
    [RULE_URI_PARAM_REPEATED] = {"uri-param-repeated", ERROR, "RFC 3261 section 19.1.1",
                                 "A parameter name may stand only once in a URI."},
    [RULE_HEADER_REPEATED] = {"header-repeated", ERROR, "RFC 3261 section 7.3.1",
                              "A header whose value is no list may stand only once in a message."},
    [RULE_HEADER_NOT_FOR_METHOD] =
        {"header-not-for-method", WARNING, "RFC 3261 section 20",
         "The header does not apply to this method, so the receiver ignores it."},
    [RULE_HEADER_NOT_FOR_REQUEST] =
        {"header-not-for-request", WARNING, "RFC 3261 section 20",
         "The header belongs in responses, so the receiver of a request ignores it."},
    [RULE_HEADER_NOT_FOR_RESPONSE] =
        {"header-not-for-response", WARNING, "RFC 3261 section 20",
         "The header belongs in requests, so the receiver of a response ignores it."},
    [RULE_REQUEST_URI_HEADERS] =
        {"request-uri-headers", ERROR, "RFC 3261 section 19.1.1",
         "A Request-URI has no '?' headers. They become headers of the request."},
    [RULE_REQUEST_URI_METHOD] =
        {"request-uri-method", ERROR, "RFC 3261 section 19.1.1",
         "A Request-URI has no method parameter. It becomes the method of the request."},
    [RULE_VIA_MISSING] = {"via-missing", ERROR, "RFC 3261 section 8.1.1",
                          "Every message has a Via header."},
    [RULE_FROM_MISSING] = {"from-missing", ERROR, "RFC 3261 section 8.1.1",
                           "Every message has a From header."},
    [RULE_TO_MISSING] = {"to-missing", ERROR, "RFC 3261 section 8.1.1",
                         "Every message has a To header."},
    [RULE_CALL_ID_MISSING] = {"call-id-missing", ERROR, "RFC 3261 section 8.1.1",
                              "Every message has a Call-ID header."},
    [RULE_CSEQ_MISSING] = {"cseq-missing", ERROR, "RFC 3261 section 8.1.1",
                           "Every SIP/2.0 message has a CSeq header."},
    [RULE_MAX_FORWARDS_MISSING] =
        {"max-forwards-missing", WARNING, "RFC 3261 section 8.1.1.6",
         "A request has a Max-Forwards header, unless its sender follows RFC 2543."},
    [RULE_CONTENT_TYPE_MISSING] = {"content-type-missing", ERROR, "RFC 3261 section 20.15",
                                   "A message with a body has a Content-Type header."},
    [RULE_CSEQ_METHOD] = {"cseq-method", ERROR, "RFC 3261 section 8.1.1.5",
                          "The method in a request's CSeq is that of its request line."},
    [RULE_CSEQ_TOO_LARGE] = {"cseq-too-large", ERROR, "RFC 3261 section 8.1.1.5",
                             "Outside a dialog, a request's sequence number is less than 2^31."},
    [RULE_VIA_PROTOCOL] = {"via-protocol", ERROR, "RFC 3261 section 8.1.1.7",
                           "The top Via names the protocol SIP/2.0."},
    [RULE_VIA_BRANCH_MISSING] =
        {"via-branch-missing", WARNING, "RFC 3261 section 8.1.1.7",
         "The top Via of a request has a branch, unless its sender follows RFC 2543."},
    [RULE_VIA_BRANCH_COOKIE] =
        {"via-branch-cookie", WARNING, "RFC 3261 section 8.1.1.7",
         "A branch is 'z9hG4bK' and a unique part, unless its sender follows RFC 2543."},
    [RULE_FROM_TAG_MISSING] = {"from-tag-missing", WARNING, "RFC 3261 section 8.1.1.3",
                               "From has a tag, unless its sender follows RFC 2543."},
    [RULE_TO_TAG_MISSING] =
        {"to-tag-missing", WARNING, "RFC 3261 section 8.2.6.2",
         "To has a tag in every response but 100, unless its sender follows RFC 2543."},
    [RULE_CONTACT_STAR] = {"contact-star", ERROR, "RFC 3261 section 10.2.2",
                           "'Contact: *' stands alone, in a REGISTER with 'Expires: 0'."},
    [RULE_CONTACT_MISSING] =
        {"contact-missing", ERROR, "RFC 3261 section 8.1.1.8",
         "A message that sets up a dialog or refreshes its target has a Contact header."},
    [RULE_CONTACT_MISSING_RFC2543] = {"contact-missing-rfc2543", WARNING, "RFC 4475 section 3.4.1",
                                      "A message that sets up a dialog has a Contact header, "
                                      "unless its sender follows RFC 2543."},
    [RULE_EVENT_MISSING] = {"event-missing", ERROR, "RFC 6665 section 3.1.2",
                            "SUBSCRIBE, NOTIFY and PUBLISH have an Event header."},
    [RULE_SUBSCRIPTION_STATE_MISSING] = {"subscription-state-missing", ERROR,
                                         "RFC 6665 section 4.1.3",
                                         "NOTIFY has a Subscription-State header."},
    [RULE_REFER_TO_MISSING] = {"refer-to-missing", ERROR, "RFC 3515 section 2.4.1",
                               "REFER has a Refer-To header."},
    [RULE_RACK_MISSING] = {"rack-missing", ERROR, "RFC 3262 section 7.2",
                           "PRACK has an RAck header."},
    [RULE_RSEQ_MISSING] = {"rseq-missing", ERROR, "RFC 3262 section 3",
                           "A provisional response with 'Require: 100rel' has an RSeq header."},
    [RULE_EXPIRES_MISSING] = {"expires-missing", ERROR, "RFC 6665 section 3.1.1",
                              "A 2xx to SUBSCRIBE or PUBLISH has an Expires header."},
    [RULE_SIP_ETAG_MISSING] = {"sip-etag-missing", ERROR, "RFC 3903 section 6",
                               "A 2xx to PUBLISH has a SIP-ETag header."},
    [RULE_CHALLENGE_MISSING] =
        {"challenge-missing", ERROR, "RFC 3261 section 22",
         "A 401 has a WWW-Authenticate header, and a 407 a Proxy-Authenticate header."},
    [RULE_ALLOW_MISSING] = {"allow-missing", ERROR, "RFC 3261 section 21.4.6",
                            "A 405 has an Allow header."},
    [RULE_ACCEPT_MISSING] = {"accept-missing", ERROR, "RFC 3261 section 8.2.3",
                             "A 415 has an Accept, Accept-Encoding or Accept-Language header."},
    [RULE_UNSUPPORTED_MISSING] = {"unsupported-missing", ERROR, "RFC 3261 section 21.4.15",
                                  "A 420 has an Unsupported header."},
    [RULE_REQUIRE_MISSING] = {"require-missing", ERROR, "RFC 3261 section 21.4.16",
                              "A 421 has a Require header."},
    [RULE_MIN_SE_MISSING] = {"min-se-missing", ERROR, "RFC 4028 section 6",
                             "A 422 has a Min-SE header."},
    [RULE_MIN_EXPIRES_MISSING] = {"min-expires-missing", ERROR, "RFC 3261 section 10.3",
                                  "A 423 has a Min-Expires header."},
    [RULE_RECV_INFO_MISSING] = {"recv-info-missing", ERROR, "RFC 6086 section 4.2.2",
                                "A 469 has a Recv-Info header."},
    [RULE_SECURITY_SERVER_MISSING] = {"security-server-missing", ERROR, "RFC 3329 section 2.3.1",
                                      "A 494 has a Security-Server header."},
    [RULE_DIGEST_PARAM_MISSING] = {"digest-param-missing", ERROR, "RFC 3261 section 22.4",
                                   "A Digest challenge has realm and nonce. Credentials add "
                                   "username, uri and response, and with qop also cnonce and nc."},
    [RULE_CONTACT_OMITTED] =
        {"contact-omitted", WARNING, "RFC 3261 section 12.2.1.1",
         "A NOTIFY, and a SUBSCRIBE inside a dialog, should have a Contact header."},
    [RULE_TOO_MANY_NAMES] = {"too-many-names", WARNING, "RFC 3261 section 7.3.1",
                             "Repeats are looked for among 256 different parameters of a value, or "
                             "values of a header."},
    [RULE_TEL_PARAM_ORDER] = {"tel-param-order", WARNING, "RFC 3966 section 3",
                              "The parameters of a tel URI are isub or ext, then phone-context, "
                              "then the rest by the alphabet."},
    [RULE_SIPS_REQUIRED] = {"sips-required", ERROR, "RFC 3261 section 8.1.1.8",
                            "A request to a SIPS URI has SIPS URIs in Contact and Record-Route, "
                            "and so has a REGISTER for one in Contact."},
    [RULE_REGISTER_URI_USER] = {"register-uri-user", ERROR, "RFC 3261 section 10.2",
                                "The Request-URI of a REGISTER names a domain, with no user part."},
    [RULE_REGISTER_TO_TAG] = {"register-to-tag", ERROR, "RFC 3261 section 8.1.1.2",
                              "A REGISTER is outside any dialog, so its To has no tag."},
    [RULE_OUTBOUND_UNSUPPORTED] = {"outbound-unsupported", WARNING, "RFC 5626 section 4.2.1",
                                   "A REGISTER with reg-id lists outbound in Supported. Otherwise "
                                   "the registrar may ignore reg-id."},
    [RULE_DIALOG_TAG_MISSING] =
        {"dialog-tag-missing", WARNING, "RFC 3261 section 12.2.1.1",
         "To has a tag in BYE, INFO, PRACK and UPDATE, unless the peer follows RFC 2543."},
    [RULE_VIA_RPORT_VALUE] = {"via-rport-value", ERROR, "RFC 3581 section 3",
                              "A client sends rport with no value. The server fills it in."},
    [RULE_VIA_KEEP_IN_ACK] =
        {"via-keep-in-ack", WARNING, "RFC 6223 section 4.3",
         "The top Via of an ACK has no keep parameter, and a receiver ignores one."},
    [RULE_SESSION_EXPIRES_BELOW_MIN] = {"session-expires-below-min", ERROR, "RFC 4028 section 7.1",
                                        "Session-Expires in a request is at least its Min-SE."},
    [RULE_SEC_AGREE_PROXY_REQUIRE] = {"sec-agree-proxy-require", ERROR, "RFC 3329 section 2.3.1",
                                      "A client that asks for a security agreement has sec-agree "
                                      "in both Require and Proxy-Require."},
    [RULE_DATE_WEEKDAY] = {"date-weekday", WARNING, "RFC 5322 section 3.3",
                           "The day of the week in Date is that of the date."},
    [RULE_CHUNKED] = {"chunked", ERROR, "RFC 3261 section 7.4.2",
                      "SIP does not use HTTP's chunked transfer encoding."},
    [RULE_DIGEST_RESPONSE_LENGTH] = {"digest-response-length", ERROR, "RFC 8760 section 2.7",
                                     "A Digest response has as many digits as its algorithm gives: "
                                     "32 for MD5, and 64 for SHA-256."},
    [RULE_DIGEST_WITHOUT_QOP] = {"digest-without-qop", ERROR, "RFC 2617 section 3.2.2",
                                 "Digest credentials have cnonce and nc only together with qop."},
    [RULE_DIGEST_NC_ZERO] =
        {"digest-nc-zero", WARNING, "RFC 2617 section 3.2.2",
         "The nonce count includes the request that has it, so it starts at 1."},
    [RULE_DIGEST_URI] =
        {"digest-uri", WARNING, "RFC 2617 section 3.2.2.5",
         "As a request leaves its sender, the uri in its Digest credentials is its Request-URI."},
    [RULE_DIGEST_QOP_OMITTED] =
        {"digest-qop-omitted", WARNING, "RFC 3261 section 22.4",
         "A Digest challenge has a qop parameter, unless its sender follows RFC 2543."},
    [RULE_CHALLENGE_REPEATED] = {"challenge-repeated", WARNING, "RFC 8760 section 2.3",
                                 "Digest challenges for one realm differ in their algorithm, "
                                 "unless a proxy has gathered them from several forks."},
    [RULE_AUTHENTICATION_INFO_QOP] =
        {"authentication-info-qop", ERROR, "RFC 2617 section 3.2.3",
         "With qop, Authentication-Info has rspauth, cnonce and nc too."},
};

const sipcheck_rule_table sipcheck_check_rules = {sipcheck_message_rules, RULE_COUNT};
