/* Usage: scaling [SEED]
 * Requires that ten times the input takes about ten times the CPU time: of the worst cases, and of
 * sentences and near misses of every header in which one part is repeated. */
#include "fuzz/oracles/oracle.h"
#include "fuzz/scaling/scaling.h"
#include "grammar/sentence.h"

#include <stdlib.h>
#include <time.h>

enum {
    CASE_SIZE = 20000,
    /* More than the vector lexers take, so that both sizes meet the same ones. */
    SENTENCE_SIZE = 4200,
    SENTENCES = 60,
    /* Linear gives 10, a bit more where the input outgrows a cache, and quadratic 100. */
    MAX_RATIO = 25,
    RUNS = 7
};

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double least_time(const worst_case *c, size_t rounds, unsigned runs) {
    byte_string input = {0};
    bytes_add(&input, c->head);
    for (size_t i = 0; i < 2 * rounds; i++) {
        bytes_add(&input, i < rounds ? c->round : c->second_round);
    }
    bytes_add(&input, c->tail);
    double least = 0;
    for (unsigned run = 0; run < runs; run++) {
        const double before = cpu_seconds();
        c->run(bytes_view(&input));
        const double taken = cpu_seconds() - before;
        least = run == 0 || taken < least ? taken : least;
    }
    free(input.data);
    return least;
}

static double ratio_of(const worst_case *c, size_t size, unsigned runs) {
    const size_t rounds = size / c->round.size;
    return least_time(c, 10 * rounds, runs) / least_time(c, rounds, runs + 1);
}

/* A third each: a repetition of the grammar's, the same before a fault, and any few bytes. */
static worst_case pumped(byte_string *text, const start_rule *from, uint64_t *random) {
    text->size = 0;
    if (from->header != 0) {
        bytes_add_string(text, "OPTIONS sip:h SIP/2.0\r\n");
        bytes_add_string(text, from->name);
        bytes_add_string(text, ": ");
    }
    const size_t begin = text->size;
    stretch round = add_sentence(text, &from->body, random);
    const size_t kind = random_below(random, 3);
    if (kind == 0 || round.begin == round.end) {
        round.begin = begin + random_below(random, text->size - begin + 1);
        round.end = smaller(round.begin + 1 + random_below(random, 8), text->size);
    }
    bytes_add_string(text, kind == 1 ? "\x7F\r\nl: 0\r\nX: y\r\n\r\n" : "\r\nl: 0\r\nX: y\r\n\r\n");
    return (worst_case){from->name,
                        read_message,
                        {text->data, round.begin},
                        {text->data + round.begin, round.end - round.begin},
                        {"", 0},
                        {text->data + round.end, text->size - round.end}};
}

static void print_case(const worst_case *c, double ratio) {
    printf("FAIL %5.1f  ", ratio);
    print_escaped(stdout, c->head);
    fputs(" *( ", stdout);
    print_escaped(stdout, c->round);
    fputs(" ) ", stdout);
    print_escaped(stdout, c->tail);
    putchar('\n');
}

static double worst_of_sentences(uint64_t random, size_t *measured) {
    size_t count = 0;
    const start_rule *starts = abnf_starts(&count);
    byte_string text = {0};
    double worst = 0;
    for (size_t i = 0; i < count * SENTENCES; i++) {
        const worst_case c = pumped(&text, &starts[i % count], &random);
        if (c.round.size == 0) {
            continue;
        }
        /* One run is noisy, but enough to clear most. */
        double ratio = ratio_of(&c, SENTENCE_SIZE, 1);
        ratio = ratio > 12 ? ratio_of(&c, SENTENCE_SIZE, RUNS) : ratio;
        if (ratio > MAX_RATIO) {
            print_case(&c, ratio);
        }
        worst = ratio > worst ? ratio : worst;
        ++*measured;
    }
    free(text.data);
    return worst;
}

int main(int argc, char **argv) {
    bool passed = true;
    for (size_t i = 0; i < worst_case_count; i++) {
        const double ratio = ratio_of(&worst_cases[i], CASE_SIZE, RUNS);
        printf("%s %5.1f  %s\n", ratio > MAX_RATIO ? "FAIL" : "ok  ", ratio, worst_cases[i].name);
        passed &= ratio <= MAX_RATIO;
    }
    size_t measured = 0;
    const double worst = worst_of_sentences(argc > 1 ? strtoull(argv[1], NULL, 10) : 1, &measured);
    printf("%s %5.1f  the worst of %zu sentences with a repeated part\n",
           worst > MAX_RATIO ? "FAIL" : "ok  ", worst, measured);
    return passed && worst <= MAX_RATIO ? EXIT_SUCCESS : EXIT_FAILURE;
}
