/* sipcheck/body.h: what the readers give. Every input lies against an unreadable page. */
#include "support/support.h"

#include <sipcheck/body.h>

#include <string.h>

static guarded input;

static sipcheck_text guard_bytes(const char *text, size_t size) {
    if (input.data != NULL) {
        guarded_free(&input);
    }
    input = guarded_copy(text, size, GUARD_AFTER);
    return (sipcheck_text){input.data, input.size};
}

#define GUARD(literal) guard_bytes(literal, sizeof(literal) - 1)

static const sipcheck_message *parse(sipcheck_text text, uint8_t max_nesting) {
    static sipcheck_message message;
    static sipcheck_slot slots[8];
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.max_nesting = max_nesting;
    sipcheck_parse(&message, slots, COUNT_OF(slots), text.data, text.size, &options);
    return &message;
}

static const char nested[] = "MESSAGE sip:a@b SIP/2.0\r\n"
                             "c: Multipart/Mixed; boundary=\"a b\"\r\n"
                             "\r\n"
                             "preamble\r\n"
                             "--a b \r\n"
                             "Content-Type: application/isup\r\n"
                             "Content-Disposition: signal;\r\n handling=optional\r\n"
                             "Content-Language: en, de\r\n"
                             "\r\n"
                             "\0\r\n--a bc\r\n\xFF\r\n"
                             "--a b\r\n"
                             "Content-Type: multipart/related;boundary=in\r\n"
                             "\r\n"
                             "--in\r\n"
                             "Content-ID: <x/y@z>\r\n"
                             "Content-Type: text/plain\r\n"
                             "\r\n"
                             "deep\r\n"
                             "--in--\r\n"
                             "--a b--";

static void parts_come_in_order_with_their_bytes(void **state) {
    (void)state;
    sipcheck_part body;
    sipcheck_part part;
    assert_int_equal(sipcheck_body(parse(GUARD(nested), 0), &body), SIPCHECK_OK);
    assert_text(body.boundary, "a b");
    sipcheck_part_cursor cursor = sipcheck_parts(&body);
    assert_int_equal(sipcheck_next_part(&cursor, &part), SIPCHECK_OK);
    assert_true(sipcheck_part_is(&part, "application/ISUP"));
    assert_text(part.disposition, "signal");
    assert_int_equal(part.content.size, 12);
    assert_memory_equal(part.content.data, "\0\r\n--a bc\r\n\xFF", 12);

    sipcheck_header header;
    sipcheck_value value;
    for (size_t i = 0; i < 3; i++) {
        assert_true(sipcheck_body_next_header(&part.headers, &header));
    }
    assert_int_equal(header.id, SIPCHECK_HEADER_CONTENT_LANGUAGE);
    assert_int_equal(sipcheck_body_next_value(&header, &value), SIPCHECK_OK);
    assert_int_equal(sipcheck_body_next_value(&header, &value), SIPCHECK_OK);
    assert_text(value.token, "de");
    assert_int_equal(sipcheck_body_next_value(&header, &value), SIPCHECK_END);
    assert_false(sipcheck_body_next_header(&part.headers, &header));

    assert_int_equal(sipcheck_next_part(&cursor, &part), SIPCHECK_OK);
    assert_text(part.media_type.subtype, "related");
    assert_int_equal(sipcheck_next_part(&cursor, &part), SIPCHECK_END);
}

static void parts_are_found_at_any_depth(void **state) {
    (void)state;
    const sipcheck_message *message = parse(GUARD(nested), 0);
    sipcheck_part part;
    assert_int_equal(sipcheck_find_cid(message, sipcheck_text_of("CID:x%2fy@z"), &part),
                     SIPCHECK_OK);
    assert_text(part.content, "deep");
    assert_int_equal(sipcheck_find_cid(message, sipcheck_text_of("cid:x/y@"), &part), SIPCHECK_END);
    assert_int_equal(sipcheck_find_part(message, "text/plain", &part), SIPCHECK_OK);
    assert_text(part.id, "x/y@z");
    assert_int_equal(sipcheck_find_part(parse(GUARD(nested), 1), "text/plain", &part),
                     SIPCHECK_OVER_LIMIT);
}

static void an_unclosed_multipart_gives_what_it_has(void **state) {
    (void)state;
    sipcheck_part part;
    sipcheck_body(parse(guard_bytes(nested, sizeof nested - sizeof "--a b--"), 0), &part);
    sipcheck_part_cursor cursor = sipcheck_parts(&part);
    const sipcheck_result expected[] = {SIPCHECK_OK, SIPCHECK_OK, SIPCHECK_MALFORMED, SIPCHECK_END};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_int_equal(sipcheck_next_part(&cursor, &part), expected[i]);
    }
}

