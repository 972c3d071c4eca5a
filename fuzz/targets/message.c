/* Input: one message. */
#include "fuzz/oracles/message.h"
#include "fuzz/target.h"

#include <sipcheck/key.h>

#include <string.h>

enum {
    /* More than the index's table of first lines can count. */
    SLOTS = 300
};

static void observe_keys(record *to, const sipcheck_message *message) {
    for (unsigned kind = SIPCHECK_KEY_CALL; kind <= SIPCHECK_KEY_BRANCH; kind++) {
        uint64_t key = 1;
        const sipcheck_result result = sipcheck_key(message, (sipcheck_key_kind)kind, 7, &key);
        REQUIRE(result == SIPCHECK_OK || key == 0, "a key that fails is not 0");
        record_number(to, "a key", key);
    }
}

static void check_unquoting(sipcheck_text text) {
    char *out = exact_copy(text);
    size_t size = 0;
    REQUIRE(sipcheck_unquote(text, out, text.size, &size) != SIPCHECK_NO_SPACE,
            "unquoting needs more room than its text");
    free(out);
}

static void check_params(const sipcheck_message *message, size_t index) {
    sipcheck_cursor cursor = sipcheck_line_values(message, index);
    sipcheck_value value;
    while (sipcheck_next_value(&cursor, &value) == SIPCHECK_OK) {
        check_unquoting(value.main);
        sipcheck_param param;
        if (sipcheck_next_param(&(sipcheck_text){value.params.data, value.params.size}, &param)) {
            char *name = view_copy(param.name);
            REQUIRE(sipcheck_find_param(&value, name, NULL) || strlen(name) != param.name.size,
                    "the parameter '%s' is not found by its name", name);
            check_unquoting(param.value);
            free(name);
        }
    }
}

/* The old buffer is freed, so that any pointer left into it shows. */
static void check_moving(sipcheck_text input) {
    sipcheck_slot slots[SLOTS];
    sipcheck_message message;
    record runs[2] = {0};
    char *old = exact_copy(input);
    sipcheck_parse(&message, slots, SLOTS, old, input.size, NULL);
    observe_index(&runs[0], &message, (sipcheck_text){old, input.size});
    observe_keys(&runs[0], &message);
    free(old);
    sipcheck_message_moved(&message, input.data, NULL);
    observe_index(&runs[1], &message, input);
    observe_keys(&runs[1], &message);
    require_same(&runs[0], &runs[1], "after a move");
    record_free(&runs[0]);
    for (size_t i = 0; i < message.header_count; i++) {
        check_params(&message, i);
    }
}

void fuzz_target(sipcheck_text input) {
    uint64_t *random = SEEDED_BY(input);
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    size_t slot_count = SLOTS;
    if (random_one_in(random, 2)) {
        options.framing = (sipcheck_framing)random_below(random, SIPCHECK_FRAMING_SIP3 + 1);
        options.accept_bare_lf = random_one_in(random, 2);
        options.max_nesting = (uint8_t)random_below(random, 4);
        options.max_size = random_one_in(random, 4) ? random_below(random, input.size + 2) : 0;
        slot_count = random_one_in(random, 4) ? random_below(random, 12) : SLOTS;
    }
    check_message(input, &options, slot_count);
    if (is_thorough) {
        check_moving(input);
    }
}
