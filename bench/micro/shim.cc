#include "shim.h"

#include <benchmark/benchmark.h>

static benchmark::Counter seconds_per(size_t count) {
    using benchmark::Counter;
    return Counter(static_cast<double>(count),
                   Counter::kIsIterationInvariantRate | Counter::kInvert);
}

void shim_register(const char *name, uint64_t (*pass)(void *context), void *context, size_t items,
                   size_t bytes) {
    benchmark::RegisterBenchmark(name, [=](benchmark::State &state) {
        for (auto _ : state) {
            benchmark::DoNotOptimize(pass(context));
        }
        state.counters["bytes"] = static_cast<double>(bytes) / static_cast<double>(items);
        state.counters["per_item"] = seconds_per(items);
        state.counters["per_byte"] = seconds_per(bytes);
    });
}

void shim_initialize(int *argc, char **argv) {
    benchmark::Initialize(argc, argv);
}

bool shim_run(void) {
    const size_t count = benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return count > 0;
}
