/* What the headers promise of absent texts, empty buffers and messages that failed to parse. */
#include "proxy/editing.h"

#include <sipcheck/body.h>
#include <sipcheck/key.h>
#include <sipcheck/qpack.h>
#include <sipcheck/sip3.h>
#include <sipcheck/stream.h>
#include <sipcheck/websocket.h>

#include <string.h>

#define assert_result(call, result) assert_int_equal((call), SIPCHECK_##result)

static void texts_may_be_absent(void **state) {
    (void)state;
    size_t size = 1;
    sipcheck_text rest = sipcheck_text_of(NULL);
    assert_text(rest, NULL);
    assert_true(sipcheck_text_equal(ABSENT, TEXT("")) && sipcheck_text_equal_nocase(ABSENT, rest));
    assert_int_equal(sipcheck_header_lookup(ABSENT), SIPCHECK_HEADER_OTHER);
    assert_int_equal(sipcheck_method_lookup(ABSENT), SIPCHECK_METHOD_OTHER);
    assert_ok(sipcheck_unquote(ABSENT, NULL, 0, &size));
    assert_ok(sipcheck_unescape(ABSENT, NULL, 0, &size));
    assert_int_equal(size, 0);

    sipcheck_uri uri;
    sipcheck_param param;
    assert_result(sipcheck_uri_parse(ABSENT, &uri), MALFORMED);
    assert_false(sipcheck_uri_equal(&uri, &uri));
    assert_false(sipcheck_uri_find_param(&uri, "", NULL));
    assert_false(sipcheck_uri_next_param(&rest, &param));
    assert_false(sipcheck_uri_next_header(&rest, &param));
    assert_false(sipcheck_next_param(&rest, &param));
    assert_int_equal(sipcheck_sip3_version_rank(&(sipcheck_value){0}, ""), SIZE_MAX);

    sipcheck_header header;
    sipcheck_value value;
    sipcheck_sipfrag fragment;
    sipcheck_sdp_line line;
    sipcheck_text piece;
    assert_false(sipcheck_body_next_header(&rest, &header));
    assert_result(sipcheck_body_next_value(&header, &value), END);
    assert_int_equal(value.header_index, SIZE_MAX);
    assert_ok(sipcheck_sipfrag_parse(ABSENT, &fragment));
    assert_int_equal(sipcheck_sdp_check(ABSENT, NULL, NULL), 4);
    assert_result(sipcheck_sdp_next_line(&rest, &line), END);
    assert_result(sipcheck_sdp_next_attribute(&rest, "", &line), END);
    assert_false(sipcheck_sdp_next_section(&rest, &piece));
    assert_false(sipcheck_sdp_next_word(&rest, &piece));
    assert_false(sipcheck_sdp_find_connection(ABSENT, &line.connection));
}

static void edits_refuse_absent_texts(void **state) {
    (void)state;
    static editing work;
    sipcheck_edits *edits = start_editing(&work, "BYE sip:a SIP/2.0\r\nm: <sip:b>\r\n\r\n");
    const sipcheck_value contact = nth_value(&work, SIPCHECK_HEADER_CONTACT, 0);
    const sipcheck_result results[] = {
        sipcheck_edit_insert_header(edits, 0, "", ABSENT),
        sipcheck_edit_insert_value(edits, &contact, SIPCHECK_EDIT_SIDE_AFTER, ABSENT),
        sipcheck_edit_replace_value(edits, &contact, ABSENT),
        sipcheck_edit_remove_value(edits, &(sipcheck_value){0}),
        sipcheck_edit_set_uri_param(edits, &contact, "", ABSENT),
        sipcheck_edit_set_request_uri(edits, ABSENT),
        sipcheck_edit_push_via(edits, ABSENT, ABSENT),
        sipcheck_edit_push_via(edits, TEXT("SIP/2.0/UDP h"), ABSENT),
        sipcheck_edit_push_record_route(edits, ABSENT),
        sipcheck_edit_set_received(edits, ABSENT, 0),
        sipcheck_edit_respond(edits, 200, ABSENT, ABSENT),
    };
    for (size_t i = 0; i < COUNT_OF(results); i++) {
        assert_result(results[i], INVALID_ARGUMENT);
    }
    sipcheck_edit_init(edits, &work.message, NULL, 0);
    assert_result(sipcheck_edit_remove_header(edits, 0), NO_SPACE);
    assert_result(sipcheck_edit_pop_via(edits), END);
    assert_text(work.message.text, written(&work));
}

