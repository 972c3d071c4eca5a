/* libsipcheck and its peers on one workload. The last lines are "NAME NS_PER_MESSAGE". */
#include "agreement.h"
#include "received.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sipcheck/validate.h>

static const char USAGE[] =
    "usage: peers [--recv] FOLDER, or peers FOLDER CONTENDER [PASSES]\n"
    "Races all on the messages in FOLDER, or runs one alone for a profiler.\n"
    "With --recv, each message is first sent through a loopback socket.";

/* The first is a reference only, and stays out of the last lines. */
static const parser *const PARSERS[] = {&pico_parser,     &index_parser, &route_parser,
                                        &validate_parser, &sofia_parser, &osip_parser,
                                        &libre_parser};

static bool start(const parser *chosen) {
    return !chosen->start || chosen->start();
}

/* Returns the mean size of a message. */
static double describe(const workload *load) {
    size_t bytes = 0, headers = 0, invalid = 0;
    for (size_t i = 0; i < load->count; i++) {
        sipcheck_message message;
        sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
        sipcheck_parse(&message, slots, COUNT_OF(slots), load->messages[i].data,
                       load->messages[i].size, NULL);
        bytes += load->messages[i].size;
        headers += message.header_count;
        invalid += sipcheck_validate(&message, NULL, NULL) > 0;
    }
    const double count = (double)load->count;
    printf("Timing %zu messages of %.0f bytes and %.1f headers on average, %zu with errors\n",
           load->count, (double)bytes / count, (double)headers / count, invalid);
    return (double)bytes / count;
}

static void race_all(workload *load, bool is_received) {
    const parser *parsers[COUNT_OF(PARSERS)];
    entry entries[COUNT_OF(PARSERS)];
    contender contenders[COUNT_OF(PARSERS)];
    size_t count = 0, sofia = 0;
    for (size_t i = 0; i < COUNT_OF(PARSERS); i++) {
        if (start(PARSERS[i])) {
            sofia = PARSERS[i] == &sofia_parser ? count : sofia;
            parsers[count] = PARSERS[i];
            entries[count] = (entry){PARSERS[i], load};
            contenders[count] = (contender){PARSERS[i]->name, parse_all, &entries[count]};
            count++;
        }
    }
    keep_agreed_messages(load, parsers, count);
    const double mean_size = describe(load);

    double times[COUNT_OF(PARSERS)];
    if (is_received) {
        race_after_recv(load, parsers, count, times);
    } else {
        bench_race(contenders, count, load->count, times);
    }
    printf("\n  %-16s %10s %8s %18s\n", "", "ns/message", "MB/s", "Sofia-SIP's speed");
    for (size_t i = 0; i < count; i++) {
        printf("  %-16s %10.1f %8.0f %16.2f x\n", parsers[i]->name, times[i],
               mean_size / times[i] * 1e3, times[sofia] / times[i]);
    }
    putchar('\n');
    for (size_t i = 0; i < count; i++) {
        if (parsers[i] != &pico_parser) {
            printf("%s %.1f\n", parsers[i]->name, times[i]);
        }
    }
}

static const parser *parser_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(PARSERS); i++) {
        if (strcmp(PARSERS[i]->name, name) == 0) {
            return PARSERS[i];
        }
    }
    fputs("The contenders are:", stderr);
    for (size_t i = 0; i < COUNT_OF(PARSERS); i++) {
        fprintf(stderr, " %s", PARSERS[i]->name);
    }
    fputc('\n', stderr);
    bench_fail("there is no contender '%s'", name);
}

static void run_alone(const workload *load, const char *name, const char *passes_text) {
    char *end;
    const long passes = strtol(passes_text, &end, 10);
    if (*end != '\0' || passes < 1) {
        bench_fail("PASSES must be a number from 1, not '%s'", passes_text);
    }
    const parser *chosen = parser_named(name);
    if (!start(chosen)) {
        bench_fail("%s cannot be run", name);
    }
    size_t accepted = 0;
    for (long i = 0; i < passes; i++) {
        accepted = (size_t)parse_all(&(entry){chosen, load});
    }
    printf("%s accepts %zu of %zu messages\n", name, accepted, load->count);
}

int main(int argc, char **argv) {
    const bool is_received = argc == 3 && strcmp(argv[1], "--recv") == 0;
    argc -= is_received;
    argv += is_received;
    if (argc < 2 || argc > 4 || argv[1][0] == '-') {
        bench_fail("%s", USAGE);
    }
    workload load = workload_load(argv[1], NULL);
    printf("Workload %s, kernel %s\n", argv[1], sipcheck_kernel_name());
    if (argc == 2) {
        race_all(&load, is_received);
    } else {
        run_alone(&load, argv[2], argc == 4 ? argv[3] : "1");
    }
    workload_free(&load);
    return EXIT_SUCCESS;
}
