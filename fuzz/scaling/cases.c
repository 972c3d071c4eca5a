#include "fuzz/scaling/scaling.h"

#include "base/ascii.h"
#include "fuzz/oracles/oracle.h"

#include <sipcheck/body.h>
#include <sipcheck/key.h>
#include <sipcheck/qpack.h>
#include <sipcheck/rue.h>
#include <sipcheck/sip3.h>
#include <sipcheck/stream.h>
#include <sipcheck/websocket.h>

enum {
    SLOTS = 100000,
    ROOM = 1024 * 1024
};

static sipcheck_slot slots[SLOTS];

static void ignore(void *context, const sipcheck_finding *finding) {
    (void)context, (void)finding;
}

void read_message(sipcheck_text input) {
    sipcheck_message message;
    sipcheck_parse(&message, slots, SLOTS, input.data, input.size, NULL);
    sipcheck_validate(&message, ignore, NULL);
    sipcheck_key(&message, SIPCHECK_KEY_TRANSACTION, 0, &(uint64_t){0});
    for (size_t i = 0; i < message.header_count; i++) {
        sipcheck_cursor cursor = sipcheck_line_values(&message, i);
        sipcheck_value value;
        while (sipcheck_next_value_resuming(&cursor, &value) != SIPCHECK_END) {
            sipcheck_find_param(&value, "absent", NULL);
        }
    }
}

static void check_content(sipcheck_text input) {
    sipcheck_message message;
    sipcheck_rue *rue = NULL;
    sipcheck_parse(&message, slots, SLOTS, input.data, input.size, NULL);
    sipcheck_body_check(&message, ignore, NULL);
    sipcheck_rue_new(&rue, (sipcheck_text){0});
    sipcheck_rue_check(rue, &message, NULL, ignore, NULL);
    sipcheck_rue_free(rue);
}

static void check_versions(sipcheck_text input) {
    sipcheck_rue_check_document(SIPCHECK_RUE_DOCUMENT_VERSIONS, input, ignore, NULL);
}

static void compare_uris(sipcheck_text input) {
    sipcheck_uri uri;
    REQUIRE(sipcheck_uri_parse(input, &uri) == SIPCHECK_OK && sipcheck_uri_equal(&uri, &uri),
            "the URI is refused");
}

static void forward_and_answer(sipcheck_text input) {
    static char room[ROOM];
    static char out[2 * ROOM];
    sipcheck_message message;
    sipcheck_parse(&message, slots, SLOTS, input.data, input.size, NULL);
    sipcheck_edits edits;
    for (unsigned is_answer = 0; is_answer < 2; is_answer++) {
        sipcheck_edit_init(&edits, &message, room, sizeof room);
        sipcheck_edit_set_received(&edits, LITERAL("192.0.2.1"), 5060);
        REQUIRE((is_answer ? sipcheck_edit_respond(&edits, 400, LITERAL("No"), LITERAL("1"))
                           : sipcheck_edit_push_via(&edits, LITERAL("SIP/2.0/UDP p"),
                                                    LITERAL("z9hG4bK2"))) == SIPCHECK_OK &&
                    sipcheck_edit_write(&edits, out, sizeof out, &(size_t){0}) == SIPCHECK_OK,
                "the edit is refused");
    }
}

static void stream_by_bytes(sipcheck_text input) {
    sipcheck_stream stream;
    sipcheck_stream_init(&stream, NULL);
    for (size_t begin = 0, end = 1; end <= input.size; end++) {
        sipcheck_stream_frame frame;
        sipcheck_message message;
        const sipcheck_result result = sipcheck_stream_next(
            &stream, &message, slots, SLOTS, input.data + begin, end - begin, &frame);
        REQUIRE(result == SIPCHECK_OK || result == SIPCHECK_NEED_MORE, "the stream is refused");
        begin += result == SIPCHECK_OK ? frame.size : 0;
    }
}

/* It has a low limit, so the input is a sixteenth. */
static void handshake_by_bytes(sipcheck_text input) {
    sipcheck_websocket_handshake request = {0};
    for (size_t end = 1; end <= input.size / 16; end++) {
        REQUIRE(sipcheck_websocket_read_request(&request, input.data, end) == SIPCHECK_NEED_MORE,
                "the handshake is refused");
    }
}

