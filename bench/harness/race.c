#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    MIN_ROUNDS = 7,
    MAX_ROUNDS = 1001
};
static const double RACE_NANOSECONDS = 2e9;

double bench_now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

static int by_value(const void *a, const void *b) {
    const double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

double bench_median(double *samples, size_t count) {
    qsort(samples, count, sizeof *samples, by_value);
    return samples[count / 2];
}

typedef struct record {
    uint64_t sum;
    double samples[MAX_ROUNDS];
} record;

void bench_race(const contender *contenders, size_t count, size_t items, double *times) {
    record *records = bench_allocate(count, sizeof *records);
    for (size_t i = 0; i < count; i++) {
        records[i].sum = contenders[i].pass(contenders[i].context);
    }

    /* One pass a turn, so that a busy spell hits all alike and nobody meets the same input twice
     * in a row with a branch predictor that has just learned it. */
    const double deadline = bench_now() + RACE_NANOSECONDS;
    size_t rounds = 0;
    for (; rounds < MIN_ROUNDS || (rounds < MAX_ROUNDS && bench_now() < deadline); rounds++) {
        for (size_t i = 0; i < count; i++) {
            const double start = bench_now();
            const uint64_t sum = contenders[i].pass(contenders[i].context);
            records[i].samples[rounds] = bench_now() - start;
            if (sum != records[i].sum) {
                bench_fail("%s read something else in round %zu", contenders[i].name, rounds + 1);
            }
        }
    }

    for (size_t i = 0; i < count; i++) {
        times[i] = bench_median(records[i].samples, rounds) / (double)items;
    }
    free(records);
}

void bench_compare(const char *task, const contender *contenders, size_t count, size_t items,
                   const char *item) {
    double *times = bench_allocate(count, sizeof *times);
    bench_race(contenders, count, items, times);
    for (size_t i = 0; i < count; i++) {
        printf("result\t%s\t%s\t%.2f\tns/%s\n", task, contenders[i].name, times[i], item);
    }
    free(times);
}
