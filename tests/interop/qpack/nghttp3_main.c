/* Each of nghttp3 and our codec decodes what the other encodes, under many settings and delays.
 * Usage: nghttp3_main WORKLOADS [QIF...] */
#include "harness/harness.h"
#include "qpack/exchange.h"

#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MESSAGES = 500
};

/* nghttp3 0.8 can run so far ahead of a late encoder stream that no decoder can tell the Required
 * Insert Count. A run that its own decoder refuses says nothing about ours. */
static bool nghttp3_reads_itself(const sipcheck_qpack_options *options, const network *path,
                                 const field_lists *lists) {
    fflush(stdout);
    const pid_t child = fork();
    if (child == 0) {
        close(STDERR_FILENO);
        exchange(&nghttp3_codec, &nghttp3_codec, options, path, lists);
        _exit(0);
    }
    int status;
    require(child > 0 && waitpid(child, &status, 0) == child, "cannot fork");
    return status == 0;
}

static void compare_sizes(const char *name, const field_lists *lists) {
    static const size_t capacities[] = {0, 256, 512, 4096, 16384};
    sipcheck_qpack_options options = SIPCHECK_QPACK_OPTIONS_INIT;
    options.static_table = SIPCHECK_QPACK_STATIC_HTTP3;
    double worst = 0;
    for (size_t i = 0; i < 2 * COUNT_OF(capacities); i++) {
        options.max_table_capacity = capacities[i / 2];
        options.max_blocked_streams = i % 2 * 100;
        const double ratio =
            (double)exchange(&own_codec, &nghttp3_codec, &options, networks, lists).bytes /
            (double)exchange(&nghttp3_codec, &own_codec, &options, networks, lists).bytes;
        worst = ratio > worst ? ratio : worst;
    }
    printf("%s %s: our output is at most %.3f of nghttp3's\n", worst <= 1 ? "ok  " : "FAIL", name,
           worst);
    require(worst <= 1, "our output is the larger");
}

static void run(const char *name, field_lists lists, bool is_realistic) {
    static const size_t capacities[] = {0, 64, 256, 4096, 65536};
    static const size_t blocked[] = {0, 1, 100};
    const codec *const codecs[] = {&own_codec, &nghttp3_codec};
    sipcheck_qpack_options options = SIPCHECK_QPACK_OPTIONS_INIT;
    options.static_table = SIPCHECK_QPACK_STATIC_HTTP3;
    const size_t runs = COUNT_OF(capacities) * COUNT_OF(blocked) * NETWORK_COUNT;
    for (size_t sender = 0; sender < 2; sender++) {
        exchange_totals sum = {0};
        size_t made = 0;
        for (size_t i = 0; i < runs; i++) {
            options.max_table_capacity = capacities[i / NETWORK_COUNT / COUNT_OF(blocked)];
            options.max_blocked_streams = blocked[i / NETWORK_COUNT % COUNT_OF(blocked)];
            const network *path = &networks[i % NETWORK_COUNT];
            if (codecs[sender] == &nghttp3_codec && path->encoder_delay > 0 &&
                !nghttp3_reads_itself(&options, path, &lists)) {
                printf("skip %s, table %zu, %zu blocked, %s: nghttp3 refuses its own output\n",
                       name, options.max_table_capacity, options.max_blocked_streams, path->name);
                continue;
            }
            made++;
            const exchange_totals one =
                exchange(codecs[sender], codecs[1 - sender], &options, path, &lists);
            sum.decoded += one.decoded;
            sum.blocked += one.blocked;
        }
        require(sum.blocked > 0, "no stream was ever blocked");
        printf("ok   %s to %s, %s: %zu runs, %zu sections, %zu blocked\n", codecs[sender]->name,
               codecs[1 - sender]->name, name, made, sum.decoded, sum.blocked);
    }
    if (is_realistic) {
        compare_sizes(name, &lists);
    }
    lists_free(&lists);
}

int main(int argc, char **argv) {
    static const char *const workloads[] = {"trunk", "ims", "webrtc"};
    require(argc >= 2, "usage: nghttp3_main WORKLOADS [QIF...]");
    run("random fields", lists_invent(3, MESSAGES), false);
    for (size_t i = 0; i < COUNT_OF(workloads); i++) {
        workload load = workload_load(argv[1], workloads[i]);
        field_lists lists = {0};
        for (size_t at = 0; at < load.count && at < MESSAGES; at++) {
            lists_add_message(&lists, load.messages[at]);
        }
        run(workloads[i], lists, true);
        workload_free(&load);
    }
    for (int i = 2; i < argc; i++) {
        run(argv[i], lists_read_qif(argv[i]), true);
    }
    if (argc == 2) {
        puts("skipped the public lists: they are not under SIPCHECK_TESTDATA");
    }
    return 0;
}