static void frames_by_bytes(sipcheck_text input) {
    sipcheck_websocket *server = NULL;
    sipcheck_websocket_new(&server, NULL);
    for (size_t i = 0; i < input.size; i++) {
        sipcheck_websocket_event event;
        REQUIRE(sipcheck_websocket_read(server, &(char){input.data[i]}, 1, &(size_t){0}, &event) ==
                    SIPCHECK_NEED_MORE,
                "a frame is refused");
    }
    sipcheck_websocket_free(server);
}

/* Its table holds one entry of 4,000 bytes. */
static sipcheck_qpack_decoder *primed_decoder(void) {
    static const char entry[8 + 4000] = "\x3F\xE1\x1F\x41n\x7F\xA1\x1E";
    sipcheck_qpack_options options = SIPCHECK_QPACK_OPTIONS_INIT;
    options.max_table_capacity = 4096;
    options.max_section_size = INT32_MAX;
    sipcheck_qpack_decoder *decoder = NULL;
    sipcheck_qpack_decoder_new(&decoder, &options);
    REQUIRE(sipcheck_qpack_decoder_receive(decoder, entry, sizeof entry) == SIPCHECK_OK,
            "the entry is refused");
    return decoder;
}

static void section_by_bytes(sipcheck_text input) {
    sipcheck_qpack_decoder *decoder = primed_decoder();
    sipcheck_result result = SIPCHECK_NEED_MORE;
    for (size_t i = 0; i < input.size; i++) {
        sipcheck_qpack_section section;
        result =
            sipcheck_qpack_decode(decoder, 0, input.data + i, 1, i + 1 == input.size, &section);
    }
    REQUIRE(result == SIPCHECK_OK, "the section is refused");
    sipcheck_qpack_decoder_free(decoder);
}

static void instructions_by_bytes(sipcheck_text input) {
    sipcheck_qpack_decoder *decoder = primed_decoder();
    for (size_t i = 0; i < input.size; i++) {
        REQUIRE(sipcheck_qpack_decoder_receive(decoder, input.data + i, 1) == SIPCHECK_OK,
                "an instruction is refused");
    }
    sipcheck_qpack_decoder_free(decoder);
}

static void sip3_by_bytes(sipcheck_text input) {
    sipcheck_sip3_options options = SIPCHECK_SIP3_OPTIONS_INIT;
    options.is_detached = true;
    options.max_table_capacity = 0;
    options.max_section_size = INT32_MAX;
    sipcheck_sip3 *ends[2] = {0};
    sipcheck_sip3_new(&ends[0], &options);
    options.is_server = true;
    sipcheck_sip3_new(&ends[1], &options);
    sipcheck_message message;
    sipcheck_parse(&message, slots, SLOTS, input.data, input.size, NULL);
    sipcheck_sip3_send(ends[0], 0, &message, NULL);
    bool has_arrived = false;
    for (const sipcheck_sip3_event *sent; (sent = sipcheck_sip3_next_event(ends[0])) != NULL;) {
        for (size_t i = 0; i < sent->bytes.size; i++) {
            sipcheck_sip3_receive(ends[1], sent->stream_id, sent->bytes.data + i, 1,
                                  sent->is_end && i + 1 == sent->bytes.size);
            for (const sipcheck_sip3_event *got; (got = sipcheck_sip3_next_event(ends[1]));) {
                has_arrived |= got->type == SIPCHECK_SIP3_EVENT_MESSAGE;
            }
        }
    }
    REQUIRE(has_arrived, "the message is refused");
    sipcheck_sip3_free(ends[0]);
    sipcheck_sip3_free(ends[1]);
}

#define LINE "INVITE sip:b@h SIP/2.0\r\n"
#define HEAD LINE "f: <sip:a@h>;tag=1\r\nt: <sip:b@h>\r\ni: c\r\nCSeq: 1 INVITE\r\n"
#define VIA "v: SIP/2.0/UDP h;branch=z9hG4bK1"
#define END "\r\nl: 0\r\n\r\n"
#define TEXT(string)                                                                               \
    { string, sizeof(string) - 1 }
