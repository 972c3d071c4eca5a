#include "proxy/editing.h"

#include <sipcheck/key.h>

#include <stdio.h>
#include <string.h>

#define INVITE "INVITE sip:alice@h SIP/2.0"
#define ACK "ACK sip:alice@h SIP/2.0"
#define OLD_VIA "v: SIP/2.0/UDP h;a=1;b"
#define LONG "0123456789012345678901234567890123456789012345678901234567890123456789"

/* Parts that are left out are those of `usual`. */
typedef struct parts {
    const char *start, *via, *from, *to, *call_id, *cseq;
} parts;

static const parts usual = {INVITE,
                            "v: SIP/2.0/UDP h:5060;branch=z9hG4bKa",
                            "f: <sip:f@h>;tag=f",
                            "t: <sip:t@h>",
                            "i: c@h",
                            "CSeq: 1 INVITE"};

/* The keys that must be equal: Call, Dialog, Transaction, Branch. The others must differ. */
static const struct {
    const char *equal;
    parts a, b;
} cases[] = {
    {"CDTB",
     {0},
     {.via = "VIA :SIP / 2.0 / udp\r\n H : 05060 ;rport; BRANCH = z9hG4bKA,SIP/2.0/UDP g",
      .from = "From: \"F\" <sip:f@h> ; TAG = F",
      .call_id = "Call-ID:  c@h "}},
    {"CDTB",
     {.via = "v: SIP/2.0/UDP [2001:DB8::1];branch=z9hG4bKa"},
     {.via = "v: SIP/2.0/UDP [2001:db8:0:0:0:0:0:01];branch=z9hG4bKa"}},
    {"CD--", {0}, {.via = "v: SIP/2.0/UDP h:5060;branch=z9hG4bKb"}},
    {"CD--", {0}, {.via = "v: SIP/2.0/UDP g:5060;branch=z9hG4bKa"}},
    {"CD--", {0}, {.via = "v: SIP/2.0/UDP h:5061;branch=z9hG4bKa"}},
    {"CD--",
     {.via = "v: SIP/2.0/UDP h;branch=z9hG4bKa" LONG LONG},
     {.via = "v: SIP/2.0/UDP h;branch=z9hG4bKb" LONG LONG}},
    {"--TB", {0}, {.call_id = "i: C@h"}},
    {"C-TB", {0}, {ACK, .to = "t: <sip:t@h>;tag=t", .cseq = "CSeq: 1 ACK"}},
    {"CD-B", {0}, {"CANCEL sip:alice@h SIP/2.0", .cseq = "CSeq: 1 CANCEL"}},
    {"CDTB", {0}, {.start = "SIP/2.0 100 Trying"}},
    {"CD-B", {0}, {"SIP/2.0 200 OK", .cseq = "CSeq: 1 CANCEL"}},
    {"CDTB",
     {.to = "t: <sip:t@h>;tag=t"},
     {.from = "f: <sip:t@h>;tag=t", .to = "t: <sip:f@h>;tag=f"}},
    {"C-TB",
     {.from = "f: <sip:f@h>;tag=ab", .to = "t: <sip:t@h>;tag=c"},
     {.from = "f: <sip:f@h>;tag=a", .to = "t: <sip:t@h>;tag=bc"}},
    /* RFC 2543 */
    {"CDTB",
     {.via = OLD_VIA},
     {"INVITE SIP:%61lice@H;x SIP/2.0", "v: SIP/2.0/udp H;B;received=::1;a=1",
      .cseq = "CSeq: 01 INVITE"}},
    {"CDTB",
     {"INVITE tel:+1-555 SIP/2.0", .via = OLD_VIA},
     {"INVITE tel:+1555 SIP/2.0", .via = OLD_VIA}},
    {"C-TB", {.via = OLD_VIA}, {ACK, OLD_VIA, .to = "t: <sip:t@h>;tag=t", .cseq = "CSeq: 1 ACK"}},
    {"CD-B", {.via = OLD_VIA}, {"CANCEL sip:alice@h SIP/2.0", OLD_VIA, .cseq = "CSeq: 1 CANCEL"}},
    {"CD--", {.via = OLD_VIA}, {"INVITE sip:Alice@h SIP/2.0", .via = OLD_VIA}},
    {"CD--", {.via = OLD_VIA}, {.via = OLD_VIA, .cseq = "CSeq: 2 INVITE"}},
    {"CD--", {.via = OLD_VIA}, {.via = OLD_VIA ";branch=1"}},
    {"C---", {.via = OLD_VIA}, {.via = OLD_VIA, .from = "f: <sip:f@h>"}},
    {"C---",
     {"BYE sip:h SIP/2.0", OLD_VIA, .to = "t: <sip:t@h>;tag=1"},
     {"BYE sip:h SIP/2.0", OLD_VIA, .to = "t: <sip:t@h>;tag=2"}},
    {"----",
     {.via = OLD_VIA ";branch=z9hG4bK"},
     {.via = OLD_VIA ";branch=z9hG4bK", .call_id = "i: d"}},
};

