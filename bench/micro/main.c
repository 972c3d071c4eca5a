/* Google Benchmark on each header, and on whole messages at each depth.
 * Usage: micro [--benchmark_OPTION...] [WORKLOAD_FOLDER...] */
#include "header_lines.h"
#include "parsers/parsers.h"
#include "shim.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const parser *const DEPTHS[] = {&index_parser, &route_parser, &validate_parser};

typedef struct subject {
    workload load;
    entry entries[COUNT_OF(DEPTHS)];
} subject;

static void register_workload(subject *out, const char *folder) {
    out->load = workload_load(folder, NULL);
    const char *slash = strrchr(folder, '/');
    for (size_t i = 0; i < COUNT_OF(DEPTHS); i++) {
        char name[256];
        snprintf(name, sizeof name, "message/%s/%s", slash ? slash + 1 : folder, DEPTHS[i]->name);
        out->entries[i] = (entry){DEPTHS[i], &out->load};
        shim_register(name, parse_all, &out->entries[i], out->load.count, out->load.storage_size);
    }
}

int main(int argc, char **argv) {
    shim_initialize(&argc, argv);
    register_header_lines();
    const size_t count = (size_t)argc - 1;
    subject *subjects = bench_allocate(count, sizeof *subjects);
    for (size_t i = 0; i < count; i++) {
        register_workload(&subjects[i], argv[i + 1]);
    }
    const bool has_run = shim_run();
    for (size_t i = 0; i < count; i++) {
        workload_free(&subjects[i].load);
    }
    free(subjects);
    return has_run ? EXIT_SUCCESS : EXIT_FAILURE;
}