#define TWO_ROUNDS(name, run, head, round, second_round, tail)                                     \
    { name, run, TEXT(head), TEXT(round), TEXT(second_round), TEXT(tail) }
#define CASE(name, run, head, round, tail) TWO_ROUNDS(name, run, head, round, "", tail)

const worst_case worst_cases[] = {
    CASE("Via lines", read_message, HEAD VIA, "\r\n" VIA, END),
    CASE("Vias in one line", read_message, HEAD VIA, ",SIP/2.0/UDP h", END),
    CASE("parameters", read_message, HEAD VIA, ";p=1", END),
    CASE("parameters, then a fault", read_message, HEAD VIA, ";p=1", "<" END),
    CASE("stars in Contact", read_message, HEAD "m: *", ",*", ",sip:h" END),
    CASE("faulty Contacts", read_message, HEAD "m: x", ",sip:h;q=7", END),
    CASE("URIs in a challenge", read_message, HEAD "WWW-Authenticate: Digest domain=\"sip:h",
         " sip:h", "\"" END),
    CASE("URI parameters", read_message, HEAD "m: <sip:h", ";p=1", ">" END),
    CASE("folds", read_message, HEAD VIA, "\r\n ", ";p" END),
    CASE("unknown headers", read_message, HEAD VIA, "\r\nX: y", END),
    CASE("faulty lines", read_message, HEAD VIA, "\r\nt: <", END),
    CASE("Content-Lengths", read_message, HEAD VIA, "\r\nl: 0", END),
    CASE("nested comments", read_message, HEAD "Server: ", "(", END),
    CASE("empty list elements", read_message, HEAD "Allow: A", ",", END),
    CASE("SDP media", check_content, HEAD "c: application/sdp\r\n\r\na=group:BUNDLE\n",
         "m=video 1 RTP/AVP 96\n", ""),
    CASE("SDP formats", check_content, HEAD "c: application/sdp\r\n\r\nm=text 1 RTP/AVP", " 96",
         ""),
    CASE("parts", check_content,
         HEAD "Geolocation: <cid:a>\r\nc: multipart/mixed;boundary=b\r\n\r\n",
         "--b\r\nContent-ID: <a>\r\n\r\n", ""),
    TWO_ROUNDS("parts, then blanks", check_content, HEAD "c: multipart/mixed;boundary=b\r\n\r\n",
               "--b\r\n", "    ", ""),
    TWO_ROUNDS("near misses of SDP, then blanks", check_content, HEAD "c: application/sdp\r\n\r\n",
               "O=\r\n", "    ", ""),
    TWO_ROUNDS("a session's lines, then media", check_content, HEAD "c: application/sdp\r\n\r\n",
               "a=ice-ufrag:abcdefghi\n", "m=audio 1 RTP/AVP 0\n", ""),
    CASE("RUE versions", check_versions, "{\"versions\":[", "{\"major\":1},", "1]}"),
    CASE("comparing URIs", compare_uris, "sip:h", ";p=1", ""),
    CASE("editing past Vias", forward_and_answer, HEAD VIA, "\r\n" VIA, END),
    CASE("editing past parameters", forward_and_answer, HEAD VIA, ";p=1", ";rport" END),
    TWO_ROUNDS("answering past many From lines", forward_and_answer, LINE VIA, "\r\nX: y",
               "\r\nf: x", END),
    CASE("stream, a head byte by byte", stream_by_bytes, HEAD VIA, "\r\nX: y", END),
    CASE("stream, keep-alives byte by byte", stream_by_bytes, "", "\r\n", ""),
    CASE("WebSocket, a handshake byte by byte", handshake_by_bytes, "GET / HTTP/1.1", "\r\nX: y",
         ""),
    CASE("WebSocket, one-byte fragments", frames_by_bytes, "\x01\x80mask", "\x00\x81maskA", ""),
    CASE("QPACK, 4,000 bytes from each byte", section_by_bytes, "\x02\x00", "\x80", ""),
    CASE("QPACK, duplicates of 4,000 bytes", instructions_by_bytes, "", "\x00", ""),
    CASE("SIP/3, a section byte by byte", sip3_by_bytes, HEAD VIA, "\r\nX: y", END),
};
const size_t worst_case_count = COUNT_OF(worst_cases);
