/* The properties of edits and builders, on random input: see fuzz/oracles/edits.h and calls.h. */
#include "proxy/editing.h"

#include "fuzz/oracles/calls.h"
#include "fuzz/oracles/edits.h"
#include "grammar/sentence.h"
#include "headers/examples.h"

#include <sipcheck/build.h>
#include <sipcheck/edit.h>

#include <stdlib.h>
#include <string.h>

#define CORE(method)                                                                               \
    "v: SIP/2.0/UDP a;rport;branch=z9hG4bK1 , SIP/2.0/TCP b\r\nf: Al <sip:a@h>;tag=1\r\n"          \
    "t: sip:b@h\r\ni: c\r\nCSeq: 1 " method "\r\n"
#define REQUEST(method) method " sip:b@h;user=ip SIP/2.0\r\n" CORE(method) "Max-Forwards: 9\r\n"
#define SDP                                                                                        \
    "v=0\r\no=- 1 1 IN IP4 10.0.0.1\r\ns=-\r\nc=IN IP4 10.0.0.1\r\nt=0 0\r\n"                      \
    "m=audio 4000 RTP/AVP 0\r\na=rtcp:4001 IN IP4 10.0.0.1\r\n"                                    \
    "a=candidate:1 1 UDP 1 10.0.0.1 4000 typ host"

static const char *const messages[] = {
    REQUEST("INVITE") "Route: <sip:p;method=BYE?a=b>,<sip:q;lr>\r\nRoute: <sip:r>\r\n"
                      "m: <sip:a@a;ob>\r\nc: application/sdp\r\n\r\n" SDP "\r\n",
    REQUEST("INVITE") "m: sip:a@a\r\nc: multipart/mixed;boundary=b\r\n\r\n--b\r\nl: 1\r\n\r\nx\r\n"
                      "--b\r\nc: multipart/mixed;boundary=i\r\nl: 211\r\n\r\n"
                      "--i\r\nc: application/sdp\r\nl: 158\r\n\r\n" SDP
                      "\r\n--i\r\n\r\nyz\r\n--i--\r\n"
                      "--b--\r\n",
    REQUEST("INVITE") "m: <sip:a@a>\r\nP-Charging-Function-Addresses: ccf=a; ccf=b;ecf=c\r\n"
                      "Authorization: Other a=1, b=2 ,c=3\r\nReplaces: x;to-tag=1;from-tag=2\r\n"
                      "P-Asserted-Identity: <tel:7;phone-context=h>\r\nl: 0\r\n\r\n",
    "REGISTER sip:h SIP/2.0\r\n" CORE(
        "REGISTER") "Max-Forwards: 9\r\n"
                    "Record-Route: <sip:p;lr>\r\nm: <sip:a@a>;q=1, <sip:b@b>\r\nl: 0\r\n\r\n",
    "SIP/2.0 486 Busy\r\n" CORE("INVITE") "Retry-After: 5 (soon);duration=1\r\nl: 0\r\n\r\n",
};

static const char *const names[] = {
    "a", "b", "c", "ccf", "ecf", "to-tag", "tag", "phone-context", "user", "lr"};

static const char *const texts[] = {"",
                                    "a",
                                    "b=1",
                                    "ccf",
                                    "ecf",
                                    "to-tag",
                                    "phone-context",
                                    "user",
                                    "method=BYE",
                                    "lr",
                                    "q=0.5",
                                    "t=Bad <From> 100% \"\xC3\xA9\xC3",
                                    "n=A \\ \"B\"",
                                    "x=1;y",
                                    "a,b",
                                    "a>",
                                    "*31#",
                                    ";a=b",
                                    "a@b",
                                    "192.0.2.7",
                                    "2001:db8::1",
                                    "[::1]",
                                    "+1555",
                                    "sip:h;method=BYE",
                                    "<sip:n@h>",
                                    "sips:h",
                                    "a\r\nb: c",
                                    "SIP/2.0/UDP h=z9hG4bK2",
                                    "a=sendonly",
                                    "a=x\nb=AS:1\r\n",
                                    "--b--",
                                    "x\r\n--i\r\n",
                                    "0 8"};

static uint64_t seed = 3261;

static void add(byte_string *to, const char *string) {
    bytes_add(to, sipcheck_text_of(string));
}

#define ANY(array) (array)[random_below(&seed, COUNT_OF(array))]

static void add_edits(byte_string *input) {
    for (size_t count = 1 + random_below(&seed, 6); count > 0; count--) {
        const char head[] = {'\x1E', (char)(EDIT_KINDS + random_below(&seed, EDIT_KINDS)),
                             (char)random_below(&seed, 11),
                             (char)(random_one_in(&seed, 2) ? 0 : 31 + random_below(&seed, 200))};
        bytes_add(input, (sipcheck_text){head, sizeof head});
        const int kind = head[1] - EDIT_KINDS;
        add(input, kind == REMOVE_PARAM || kind == REMOVE_URI_PARAM ? ANY(names) : ANY(texts));
    }
}

static void print_errors(void *context, const sipcheck_finding *finding) {
    (void)context;
    if (finding->rule->severity == SIPCHECK_SEVERITY_ERROR) {
        print_error("%s\n", finding->text);
    }
}