static void validation_leaves_the_body_alone(void **state) {
    (void)state;
    const sipcheck_message *message =
        parse(GUARD("SIP/2.0 200 OK\r\nv: SIP/2.0/UDP a;branch=z9hG4bK1\r\nf: <a:b>;tag=1\r\n"
                    "t: <a:b>;tag=2\r\ni: 1\r\nCSeq: 1 OPTIONS\r\nc: application/sdp\r\n\r\nx"),
              0);
    assert_int_equal(sipcheck_validate(message, NULL, NULL), 0);
    assert_int_equal(sipcheck_body_check(message, NULL, NULL), 1);
}

static void fragments_have_any_of_their_pieces(void **state) {
    (void)state;
    static const struct {
        const char *text, *method, *headers, *body;
        unsigned status;
        sipcheck_result result;
    } cases[] = {
        {"SIP/2.0 603 Declined\r\n", NULL, "", NULL, 603, SIPCHECK_OK},
        {"SIP/2.0 200 OK", NULL, "", NULL, 200, SIPCHECK_OK},
        {"INVITE sip:a@b SIP/2.0\r\nl: 1\r\n\r\nx", "INVITE", "l: 1\r\n", "x", 0, SIPCHECK_OK},
        {"To: <sip:a@b>\r\n", NULL, "To: <sip:a@b>\r\n", NULL, 0, SIPCHECK_OK},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        sipcheck_sipfrag fragment;
        assert_int_equal(
            sipcheck_sipfrag_parse(guard_bytes(cases[i].text, strlen(cases[i].text)), &fragment),
            cases[i].result);
        assert_int_equal(fragment.status, cases[i].status);
        assert_text(fragment.method_name, cases[i].method);
        assert_text(fragment.headers, cases[i].headers);
        assert_text(fragment.body, cases[i].body);
    }
    assert_int_equal(sipcheck_sipfrag_parse(GUARD("hello\r\n"), &(sipcheck_sipfrag){0}),
                     SIPCHECK_MALFORMED);
}

#define AT(member) offsetof(sipcheck_sdp_line, member)

