#include "body/rules.h"

#define NOTE SIPCHECK_SEVERITY_NOTE
#define WARNING SIPCHECK_SEVERITY_WARNING

static const sipcheck_rule rules[BODY_RULE_COUNT] = {
    [BODY_ENCODED] = {"body-encoded", NOTE, "RFC 3261 section 20.12",
                      "A body or part is compressed or otherwise encoded, so it was not checked."},
    [BODY_LIMIT] = {"body-limit", NOTE, "",
                    "Parts nest deeper than the limit, or a message has more than 32 cid: URLs. "
                    "What lies beyond was not checked."},
    [BODY_CID_UNRESOLVED] = {"cid-unresolved", WARNING, "RFC 2392 section 2",
                             "A cid: URL in Geolocation or Call-Info names the Content-ID of the "
                             "body or of one of its parts."},
    [BODY_CID_AMBIGUOUS] = {"cid-ambiguous", WARNING, "RFC 2392 section 2",
                            "Only one part has the Content-ID that a cid: URL names."},
    [BODY_BOUNDARY_MISSING] = {"multipart-boundary-missing", WARNING, "RFC 2046 section 5.1.1",
                               "A multipart Content-Type has a boundary parameter."},
    [BODY_NO_PARTS] = {"multipart-no-parts", WARNING, "RFC 2046 section 5.1.1",
                       "A multipart body has at least one part, after a line of '--' and the "
                       "boundary."},
    [BODY_UNCLOSED] = {"multipart-unclosed", WARNING, "RFC 2046 section 5.1.1",
                       "The last part is followed by a line of '--', the boundary and '--'."},
    [BODY_DELIMITER_LINE_END] = {"multipart-line-end", WARNING, "RFC 2046 section 5.1.1",
                                 "A delimiter has CRLF before it and after it."},
    [BODY_PART_HEADER] = {"multipart-header", WARNING, "RFC 2046 section 5.1.1",
                          "A part starts with valid headers, if any, and then an empty line."},
    [BODY_SIPFRAG] = {"sipfrag", WARNING, "RFC 3420 section 2",
                      "The start line and the headers of a message/sipfrag are valid SIP."},
    [BODY_SIPFRAG_LINE_END] = {"sipfrag-line-end", WARNING, "RFC 3420 section 2",
                               "The start line and each header of a message/sipfrag end in CRLF."},
    [BODY_SDP_LINE_END] = {"sdp-line-end", WARNING, "RFC 8866 section 5",
                           "SDP lines end in CRLF, though parsers should accept LF alone."},
    [BODY_SDP_FINAL_LINE_END] = {"sdp-final-line-end", WARNING, "RFC 8866 section 9",
                                 "The last line of an SDP body has a line end, as the others do."},
    [BODY_SDP_EMPTY_LINE] = {"sdp-empty-line", WARNING, "RFC 8866 section 9",
                             "SDP has no empty lines, not even at its end."},
    [BODY_SDP_ORDER] = {"sdp-order", WARNING, "RFC 8866 section 5",
                        "SDP lines stand in the order v o s i u e p c b t r z k a, and then for "
                        "each medium m i c b k a."},
    [BODY_SDP_LINE_REPEATED] = {"sdp-line-repeated", WARNING, "RFC 8866 section 5",
                                "A section has at most one each of v=, o=, s=, i=, u= and k=, and "
                                "the session at most one c=."},
    [BODY_SDP_LINE_MISSING] = {"sdp-line-missing", WARNING, "RFC 8866 section 5",
                               "A session description has v=, o=, s= and t= lines."},
    [BODY_SDP_CONNECTION_MISSING] = {"sdp-connection-missing", WARNING, "RFC 8866 section 5.7",
                                     "Each medium in use has a c= line, or the session has one."},
    [BODY_SDP_MULTICAST] = {"sdp-multicast", WARNING, "RFC 8866 section 5.7",
                            "An IPv4 multicast address has a TTL after a '/'; a unicast address "
                            "has no '/'."},
    [BODY_SDP_PAYLOAD_TYPE] = {"sdp-payload-type", WARNING, "RFC 8866 section 5.14",
                               "The formats of an RTP medium are numbers from 0 to 127."},
    [BODY_SDP_RTPMAP_MISSING] = {"sdp-rtpmap-missing", WARNING, "RFC 8866 section 5.14",
                                 "Each dynamic payload type of a medium in use has an a=rtpmap."},
    [BODY_SDP_FORMAT_UNLISTED] = {"sdp-format-unlisted", WARNING, "RFC 8866 section 6.15",
                                  "a=rtpmap and a=fmtp describe a format of their m= line."},
    [BODY_SDP_FORMAT_REPEATED] = {"sdp-format-repeated", WARNING, "RFC 8866 section 6.6",
                                  "A format has at most one a=rtpmap and one a=fmtp."},
    [BODY_SDP_DIRECTION_REPEATED] = {"sdp-direction-repeated", WARNING, "RFC 8866 section 6.7",
                                     "A section has at most one of a=sendrecv, a=sendonly, "
                                     "a=recvonly and a=inactive."},
    [BODY_SDP_ATTRIBUTE_LEVEL] = {"sdp-attribute-level", WARNING, "RFC 8866 section 6",
                                  "An attribute that describes a medium stands below its m= line."},
    [BODY_SDP_ICE_LENGTH] = {"sdp-ice-length", WARNING, "RFC 8839 section 5.4",
                             "a=ice-ufrag has 4 to 256 characters, and a=ice-pwd 22 to 256."},
};

const sipcheck_rule_table sipcheck_body_rules = {rules, BODY_RULE_COUNT};