static void edits_keep_a_message_sound(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(messages); i++) {
        static editing work;
        start_editing(&work, messages[i]);
        assert_int_equal(sipcheck_validate(&work.message, print_errors, NULL), 0);
    }
    size_t made[EDIT_KINDS] = {0};
    byte_string input = {0};
    for (int round = 0; round < 30000; round++) {
        input.size = 0;
        if (round % 8 == 0) {
            add_message(&input, &seed);
        } else {
            add(&input, ANY(messages));
        }
        add_edits(&input);
        require_sound_edits(bytes_view(&input), made);
    }
    free(input.data);
    for (size_t kind = 0; kind < EDIT_KINDS; kind++) {
        if (made[kind] < 10) {
            fail_msg("only %zu edits of kind %zu were made to a valid message", made[kind], kind);
        }
    }
}

static void built_calls_pass_validation_and_the_tracker(void **state) {
    (void)state;
    static const char *const plain[] = {"", "al", "*31#5", "A \"B\" \\ <C>, \xC3\xA9;x=@:?%41"};
    static const char *const hosts[] = {"h.example", "192.0.2.1", "2001:db8::1", "[::1]"};
    static const char *const parties[] = {"sip:b@h", "\"B,\" <tel:+1555>;x", "<sip:b@h;user=ip>"};
    static const char *const call_ids[] = {"c", "\"<c>\\@h"};
    static const char *const routes[] = {"", "<sip:p;lr>", "<sip:p;lr>;x=1, \"Q\" <sip:q;lr=on>",
                                         "<sip:p>", "<sip:p>, <sip:q;lr>,<sip:r;transport=udp>"};
    byte_string input = {0};
    for (char course = 0; course < 8; course++) {
        for (int round = 0; round < 150; round++) {
            const char *const fields[] = {ANY(plain),    ANY(plain),  ANY(hosts),  ANY(parties),
                                          ANY(call_ids), ANY(routes), ANY(routes), ANY(plain)};
            input.size = 0;
            bytes_add(&input, (sipcheck_text){&course, 1});
            for (size_t i = 0; i < COUNT_OF(fields); i++) {
                add(&input, "\x1E");
                add(&input, fields[i]);
            }
            if (!require_sound_call(bytes_view(&input))) {
                fail_msg("refused: %.*s", (int)input.size - 1, input.data + 1);
            }
        }
    }
    free(input.data);
}

typedef struct tally {
    size_t built, failed;
} tally;

/* What was read can be given back: unfolded, built from its view, or without any parameter. */
static void give_back(const sipcheck_message *message, const sipcheck_value *value, tally *count) {
    static char room[16384];
    char text[4096];
    size_t size;
    sipcheck_edits edits;
    sipcheck_header line;
    sipcheck_header_at(message, 0, &line);
    assert_int_equal(sipcheck_unfold(value->text, text, sizeof text, &size), SIPCHECK_OK);
    for (size_t i = 0; i < size; i++) {
        if (((uint8_t)text[i] < ' ' && text[i] != '\t') || text[i] == 0x7F) {
            return; /* A quoted pair may hold one, but no edit takes it. */
        }
    }
    sipcheck_edit_init(&edits, message, room, sizeof room);
    sipcheck_result result =
        sipcheck_edit_replace_value(&edits, value, (sipcheck_text){text, size});
    sipcheck_param param;
    for (sipcheck_text rest = value->params;
         result == SIPCHECK_OK && sipcheck_next_param(&rest, &param);) {
        char *name = strndup(param.name.data, param.name.size);
        sipcheck_edit_init(&edits, message, room, sizeof room);
        result = sipcheck_edit_remove_param(&edits, value, name);
        result = result == SIPCHECK_INVALID_ARGUMENT ? SIPCHECK_OK : result;
        free(name);
    }
    if (result == SIPCHECK_OK && !value->is_deviant) {
        result = sipcheck_build_value(line.id, value, text, sizeof text, &size);
        count->built += result == SIPCHECK_OK;
    }
    if (result != SIPCHECK_OK && result != SIPCHECK_UNSUPPORTED) {
        print_error("%s: %.*s\n", sipcheck_result_name(result), SIPCHECK_PRINTF_ARGS(line.line));
        count->failed++;
    }
}

static void visit(void *context, const example *found) {
    byte_string text = {0};
    add(&text, "OPTIONS sip:h SIP/2.0\r\n");
    bytes_add(&text, found->line);
    add(&text, "\r\n\r\n");
    sipcheck_message message;
    sipcheck_slot slot;
    sipcheck_value value;
    if (sipcheck_parse(&message, &slot, 1, text.data, text.size, NULL) == SIPCHECK_OK &&
        sipcheck_header_find(&message, SIPCHECK_HEADER_CONTENT_LENGTH, 0) > 0) {
        sipcheck_cursor cursor = sipcheck_line_values(&message, 0);
        while (sipcheck_next_value(&cursor, &value) == SIPCHECK_OK && value.text.size > 0) {
            give_back(&message, &value, context);
        }
    }
    free(text.data);
}

static void every_example_can_be_given_back(void **state) {
    (void)state;
    tally count = {0};
    assert_true(examples_visit(visit, &count));
    assert_true(count.built > 200);
    assert_int_equal(count.failed, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_example_can_be_given_back),
        cmocka_unit_test(edits_keep_a_message_sound),
        cmocka_unit_test(built_calls_pass_validation_and_the_tracker),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
