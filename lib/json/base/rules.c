#include "json/base/rules.h"

#include <sipcheck/json.h>

#define NOTE SIPCHECK_SEVERITY_NOTE
#define WARNING SIPCHECK_SEVERITY_WARNING
#define ERROR SIPCHECK_SEVERITY_ERROR

const sipcheck_rule sipcheck_json_rule_list[JSON_RULE_COUNT] = {
    [RULE_JSON_SYNTAX] = {"json-syntax", ERROR, "RFC 7159 section 2",
                          "A document or event is valid JSON in UTF-8."},
    [RULE_JSON_KEY_REPEATED] =
        {"json-key-repeated", ERROR, "RFC 7159 section 4",
         "An object names each member once, since readers differ on which one counts."},
    [RULE_JSON_LIMIT] =
        {"json-limit", ERROR, "RFC 7159 section 9",
         "A document is at most 1 MiB, an event 64 KiB, and either nests at most 32 deep. What is "
         "larger, or finds no memory, is not checked and does not pass."},

    [RULE_PASSPORT_FORM] = {"passport-form", WARNING, "RFC 8225 section 6",
                            "A PASSporT is two JSON objects and a signature, in base64url with "
                            "dots between them; or two dots and a signature."},
    [RULE_PASSPORT_LIMIT] = {"passport-limit", NOTE, "",
                             "A PASSporT is larger than 16 KiB or nests over 32 deep, or a message "
                             "has more than 16. Those were not checked."},
    [RULE_PASSPORT_SIGNATURE] = {"passport-signature", WARNING, "RFC 8225 section 6",
                                 "An ES256 signature has 64 bytes. Only --stir-certs verifies it."},
    [RULE_PASSPORT_SERIALIZATION] =
        {"passport-serialization", WARNING, "RFC 8225 section 9",
         "The JSON has no white space, and its keys are in lexicographic order."},
    [RULE_PASSPORT_HEADER] = {"passport-header", WARNING, "RFC 8225 section 4",
                              "The header has \"typ\":\"passport\", and strings for alg and x5u."},
    [RULE_PASSPORT_PARAM] =
        {"passport-param", WARNING, "RFC 8224 section 4.1",
         "The header's alg, x5u and ppt equal the alg, info and ppt parameters of Identity."},
    [RULE_PASSPORT_CLAIMS] = {"passport-claims", WARNING, "RFC 8225 section 5.2.1",
                              "orig has one identity, and dest has arrays with at least one."},
    [RULE_PASSPORT_IAT] = {"passport-iat", WARNING, "RFC 8225 section 5.1.1",
                           "iat is there, as a whole number of seconds."},
    [RULE_PASSPORT_DATE] = {"passport-date", WARNING, "RFC 8224 section 4.1",
                            "iat is within 60 seconds of the request's Date."},
    [RULE_PASSPORT_ORIG] = {"passport-orig", WARNING, "RFC 8224 section 4.1",
                            "orig is the party in From or P-Asserted-Identity."},
    [RULE_PASSPORT_DEST] = {"passport-dest", WARNING, "RFC 8224 section 4.1",
                            "dest has the party in To or in the Request-URI."},
    [RULE_PASSPORT_MKY] = {"passport-mky", WARNING, "RFC 8224 section 4.1",
                           "If the SDP has an a=fingerprint, the claims have it in mky."},
    [RULE_PASSPORT_ATTEST] = {"passport-attest", WARNING, "RFC 8588 section 4",
                              "A SHAKEN PASSporT has an attest of A, B or C."},
    [RULE_PASSPORT_DIV] = {"passport-div", WARNING, "RFC 8946 section 3",
                           "The PASSporT of a diversion is in full form, and has a div with one "
                           "identity that is not its dest. It has opt only if its type is div-o."},
    [RULE_PASSPORT_DIV_CHAIN] = {"passport-div-chain", WARNING, "RFC 8946 section 4.2",
                                 "The PASSporT of a diversion comes with an earlier one that has "
                                 "the same orig, and its div as a dest."},
    [RULE_PASSPORT_RCD] = {"passport-rcd", WARNING, "RFC 9795 section 5.1",
                           "An rcd claim has a nam, valid apn, icn, jcd and jcl if any, and not "
                           "both of the last two. The type rcd has rcd or crn."},
    [RULE_PASSPORT_RCDI] = {"passport-rcdi", WARNING, "RFC 9795 section 6",
                            "An rcdi claim comes with rcd, and gives JSON pointers a hash's name "
                            "in lower case, '-' and a digest."},
    [RULE_PASSPORT_RPH] = {"passport-rph", WARNING, "RFC 8443 section 3",
                           "A PASSporT of the type rph has an rph claim with an array in auth."},

    [RULE_RUE_JSON_REQUIRED] =
        {"rue-json-required", ERROR, "RFC 9248 section 9.3",
         "A document has each member that the OpenAPI description requires."},
    [RULE_RUE_JSON_TYPE] = {"rue-json-type", ERROR, "RFC 9248 section 9.3",
                            "Each member has the type that the OpenAPI description gives it."},
    [RULE_RUE_JSON_VALUE] = {"rue-json-value", ERROR, "RFC 9248 section 9.3",
                             "A version is a 32-bit number that is listed once, a lifetime is not "
                             "negative, and a server's type is stun or turn."},
    [RULE_RUE_JSON_URI] = {"rue-json-uri", ERROR, "RFC 9248 section 9.3",
                           "A URI is valid, and has the scheme that its description asks for."},
    [RULE_RUE_JSON_NUMBER] = {"rue-json-number", ERROR, "RFC 9248 section 9.2.2",
                              "phone-number is in E.164 format: '+' and up to 15 digits."},
    [RULE_RUE_JSON_CREDENTIALS] = {"rue-json-credentials", ERROR, "RFC 9248 section 9.2.2",
                                   "A username for contacts or CardDAV comes with a password, and "
                                   "a password with a username."},
    [RULE_RUE_JSON_NAME] =
        {"rue-json-name", WARNING, "RFC 9248 section 9.3",
         "A member differs from a known one in case only, so readers ignore it."},

    [RULE_RUE_TLS] = {"rue-tls", ERROR, "RFC 9248 section 4",
                      "SIP travels over TLS, so the top Via names TLS or WSS."},
    [RULE_RUE_CLEARTEXT] = {"rue-cleartext", WARNING, "RFC 9248 section 4",
                            "The top Via names TLS, but the capture has the message outside it. "
                            "That is no fault if it was captured after decryption."},
    [RULE_RUE_USER_AGENT] =
        {"rue-user-agent", ERROR, "RFC 9248 section 5",
         "Each request of the device has a User-Agent with its application, platform and version."},
    [RULE_RUE_SERVER] =
        {"rue-server", ERROR, "RFC 9248 section 5",
         "Each response of the device has a Server, with the content of its User-Agent."},
    [RULE_RUE_ALLOW] =
        {"rue-allow", WARNING, "RFC 9248 section 5.3",
         "The device must support UPDATE, REFER and INFO, so its Allow should list them."},
    [RULE_RUE_REGISTER_IDENTICAL] = {"rue-register-identical", ERROR, "RFC 9248 section 5.1",
                                     "The To and From of a REGISTER have the same URI."},
    [RULE_RUE_REGISTER_DOMAIN] =
        {"rue-register-domain", ERROR, "RFC 9248 section 5.1",
         "A REGISTER's Request-URI and To have the same domain, the provider's."},
    [RULE_RUE_REGISTER_OUTBOUND] = {"rue-register-outbound", ERROR, "RFC 9248 section 5.1",
                                    "A REGISTER has +sip.instance and reg-id in its Contact, and "
                                    "supports 'outbound' (RFC 5626), unless it follows a 439."},
    [RULE_RUE_REGISTER_PATH] =
        {"rue-register-path", ERROR, "RFC 9248 section 5",
         "A REGISTER that uses outbound supports 'path' (RFC 5626 section 4.2.1)."},
    [RULE_RUE_REGISTER_439] = {"rue-register-439", ERROR, "RFC 9248 section 5.1",
                               "After a 439, the device registers again without outbound."},
    [RULE_RUE_NUMBER_FORM] =
        {"rue-number-form", ERROR, "RFC 9248 section 5.4",
         "A number is sent as a SIP URI with user=phone, or else with user=dialstring."},
    [RULE_RUE_NUMBER_SEPARATOR] = {"rue-number-separator", ERROR, "RFC 9248 section 5.4",
                                   "A number with user=phone has no visual separators."},
    [RULE_RUE_DOMAIN_ROUTABLE] =
        {"rue-domain-routable", ERROR, "RFC 9248 section 5.4",
         "The domain of an address of record or a number is globally routable."},
    [RULE_RUE_FROM_NUMBER] = {"rue-from-number", ERROR, "RFC 9248 section 5.2.1",
                              "The From of a call is the subscriber's number with user=phone, "
                              "unless the call is anonymous."},
    [RULE_RUE_TARGET_DOMAIN] = {"rue-target-domain", WARNING, "RFC 9248 section 5.2.2",
                                "The Request-URI and To of a call to a number have the same "
                                "domain: the provider's, or the dial-around provider's."},
    [RULE_RUE_INVITE_EXPIRES] = {"rue-invite-expires", ERROR, "RFC 9248 section 5.2.1",
                                 "The device lets a call ring for at least 3 minutes."},
    [RULE_RUE_ANONYMOUS_FROM] = {"rue-anonymous-from", WARNING, "RFC 9248 section 5.2.1",
                                 "An anonymous From has the host anonymous.invalid, and no name "
                                 "but \"Anonymous\" (RFC 3323 section 4.1.1)."},
    [RULE_RUE_ANONYMOUS_PRIVACY] = {"rue-anonymous-privacy", WARNING, "RFC 9248 section 5.2.1",
                                    "An anonymous call has a Privacy header, without which the "
                                    "provider may reveal the caller (RFC 3323 section 4.2)."},
    [RULE_RUE_OWNER] = {"rue-owner", WARNING, "RFC 9248 section 5.2.3",
                        "The device's first INVITE, and its 200 to one, have a Call-Info with "
                        "purpose=rue-owner and an https: or cid: URL."},
    [RULE_RUE_OWNER_XCARD] = {"rue-owner-xcard", WARNING, "RFC 9248 section 5.2.3",
                              "The part that rue-owner names is an xCard (RFC 6351)."},
    [RULE_RUE_EMERGENCY_LOCATION] = {"rue-emergency-location", ERROR, "RFC 9248 section 5.2.5",
                                     "An emergency call that the provider sends on has a "
                                     "Geolocation. The device may leave it out."},
    [RULE_RUE_EMERGENCY_ROUTE] =
        {"rue-emergency-route", ERROR, "RFC 9248 section 5.2.5",
         "A provider that sends on a call to a service URN gives it a Route."},
    [RULE_RUE_EMERGENCY_PIDF] =
        {"rue-emergency-pidf", ERROR, "RFC 9248 section 5.2.5",
         "A location by value is a part of type application/pidf+xml (RFC 6442)."},
    [RULE_RUE_EMERGENCY_SUPPORTED] = {"rue-emergency-supported", ERROR, "RFC 9248 section 5.2.5",
                                      "A device that gives its location by reference supports "
                                      "'geolocation-sip' or 'geolocation-http' (RFC 6881, ED-62)."},
    [RULE_RUE_EMERGENCY_PROVIDER_INFO] =
        {"rue-emergency-provider-info", ERROR, "RFC 9248 section 5.2.5",
         "The provider, and whoever sends any additional data, sends a ProviderInfo block (RFC "
         "7852 sections 4.1 and 6.1)."},
    [RULE_RUE_EMERGENCY_BLOCK] = {"rue-emergency-block", ERROR, "RFC 9248 section 5.2.5",
                                  "A block of additional data is an https: URL, or a part of the "
                                  "type that its purpose names (RFC 7852 section 6.1)."},
    [RULE_RUE_EMERGENCY_DATA] = {"rue-emergency-data", WARNING, "RFC 9248 section 5.2.5",
                                 "The device must implement the ProviderInfo, DeviceInfo and "
                                 "SubscriberInfo blocks, so an emergency call should have them."},
    [RULE_RUE_MEDIA_SECURE] = {"rue-media-secure", ERROR, "RFC 9248 section 6.1",
                               "An offer has a secure RTP profile."},
    [RULE_RUE_MEDIA_PROFILE] =
        {"rue-media-profile", WARNING, "RFC 9248 section 6.6",
         "An offer has UDP/TLS/RTP/SAVPF or TCP/DTLS/RTP/SAVPF, though receivers must accept the "
         "older secure profiles (RFC 8829 section 5.1.2)."},
    [RULE_RUE_MEDIA_DTLS] =
        {"rue-media-dtls", ERROR, "RFC 9248 section 6.6",
         "Each medium has an a=fingerprint for DTLS-SRTP (RFC 8829 section 5.1.1)."},
    [RULE_RUE_MEDIA_SDES] = {"rue-media-sdes", ERROR, "RFC 9248 section 6.6",
                             "Keys are not sent in a=crypto (RFC 8829 section 5.1.1)."},
    [RULE_RUE_MEDIA_ICE] = {"rue-media-ice", ERROR, "RFC 9248 section 6.6",
                            "Each medium has a=ice-ufrag and a=ice-pwd (RFC 8829 section 5.1.1)."},
    [RULE_RUE_MEDIA_ICE_LITE] = {"rue-media-ice-lite", ERROR, "RFC 9248 section 5",
                                 "The device implements full ICE."},
    [RULE_RUE_VIDEO_H264] = {"rue-video-h264", WARNING, "RFC 9248 section 6.3",
                             "H.264 is the one codec that every peer implements, so a device that "
                             "offers video should offer it."},
    [RULE_RUE_VIDEO_FIR] = {"rue-video-fir", ERROR, "RFC 9248 section 6.8",
                            "The device's video offer announces 'ccm fir' in a=rtcp-fb."},
    [RULE_RUE_VIDEO_NACK] = {"rue-video-nack", WARNING, "RFC 9248 section 6.8",
                             "The device must implement NACK and PLI, so its video offer should "
                             "announce 'nack' and 'nack pli'."},
    [RULE_RUE_TEXT_T140] = {"rue-text-t140", ERROR, "RFC 9248 section 6.6",
                            "A text medium has the T.140 payload type, t140/1000."},
    [RULE_RUE_TEXT_REDUNDANCY] =
        {"rue-text-redundancy", ERROR, "RFC 9248 section 6.2",
         "A text offer has red/1000 with the original and two redundant generations."},
    [RULE_RUE_DTMF_EVENTS] = {"rue-dtmf-events", ERROR, "RFC 9248 section 6.5",
                              "The device's offer of telephone-event covers the events 0 to 11."},
    [RULE_RUE_CONFIG_DOMAIN] =
        {"rue-config-domain", ERROR, "RFC 9248 section 5.1",
         "The device registers at, and calls from, the provider-domain of its configuration."},
    [RULE_RUE_CONFIG_NUMBER] = {"rue-config-number", ERROR, "RFC 9248 section 5.1",
                                "The device registers as its user-name, or else its phone-number, "
                                "and calls from its phone-number."},
    [RULE_RUE_CONFIG_USERNAME] =
        {"rue-config-username", ERROR, "RFC 9248 section 5.1",
         "The digest username is the user-name of the configuration, or else its phone-number."},
    [RULE_RUE_CONFIG_DISPLAY_NAME] =
        {"rue-config-display-name", WARNING, "RFC 9248 section 5.2.1",
         "The From of a call has the display-name of the configuration."},
    [RULE_RUE_CONFIG_PROXY] =
        {"rue-config-proxy", ERROR, "RFC 9248 section 5.2.1",
         "The first Route of a registration or a call is one of the outbound-proxies."},
    [RULE_RUE_CONFIG_ROUTE] = {"rue-config-route", WARNING, "RFC 9248 section 5.2.1",
                               "With outbound-proxies, a registration or a call names one in "
                               "Route, as RFC 3261 section 8.1.1.1 recommends."},
    [RULE_RUE_CONFIG_INCOMING] =
        {"rue-config-incoming", ERROR, "RFC 9248 section 5.2.4",
         "The device accepts only calls from a proxy of its configuration."},
    [RULE_RUE_CONFIG_LOCATION] =
        {"rue-config-location", WARNING, "RFC 9248 section 5.2.5",
         "A REGISTER has a Geolocation only if sendLocationWithRegistration is true."},

    [RULE_RIPP_MEDIA_NAME] =
        {"ripp-media-name", ERROR, "RIPP draft 04, Advertisement",
         "The name of a source or sink starts with mic, cam, spk, dis, aud, vid or av."},
    [RULE_RIPP_MEDIA_VALUE] =
        {"ripp-media-value", ERROR, "RIPP draft 04, Advertisement",
         "A capability is given once, as a number from 1 to 2^64-1; ss is at least 8."},
    [RULE_RIPP_MEDIA_CAPABILITY] =
        {"ripp-media-capability", WARNING, "RIPP draft 04, Advertisement",
         "A capability is one that the draft defines for that kind of medium."},
    [RULE_RIPP_MEDIA_LIMIT] = {"ripp-media-limit", ERROR, "",
                               "An advertisement or proposal has at most 64 lines of 32 codecs. "
                               "What is larger is not checked and does not pass."},
    [RULE_RIPP_PROPOSAL_NAME] = {"ripp-proposal-name", ERROR, "RIPP draft 04, Proposal",
                                 "A proposal names only sources and sinks of the advertisement."},
    [RULE_RIPP_PROPOSAL_CODEC] =
        {"ripp-proposal-codec", ERROR, "RIPP draft 04, Proposal",
         "A proposal names only codecs that are advertised for that source or sink."},
    [RULE_RIPP_PROPOSAL_LIMIT] = {"ripp-proposal-limit", ERROR, "RIPP draft 04, Proposal",
                                  "A proposal stays within the advertised capabilities, with "
                                  "defaults for what either leaves out."},
    [RULE_RIPP_PROVISIONING] = {"ripp-provisioning", ERROR,
                                "RIPP draft 04, RIPP Trunk Provisioning",
                                "A provisioning object has a consumerTrunkURI and a consumerToken "
                                "that can stand in an Authorization header."},
    [RULE_RIPP_TRUNK_URI] = {"ripp-trunk-uri", ERROR, "RIPP draft 04, RIPP Trunk Provisioning",
                             "A trunk URI has a path and no parameters."},
    [RULE_RIPP_CALL_HOST] = {"ripp-call-host", ERROR, "RIPP draft 04, Initiating Calls",
                             "A call URI has a host name, not an IP address."},
    [RULE_RIPP_REQUEST] = {"ripp-request", ERROR, "RIPP draft 04, Initiating Calls",
                           "A call is created by an HTTPS POST to /calls on the trunk URI."},
    [RULE_RIPP_TARGET_QUERY] = {"ripp-target-query", WARNING, "RIPP draft 04, Initiating Calls",
                                "The target follows a '?'. The draft's examples have '&' there, "
                                "which makes it part of the path."},
    [RULE_RIPP_AUTHORIZATION] = {"ripp-authorization", ERROR, "RIPP draft 04, Initiating Calls",
                                 "The request has an Authorization with a bearer token."},
    [RULE_RIPP_IDENTITY] = {"ripp-identity", ERROR, "RIPP draft 04, Initiating Calls",
                            "The request has an Identity header, as RFC 8224 defines it."},
    [RULE_RIPP_CALLER_ID] = {"ripp-caller-id", ERROR, "RIPP draft 04, Initiating Calls",
                             "The request has no From, Contact or P-Asserted-Identity."},
    [RULE_RIPP_BODY] = {"ripp-body", ERROR, "RIPP draft 04, Initiating Calls",
                        "Neither the request that creates a call nor its 201 has a body."},
    [RULE_RIPP_STATUS] = {"ripp-status", ERROR, "RIPP draft 04, Initiating Calls",
                          "A call that is accepted gets the status 201."},
    [RULE_RIPP_LOCATION] = {"ripp-location", ERROR, "RIPP draft 04, Initiating Calls",
                            "The 201 has one Location, with the call URI."},
    [RULE_RIPP_COOKIE] = {"ripp-cookie", ERROR, "RIPP draft 04, Initiating Calls",
                          "The 201 sets at most 10 cookies, of at most 5 KiB each."},
    [RULE_RIPP_EVENTS_ARRAY] = {"ripp-events-array", ERROR,
                                "RIPP draft 04, Establishing the Signaling Byways",
                                "A signalling byway holds one JSON array of objects."},
    [RULE_RIPP_EVENTS_CUT] = {"ripp-events-cut", NOTE,
                              "RIPP draft 04, Establishing the Signaling Byways",
                              "The byway ends inside an event, which was not checked."},
    [RULE_RIPP_EVENT_FIELD] =
        {"ripp-event-field", ERROR, "RIPP draft 04, Signaling - Events",
         "An event has a name, and each of its fields has the right type and form."},
    [RULE_RIPP_EVENT_INCOMPLETE] = {"ripp-event-incomplete", WARNING,
                                    "RIPP draft 04, Signaling - Events",
                                    "An event has the fields that the draft describes. It does not "
                                    "name them, and its examples lack them."},
    [RULE_RIPP_EVENT_NAME] = {"ripp-event-name", WARNING, "RIPP draft 04, Signaling - Events",
                              "An event is one that the draft defines."},
    [RULE_RIPP_EVENT_SEQUENCE] =
        {"ripp-event-sequence", ERROR, "RIPP draft 04, Signaling - Events",
         "In each direction the events are numbered from 0, one by one. An event may be repeated."},
    [RULE_RIPP_EVENT_DIRECTION] = {"ripp-event-direction", ERROR,
                                   "RIPP draft 04, Signaling - Events",
                                   "An event goes the way of its byway, and only the server sends "
                                   "those about the progress of a call."},
    [RULE_RIPP_EVENT_CALL] = {"ripp-event-call", ERROR, "RIPP draft 04, Signaling - Events",
                              "The events of a byway belong to one call, and a migration changes "
                              "only the authority of its URI."},
    [RULE_RIPP_EVENT_AFTER_END] = {"ripp-event-after-end", WARNING,
                                   "RIPP draft 04, Signaling - Events",
                                   "No event follows its sender's end."},
};

const sipcheck_rule *sipcheck_json_rule_at(size_t index) {
    return index < JSON_RULE_COUNT ? &sipcheck_json_rule_list[index] : NULL;
}
