/* The kernel oracles as a plain program, for a CPU that has no cmocka here. A failure aborts. */
#include "base/view.h"
#include "base/word.h"
#include "fuzz/oracles/lexers.h"
#include "fuzz/oracles/message.h"
#include "fuzz/oracles/oracle.h"
#include "grammar/sentence.h"
#include "websocket/mask.h"

#include <sipcheck/message.h>

#include <stdlib.h>
#include <string.h>

enum {
    MESSAGES = 3000,
    MAX_MASKED = 200,
    MAX_LINE = 1024
};

static void check_masking(uint64_t *random, size_t size, uint8_t high_bits) {
    const uint8_t mask[4] = {1, 2, 3, 4};
    uint32_t key = 0;
    memcpy(&key, mask, sizeof key);
    uint8_t in[MAX_MASKED];
    uint8_t out[MAX_MASKED];
    for (size_t i = 0; i < size; i++) {
        in[i] = (uint8_t)((random_next(random) & 0x7F) | (i == size / 2 ? high_bits : 0));
    }
    const bool is_ascii = sipcheck_websocket_masker()(out, in, size, key);
    REQUIRE(is_ascii == (high_bits == 0), "%zu masked bytes are misjudged as ASCII or not", size);
    for (size_t i = 0; i < size; i++) {
        REQUIRE(out[i] == (in[i] ^ mask[i % 4]), "byte %zu of %zu is masked wrongly", i, size);
    }
}

/* As pack.py writes them. Returns how many there were. */
static size_t replay_corpus(FILE *from) {
    size_t count = 0;
    for (uint8_t head[5]; fread(head, sizeof head, 1, from) == 1; count++) {
        const size_t size = load_quad(head + 1);
        char *data = reallocate(NULL, size);
        REQUIRE(fread(data, 1, size, from) == size, "the corpus is cut short");
        sipcheck_text input = {data, size};
        const start_rule *start = head[0] == 'h' ? abnf_find(view_take_until(&input, ':')) : NULL;
        if (start != NULL) {
            check_lexers(start, view_first(input, MAX_LINE));
        } else {
            check_message((sipcheck_text){data, size}, NULL, SIPCHECK_DEFAULT_MAX_HEADERS);
        }
        free(data);
    }
    return count;
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2 && strcmp(argv[1], sipcheck_kernel_name()) == 0, "the kernel is %s",
            sipcheck_kernel_name());
    uint64_t random = 1;
    byte_string text = {0};
    for (size_t i = 0; i < MESSAGES; i++) {
        text.size = 0;
        add_message(&text, &random);
        check_message(bytes_view(&text), NULL, SIPCHECK_DEFAULT_MAX_HEADERS);
    }
    free(text.data);
    for (size_t size = 1; size <= MAX_MASKED; size++) {
        check_masking(&random, size, 0);
        check_masking(&random, size, 0x80);
    }
    const size_t replayed = replay_corpus(stdin);
    REQUIRE(replayed > 0, "there is no corpus on standard input");
    printf("%s: %d sentences and %zu inputs of the corpus agree with the careful lexers, and "
           "masking is right\n",
           argv[1], MESSAGES, replayed);
    return 0;
}
