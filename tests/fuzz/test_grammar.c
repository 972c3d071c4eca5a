/* Seeded sentences and near misses of every header and entry, through the oracles of the lexers.
 * SIPCHECK_SENTENCES sets how many for each, and SIPCHECK_SEED the seed. */
#include "fuzz/oracles/lexers.h"
#include "fuzz/oracles/message.h"
#include "grammar/sentence.h"
#include "support/support.h"

#include <sipcheck/message.h>

#include <stdlib.h>

enum {
    MAX_SHOWN = 40
};

static jmp_buf after_failure;
static char failure[512];
static byte_string text;
static size_t failures;

static size_t setting(const char *name, size_t usual) {
    const char *value = getenv(name);
    return value != NULL ? strtoul(value, NULL, 10) : usual;
}

static void note_failure(const char *sentence) {
    snprintf(failure, sizeof failure, "%s", sentence);
    longjmp(after_failure, 1);
}

/* With no `from`, `tried` is a message. */
static bool passes(const start_rule *from, sipcheck_text tried, verdict *found) {
    if (setjmp(after_failure) != 0) {
        return false;
    }
    if (from != NULL) {
        *found = check_lexers(from, tried);
    } else {
        check_message(tried, NULL, SIPCHECK_DEFAULT_MAX_HEADERS);
    }
    return true;
}

/* Cuts out ever smaller pieces, as long as the rest still fails. */
static void shrink(const start_rule *from) {
    byte_string shorter = {0};
    verdict ignored = VERDICT_INVALID;
    for (size_t cut = text.size / 2; cut > 0; cut = cut > 16 ? cut / 2 : cut - 1) {
        for (size_t at = 0; at + cut <= text.size;) {
            shorter.size = 0;
            bytes_add(&shorter, (sipcheck_text){text.data, at});
            bytes_add(&shorter, (sipcheck_text){text.data + at + cut, text.size - at - cut});
            if (passes(from, bytes_view(&shorter), &ignored)) {
                at += 1 + cut / 16;
            } else {
                text.size = 0;
                bytes_add(&text, bytes_view(&shorter));
            }
        }
    }
    free(shorter.data);
}

/* The run goes on after a failure, so that it lists all that is wrong. */
static verdict try_text(const start_rule *from) {
    verdict found = VERDICT_INVALID;
    if (!passes(from, bytes_view(&text), &found) && ++failures <= MAX_SHOWN) {
        shrink(from);
        passes(from, bytes_view(&text), &found);
        printf("%s\n    %s: ", failure, from != NULL ? from->name : "message");
        print_escaped(stdout, bytes_view(&text));
        putchar('\n');
    }
    return found;
}

static void lexers_agree_with_the_interpreter(void **state) {
    (void)state;
    failures = 0;
    size_t count = 0;
    const start_rule *starts = abnf_starts(&count);
    for (const start_rule *from = starts; from < starts + count; from++) {
        uint64_t random = setting("SIPCHECK_SEED", 1) ^ hash_of(sipcheck_text_of(from->name));
        size_t verdicts[VERDICT_INVALID + 1] = {0};
        for (size_t left = setting("SIPCHECK_SENTENCES", 150); left > 0; left--) {
            text.size = 0;
            add_text(&text, &from->body, &random);
            verdicts[try_text(from)]++;
        }
        if (verdicts[VERDICT_VALID] == 0) {
            fail_msg("no sentence of %s was valid", from->name);
        }
    }
    assert_int_equal(failures, 0);
}

static void kernels_agree_on_messages(void **state) {
    (void)state;
    failures = 0;
    uint64_t random = setting("SIPCHECK_SEED", 1);
    for (size_t left = 10 * setting("SIPCHECK_SENTENCES", 150); left > 0; left--) {
        text.size = 0;
        add_message(&text, &random);
        try_text(NULL);
    }
    assert_int_equal(failures, 0);
}

static void interpreter_follows_the_annotations(void **state) {
    (void)state;
    static const struct {
        const char *start, *text;
        verdict expected;
    } cases[] = {
        {"Max-Forwards", "255", VERDICT_VALID},
        {"Max-Forwards", "256", VERDICT_INVALID},
        {"Via", "SIP/2.0/UDP a;ttl=1;ttlx=y", VERDICT_VALID},
        {"Via", "SIP/2.0/UDP a;TTL=y", VERDICT_INVALID},
        {"Via", "SIP/2.0/UDP a;received=[::1]", VERDICT_TOLERATED},
        {"Via", "SIP/2.0/UDP a_b;received=[::1]", VERDICT_DEVIANT},
        {"To", "sip:a@b;tag=1", VERDICT_VALID},
        {"To", "sip:a@b?c=d", VERDICT_DEVIANT},
        {"Server", "(((a)))", VERDICT_VALID},
        {"Server", "((((a))))", VERDICT_INVALID},
        {"addr-spec", "sipx:[", VERDICT_DEVIANT},
        {"addr-spec", "sip:[", VERDICT_INVALID},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const start_rule *from = abnf_find(sipcheck_text_of(cases[i].start));
        const verdict found = interpret(&from->body, sipcheck_text_of(cases[i].text), 3);
        if (found != cases[i].expected) {
            fail_msg("%s '%s' is %s", cases[i].start, cases[i].text, verdict_name(found));
        }
    }
}

int main(void) {
    oracle_on_failure = note_failure;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(interpreter_follows_the_annotations),
        cmocka_unit_test(lexers_agree_with_the_interpreter),
        cmocka_unit_test(kernels_agree_on_messages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