static sipcheck_result key_of(parts given, int kind, uint64_t seed, uint64_t *key) {
#define PART(name) (given.name != NULL ? given.name : usual.name)
    static editing work;
    char text[512];
    snprintf(text, sizeof text, "%s\r\n%s\r\n%s\r\n%s\r\n%s\r\n%s\r\n\r\n", PART(start), PART(via),
             PART(from), PART(to), PART(call_id), PART(cseq));
    start_editing(&work, text);
    return sipcheck_key(&work.message, (sipcheck_key_kind)kind, seed, key);
}

static void equal_exactly_where_they_should_be(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char equal[] = "CDTB";
        for (int kind = 0; kind < 4; kind++) {
            uint64_t a, b, reseeded;
            assert_ok(key_of(cases[i].a, kind, 1, &a));
            assert_ok(key_of(cases[i].b, kind, 1, &b));
            assert_ok(key_of(cases[i].a, kind, 2, &reseeded));
            assert_int_not_equal(a, reseeded);
            if (a != b) {
                equal[kind] = '-';
            }
        }
        if (strcmp(equal, cases[i].equal) != 0) {
            fail_msg("case %zu: %s, expected %s", i, equal, cases[i].equal);
        }
    }
}

static void no_key_without_its_fields(void **state) {
    (void)state;
    uint64_t key = 1;
    assert_int_equal(key_of((parts){.call_id = "s: x"}, SIPCHECK_KEY_CALL, 1, &key),
                     SIPCHECK_MALFORMED);
    assert_int_equal(key, 0);
    assert_int_equal(key_of((parts){.to = "t: <"}, SIPCHECK_KEY_DIALOG, 1, &key),
                     SIPCHECK_MALFORMED);
    assert_int_equal(
        key_of((parts){"SIP/2.0 200 OK", .via = OLD_VIA}, SIPCHECK_KEY_TRANSACTION, 1, &key),
        SIPCHECK_MALFORMED);
    assert_int_equal(key_of(usual, 99, 1, &key), SIPCHECK_INVALID_ARGUMENT);
}

/* A cluster is upgraded one node at a time, so these never change. */
static void every_release_gives_the_same_keys(void **state) {
    (void)state;
    static const struct {
        parts message;
        sipcheck_key_kind kind;
        uint64_t key;
    } pinned[] = {
        {{0}, SIPCHECK_KEY_CALL, 0x05AAD5B8309C901D},
        {{.to = "t: <sip:t@h>;tag=t"}, SIPCHECK_KEY_DIALOG, 0xE3356CD2DD0928E4},
        {{0}, SIPCHECK_KEY_TRANSACTION, 0x739A11252077A7D6},
        {{.via = "v: SIP/2.0/UDP [::1];branch=z9hG4bK" LONG LONG},
         SIPCHECK_KEY_BRANCH,
         0xDFAFDAD29AC0E41C},
        {{.via = OLD_VIA}, SIPCHECK_KEY_BRANCH, 0xB2F393DA737BE7F7},
    };
    for (size_t i = 0; i < COUNT_OF(pinned); i++) {
        uint64_t key;
        assert_ok(key_of(pinned[i].message, (int)pinned[i].kind, 1, &key));
        assert_int_equal(key, pinned[i].key);
    }
}

static void keys_as_text(void **state) {
    (void)state;
    char branch[SIPCHECK_BRANCH_SIZE];
    char tag[SIPCHECK_TAG_SIZE];
    assert_text(sipcheck_key_as_branch(0x0123456789ABCDEF, branch), "z9hG4bK0123456789abcdef");
    assert_text(sipcheck_key_as_tag(10, tag), "000000000000000a");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_exactly_where_they_should_be),
        cmocka_unit_test(no_key_without_its_fields),
        cmocka_unit_test(every_release_gives_the_same_keys),
        cmocka_unit_test(keys_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