static void an_empty_buffer_may_be_null(void **state) {
    (void)state;
    size_t size = 0;
    sipcheck_message message;
    assert_result(sipcheck_parse(&message, NULL, 0, NULL, 0, NULL), MALFORMED);
    static const char text[] = "OPTIONS sip:a.long.host.example.com SIP/2.0\r\n"
                               "Subject: long enough for the vector index\r\n\r\n";
    assert_result(sipcheck_parse(&message, NULL, 0, text, sizeof text - 1, NULL), OVER_LIMIT);
    assert_int_equal(sipcheck_admit(&message, &(sipcheck_header_set){0}, NULL, NULL), 513);

    sipcheck_stream stream;
    sipcheck_stream_frame frame;
    assert_ok(sipcheck_stream_init(&stream, NULL));
    assert_result(sipcheck_stream_next(&stream, &message, NULL, 0, NULL, 0, &frame), NEED_MORE);

    sipcheck_websocket_handshake request = {0};
    sipcheck_websocket *websocket = NULL;
    sipcheck_websocket_event event;
    assert_result(sipcheck_websocket_read_request(&request, NULL, 0), NEED_MORE);
    assert_text(sipcheck_websocket_cookie(&request, ""), NULL);
    assert_result(sipcheck_websocket_write_response(&request, 101, NULL, 0, NULL, 0, &size),
                  INVALID_ARGUMENT);
    assert_ok(sipcheck_websocket_new(&websocket, NULL));
    assert_result(sipcheck_websocket_read(websocket, NULL, 0, &size, &event), NEED_MORE);
    assert_ok(sipcheck_websocket_write_answer(websocket, &event, NULL, NULL, 0, &size));
    assert_result(sipcheck_websocket_write_message(websocket, ABSENT, NULL, NULL, 0, &size),
                  NO_SPACE);
    assert_int_equal(size, 2);
    sipcheck_websocket_free(websocket);

    sipcheck_qpack_encoder *encoder = NULL;
    sipcheck_qpack_decoder *decoder = NULL;
    sipcheck_qpack_section section;
    sipcheck_text encoded;
    assert_ok(sipcheck_qpack_encoder_new(&encoder, NULL));
    assert_ok(sipcheck_qpack_decoder_new(&decoder, NULL));
    assert_ok(sipcheck_qpack_encoder_receive(encoder, NULL, 0));
    assert_ok(sipcheck_qpack_decoder_receive(decoder, NULL, 0));
    assert_ok(sipcheck_qpack_encode(encoder, 0, NULL, 0, &encoded));
    assert_ok(sipcheck_qpack_encode(encoder, 0, &(sipcheck_qpack_field){0}, 1, &encoded));
    assert_result(sipcheck_qpack_decode(decoder, 0, NULL, 0, false, &section), NEED_MORE);
    assert_ok(sipcheck_qpack_decode(decoder, 0, encoded.data, encoded.size, true, &section));
    assert_int_equal(section.count, 1);
    sipcheck_qpack_encoder_free(encoder);
    sipcheck_qpack_decoder_free(decoder);

    sipcheck_sip3 *connection = NULL;
    assert_ok(sipcheck_sip3_new(&connection, NULL));
    assert_ok(sipcheck_sip3_receive(connection, 1, NULL, 0, true));
    sipcheck_sip3_free(connection);
}