static void sdp_lines_have_their_views(void **state) {
    (void)state;
    /* A number starts with its text. */
    static const struct {
        const char *line;
        sipcheck_sdp_view view;
        struct {
            size_t offset;
            const char *text;
        } fields[8];
    } cases[] = {
        {"o=al 1 2 IN IP6 ::1",
         SIPCHECK_SDP_VIEW_ORIGIN,
         {{AT(origin.username), "al"},
          {AT(origin.session_id), "1"},
          {AT(origin.version), "2"},
          {AT(origin.address.type), "IP6"},
          {AT(origin.address.host), "::1"}}},
        {"c=IN IP4 233.252.0.1/127/3",
         SIPCHECK_SDP_VIEW_CONNECTION,
         {{AT(connection.network), "IN"},
          {AT(connection.ttl), "127"},
          {AT(connection.count), "3"}}},
        {"b=AS:64",
         SIPCHECK_SDP_VIEW_BANDWIDTH,
         {{AT(bandwidth.type), "AS"}, {AT(bandwidth.value), "64"}}},
        {"t=3724394400 0",
         SIPCHECK_SDP_VIEW_TIMING,
         {{AT(timing.start), "3724394400"}, {AT(timing.stop), "0"}}},
        {"m=video 9/2 RTP/AVP 31 96 ",
         SIPCHECK_SDP_VIEW_MEDIA,
         {{AT(media.type), "video"},
          {AT(media.port), "9"},
          {AT(media.port_count), "2"},
          {AT(media.protocol), "RTP/AVP"},
          {AT(media.formats), "31 96"}}},
        {"a=RTPMAP:96 opus/48000",
         SIPCHECK_SDP_VIEW_RTPMAP,
         {{AT(rtpmap.payload_type), "96"},
          {AT(rtpmap.encoding), "opus"},
          {AT(rtpmap.clock_rate), "48000"},
          {AT(rtpmap.channels), NULL}}},
        {"a=fmtp:96 a=1; b=2",
         SIPCHECK_SDP_VIEW_FMTP,
         {{AT(fmtp.format), "96"}, {AT(fmtp.params), "a=1; b=2"}}},
        {"a=maxptime:22.5", SIPCHECK_SDP_VIEW_PACKET_TIME, {{AT(packet_time), "22"}}},
        {"a=rtcp:9", SIPCHECK_SDP_VIEW_RTCP, {{AT(rtcp.port), "9"}, {AT(rtcp.address.host), NULL}}},
        {"a=rtcp-fb:* ccm tmmbr smaxpr=120",
         SIPCHECK_SDP_VIEW_RTCP_FB,
         {{AT(rtcp_fb.format), "*"},
          {AT(rtcp_fb.type), "ccm"},
          {AT(rtcp_fb.param), "tmmbr"},
          {AT(rtcp_fb.rest), "smaxpr=120"}}},
        {"a=candidate:f 2 UDP 7 h.local 9 typ host generation 0",
         SIPCHECK_SDP_VIEW_CANDIDATE,
         {{AT(candidate.foundation), "f"},
          {AT(candidate.component), "2"},
          {AT(candidate.transport), "UDP"},
          {AT(candidate.priority), "7"},
          {AT(candidate.host), "h.local"},
          {AT(candidate.port), "9"},
          {AT(candidate.type), "host"},
          {AT(candidate.extensions), "generation 0"}}},
        {"a=fingerprint:sha-1 0A:1B",
         SIPCHECK_SDP_VIEW_FINGERPRINT,
         {{AT(fingerprint.hash), "sha-1"}, {AT(fingerprint.digest), "0A:1B"}}},
        {"a=crypto:1 F8_128 inline:a2V5|2^20 KDR=1",
         SIPCHECK_SDP_VIEW_CRYPTO,
         {{AT(crypto.tag), "1"},
          {AT(crypto.suite), "F8_128"},
          {AT(crypto.keys), "inline:a2V5|2^20"},
          {AT(crypto.params), "KDR=1"}}},
        {"a=group:BUNDLE a v",
         SIPCHECK_SDP_VIEW_GROUP,
         {{AT(group.semantics), "BUNDLE"}, {AT(group.mids), "a v"}}},
        {"a=rtcp-mux", SIPCHECK_SDP_VIEW_NONE, {{AT(name), "rtcp-mux"}, {AT(value), NULL}}},
        {"a=x:a:b", SIPCHECK_SDP_VIEW_NONE, {{AT(name), "x"}, {AT(value), "a:b"}}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        sipcheck_text rest = guard_bytes(cases[i].line, strlen(cases[i].line));
        sipcheck_sdp_line line;
        assert_int_equal(sipcheck_sdp_next_line(&rest, &line), SIPCHECK_OK);
        assert_int_equal(line.view, cases[i].view);
        assert_int_equal(line.is_deviant, line.view == SIPCHECK_SDP_VIEW_MEDIA);
        for (size_t f = 0; f < COUNT_OF(cases[i].fields) && cases[i].fields[f].offset != 0; f++) {
            sipcheck_text field;
            memcpy(&field, (const char *)&line + cases[i].fields[f].offset, sizeof field);
            assert_text(field, cases[i].fields[f].text);
        }
    }
}

static void media_inherit_from_the_session(void **state) {
    (void)state;
    sipcheck_text rest = GUARD("v=0\nc=IN IP4 192.0.2.1\na=inactive\n"
                               "m=audio 1 RTP/AVP 0\r\na=rtpmap:0\r\n\r\na=rtpmap:8 PCMA/8000\r\n"
                               "m=video 2 RTP/AVP 31\nc=IN IP4 192.0.2.2\na=recvonly");
    sipcheck_text sections[4];
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        assert_int_equal(sipcheck_sdp_next_section(&rest, &sections[i]), i < 3);
    }
    sipcheck_sdp_address address;
    assert_true(sipcheck_sdp_find_connection(sections[0], &address));
    assert_false(sipcheck_sdp_find_connection(sections[1], &address));
    assert_text(address.host, "192.0.2.1");
    assert_true(sipcheck_sdp_find_connection(sections[2], &address));
    assert_text(address.host, "192.0.2.2");
    sipcheck_sdp_direction direction;
    assert_true(sipcheck_sdp_find_direction(sections[0], &direction));
    assert_false(sipcheck_sdp_find_direction(sections[1], &direction));
    assert_int_equal(direction, SIPCHECK_SDP_DIRECTION_INACTIVE);
    assert_true(sipcheck_sdp_find_direction(sections[2], &direction));
    assert_int_equal(direction, SIPCHECK_SDP_DIRECTION_RECVONLY);

    sipcheck_sdp_line line;
    assert_int_equal(sipcheck_sdp_next_attribute(&sections[1], "rtpmap", &line),
                     SIPCHECK_MALFORMED);
    assert_text(line.value, "0");
    assert_int_equal(sipcheck_sdp_next_attribute(&sections[1], "rtpmap", &line), SIPCHECK_OK);
    assert_int_equal(line.rtpmap.clock_rate.value, 8000);
    assert_int_equal(sipcheck_sdp_next_attribute(&sections[1], "rtpmap", &line), SIPCHECK_END);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_come_in_order_with_their_bytes),
        cmocka_unit_test(parts_are_found_at_any_depth),
        cmocka_unit_test(an_unclosed_multipart_gives_what_it_has),
        cmocka_unit_test(validation_leaves_the_body_alone),
        cmocka_unit_test(fragments_have_any_of_their_pieces),
        cmocka_unit_test(sdp_lines_have_their_views),
        cmocka_unit_test(media_inherit_from_the_session),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
