#include "body/rules.h"

#define NOTE SIPCHECK_SEVERITY_NOTE
#define WARNING SIPCHECK_SEVERITY_WARNING

static const sipcheck_rule rules[BODY_RULE_COUNT] = {
    [BODY_ENCODED] = {"body-encoded", NOTE, "RFC 3261 section 20.12",
                      "A body or part is compressed or otherwise encoded, so it was not checked."},
    [BODY_LIMIT] = {"body-limit", NOTE, "",
                    "Parts nest deeper than the limit, a message has more than 32 cid: URLs, or "
                    "SDP has too many media, groups, sources or keys. "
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
                                "one c= unless it is a medium with multicast layers."},
    [BODY_SDP_LINE_MISSING] = {"sdp-line-missing", WARNING, "RFC 8866 section 5",
                               "A session description has v=, o=, s= and t= lines."},
    [BODY_SDP_CONNECTION_MISSING] = {"sdp-connection-missing", WARNING, "RFC 8866 section 5.7",
                                     "Each medium in use has a c= line, or the session has one."},
    [BODY_SDP_MULTICAST] = {"sdp-multicast", WARNING, "RFC 8866 section 5.7",
                            "An IPv4 multicast address has a TTL after a '/'; a unicast address "
                            "has no '/', and the session has one address."},
    [BODY_SDP_PAYLOAD_TYPE] = {"sdp-payload-type", WARNING, "RFC 8866 section 5.14",
                               "The formats of an RTP medium are numbers from 0 to 127."},
    [BODY_SDP_RTPMAP_MISSING] = {"sdp-rtpmap-missing", WARNING, "RFC 8866 section 5.14",
                                 "Each dynamic payload type of a medium in use has an a=rtpmap."},
    [BODY_SDP_FORMAT_UNLISTED] =
        {"sdp-format-unlisted", WARNING, "RFC 8866 section 6.15",
         "a=rtpmap, a=fmtp and a=rtcp-fb describe a format of their m= line."},
    [BODY_SDP_FORMAT_REPEATED] = {"sdp-format-repeated", WARNING, "RFC 8866 section 6.6",
                                  "A format has at most one a=rtpmap and one a=fmtp."},
    [BODY_SDP_DIRECTION_REPEATED] = {"sdp-direction-repeated", WARNING, "RFC 8866 section 6.7",
                                     "A section has at most one of a=sendrecv, a=sendonly, "
                                     "a=recvonly and a=inactive."},
    [BODY_SDP_ATTRIBUTE_LEVEL] = {"sdp-attribute-level", WARNING, "RFC 8866 section 6",
                                  "An attribute that describes a medium stands below its m= line, "
                                  "and one that describes the session stands above the first."},
    [BODY_SDP_ICE_LENGTH] = {"sdp-ice-length", WARNING, "RFC 8839 section 5.4",
                             "a=ice-ufrag has 4 to 32 characters, and a=ice-pwd 22 to 256."},
    [BODY_SDP_PROTOCOL] =
        {"sdp-protocol", WARNING, "RFC 8866 section 8.2.3",
         "The protocol of a medium in use is a registered one, and RTP has a profile."},
    [BODY_SDP_MEDIA_TYPE] = {"sdp-media-type", WARNING, "RFC 8866 section 8.2.2",
                             "The type of a medium in use is a registered one."},
    [BODY_SDP_PAYLOAD_RESERVED] =
        {"sdp-payload-reserved", WARNING, "RFC 5761 section 4",
         "No payload type is from 72 to 76, nor with a=rtcp-mux from 64 to 95."},
    [BODY_SDP_CLOCK_RATE] = {"sdp-clock-rate", WARNING, "RFC 8866 section 6.6",
                             "The clock rate in a=rtpmap is above 0, and that of G722 is 8000."},
    [BODY_SDP_ZERO] = {"sdp-zero", WARNING, "RFC 8866 section 6.4",
                       "a=ptime, a=maxptime and a=framerate are above 0."},
    [BODY_SDP_EVENTS] = {"sdp-events", WARNING, "RFC 4733 section 2.4.1",
                         "The a=fmtp of telephone-event lists events and rising ranges from 0 to "
                         "255, with commas between them."},
    [BODY_SDP_FEEDBACK_PROFILE] =
        {"sdp-feedback-profile", WARNING, "RFC 4585 section 4.2",
         "a=rtcp-fb stands only in a medium whose profile is AVPF or SAVPF."},
    [BODY_SDP_ATTRIBUTE_VALUE] = {"sdp-attribute-value", WARNING, "RFC 8866 section 5.13",
                                  "A property attribute has no value, and any other has one."},
    [BODY_SDP_TIME_ORDER] = {"sdp-time-order", WARNING, "RFC 8866 section 5.9",
                             "A session's stop time is 0, or is not before its start time."},
    [BODY_SDP_KEY_LINE] = {"sdp-key-line", WARNING, "RFC 8866 section 5.12",
                           "The obsolete k= line is not sent."},
    [BODY_SDP_ENCODING] =
        {"sdp-encoding", WARNING, "RFC 8866 section 5.3",
         "The s= and i= lines are UTF-8, unless a=charset names another encoding."},
    [BODY_SDP_PRECONDITIONS] =
        {"sdp-preconditions", WARNING, "RFC 3312 section 5.1.1",
         "A qos precondition has one a=curr and an a=des for e2e, or for both local and remote."},
    [BODY_SDP_CANDIDATE_LIMIT] = {"sdp-candidate-limit", WARNING, "RFC 8839 section 5.1",
                                  "A candidate's foundation has at most 32 characters, its "
                                  "priority is from 1 to 2147483647, and its rport is a port."},
    [BODY_SDP_CANDIDATE_RELATED] =
        {"sdp-candidate-related", WARNING, "RFC 8839 section 5.1",
         "A reflexive or relayed candidate has raddr and rport, and a host candidate has neither."},
    [BODY_SDP_ICE_CREDENTIALS] = {"sdp-ice-credentials", WARNING, "RFC 8839 section 5.4",
                                  "A medium with candidates has a=ice-ufrag and a=ice-pwd, and "
                                  "media with one ufrag have one password."},
    [BODY_SDP_ICE_CONFLICT] =
        {"sdp-ice-conflict", WARNING, "RFC 8839 section 4.3.2",
         "a=ice-lite does not stand with a=ice-pacing, nor a=ice-mismatch with candidates."},
    [BODY_SDP_FINGERPRINT_HASH] = {"sdp-fingerprint-hash", WARNING, "RFC 8122 section 5",
                                   "A fingerprint has the size that its hash function gives, and "
                                   "that function is neither MD2 nor MD5."},
    [BODY_SDP_FINGERPRINT_CASE] = {"sdp-fingerprint-case", WARNING, "RFC 8122 section 5",
                                   "A fingerprint's hex digits are in upper case."},
    [BODY_SDP_CRYPTO_TAG] =
        {"sdp-crypto-tag", WARNING, "RFC 4568 section 4.1",
         "Each a=crypto of a medium has its own tag, of up to 9 digits with no leading zero."},
    [BODY_SDP_CRYPTO_KEY] = {"sdp-crypto-key", WARNING, "RFC 4568 section 6.1",
                             "An inline key has the size of its suite, and a valid lifetime and "
                             "MKI if any. Several keys have MKIs of one size."},
    [BODY_SDP_CRYPTO_REUSED] = {"sdp-crypto-reused", WARNING, "RFC 4568 section 6.1",
                                "Each a=crypto has a key of its own."},
    [BODY_SDP_MID_REPEATED] = {"sdp-mid-repeated", WARNING, "RFC 5888 section 4",
                               "A medium has at most one a=mid, and no other medium has the same."},
    [BODY_SDP_GROUP_MID] =
        {"sdp-group-mid", WARNING, "RFC 5888 section 6",
         "Where a=group is used, each medium in use has an a=mid, and the group names only those."},
    [BODY_SDP_GROUP_CONFLICT] = {"sdp-group-conflict", WARNING, "RFC 5888 section 8.5.3",
                                 "The media of an FID group differ in address or port, and a "
                                 "medium is in at most one BUNDLE group."},
    [BODY_SDP_SOURCE] =
        {"sdp-source", WARNING, "RFC 5576 section 4.1",
         "Each source in a=ssrc has one cname, and each in a=ssrc-group has an a=ssrc."},
};

const sipcheck_rule_table sipcheck_body_rules = {rules, BODY_RULE_COUNT};