/* It is refused for forwarding, and what answers it is a whole message. */
static void use_refused(const sipcheck_message *message, sipcheck_sip3 *connection,
                        sipcheck_sip3_gateway *gateway) {
    assert_int_not_equal(sipcheck_validate(message, NULL, NULL), 0);
    assert_int_not_equal(sipcheck_admit(message, &(sipcheck_header_set){0}, NULL, NULL), 0);
    assert_result(sipcheck_sip3_send(connection, 0, message, NULL), MALFORMED);
    assert_int_not_equal(sipcheck_sip3_gateway_remember(gateway, 0, message), SIPCHECK_OK);
    assert_int_not_equal(sipcheck_sip3_gateway_find(gateway, message, &(uint64_t){0}), SIPCHECK_OK);
    assert_int_equal(sipcheck_body_check(message, NULL, NULL), 0);
    uint64_t key = 0;
    const sipcheck_result keyed = sipcheck_key(message, SIPCHECK_KEY_TRANSACTION, 1, &key);
    assert_int_equal(keyed, key != 0 ? SIPCHECK_OK : SIPCHECK_MALFORMED);
    sipcheck_part part;
    assert_result(sipcheck_find_part(message, "a/b", &part), END);
    assert_text(part.content, NULL);

    static editing work;
    size_t size = 0;
    sipcheck_edit_init(&work.edits, message, work.room, sizeof work.room);
    sipcheck_edit_decrement_max_forwards(&work.edits);
    sipcheck_edit_push_via(&work.edits, TEXT("SIP/2.0/UDP p"), TEXT("1"));
    sipcheck_edit_set_body(&work.edits, TEXT("x"));
    assert_result(sipcheck_edit_write(&work.edits, NULL, 0, &size), MALFORMED);

    sipcheck_edit_init(&work.edits, message, work.room, sizeof work.room);
    sipcheck_edit_set_received(&work.edits, TEXT("::1"), 9);
    if (sipcheck_edit_respond(&work.edits, 400, ABSENT, TEXT("1")) == SIPCHECK_OK) {
        const char *answer = written(&work);
        assert_ok(sipcheck_parse(&work.message, work.slots, COUNT_OF(work.slots), answer,
                                 strlen(answer), NULL));
        assert_int_equal(work.message.consumed, strlen(answer));
    }
}

static void a_refused_message_goes_to_any_function(void **state) {
    (void)state;
    static const char text[] =
        "\r\nINVITE sip:b@h SIP/2.0\r\nv: SIP/2.0/UDP h\r\n ;rport\r\n"
        "f: <sip:a@h>;tag=1\r\nt: <sip:b@h>\r\ni: c\r\nCSeq: 1 INVITE\r\n"
        "c: multipart/mixed;boundary=b\r\nl: 16\r\n\r\n--b\r\n\r\nxy\r\n--b--";
    sipcheck_sip3 *connection = NULL;
    sipcheck_sip3_gateway *gateway = NULL;
    assert_ok(sipcheck_sip3_new(&connection, NULL));
    assert_ok(sipcheck_sip3_gateway_new(&gateway, NULL));
    /* It is cut short, over the size limit, short of slots, or given bad options. */
    for (size_t way = 0; way < 4; way++) {
        for (size_t size = 0; size < sizeof text - 1; size++) {
            sipcheck_options options = SIPCHECK_OPTIONS_INIT;
            options.framing = way == 3 ? (sipcheck_framing)9 : SIPCHECK_FRAMING_STREAM;
            options.max_size = way == 1 ? size + (size == 0) : 0;
            guarded copy = guarded_copy(text, way == 0 ? size : sizeof text - 1, GUARD_AFTER);
            sipcheck_message message;
            sipcheck_slot slots[7];
            assert_int_not_equal(sipcheck_parse(&message, slots, way == 2 ? size % 7 : 7, copy.data,
                                                copy.size, &options),
                                 SIPCHECK_OK);
            use_refused(&message, connection, gateway);
            guarded_free(&copy);
        }
    }
    sipcheck_sip3_free(connection);
    sipcheck_sip3_gateway_free(gateway);
}

static void headers_are_found_by_name(void **state) {
    (void)state;
    static editing work;
    start_editing(&work, "BYE sip:a SIP/2.0\r\nX-B: 1\r\nx-a\r\nX-A : 2\r\nk: a\r\nx-a: 3\r\n\r\n");
    static const struct {
        const char *name;
        size_t from, index;
    } cases[] = {{"x-A", 0, 2}, {"x-A", 3, 4}, {"x-A", 5, 5},        {"Supported", 0, 3},
                 {"K", 0, 3},   {"X", 0, 5},   {"X-A", SIZE_MAX, 5}, {"", 0, 5}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(sipcheck_header_find_named(&work.message, cases[i].name, cases[i].from),
                         cases[i].index);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(texts_may_be_absent),
        cmocka_unit_test(edits_refuse_absent_texts),
        cmocka_unit_test(an_empty_buffer_may_be_null),
        cmocka_unit_test(a_refused_message_goes_to_any_function),
        cmocka_unit_test(headers_are_found_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
