/* What the benchmarks share: workloads, and timing in interleaved rounds.
 * These functions end the program on a fault, with a message. */
#ifndef BENCH_HARNESS_H
#define BENCH_HARNESS_H

#include <sipcheck/base.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

_Noreturn void bench_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* As calloc, but never NULL. */
void *bench_allocate(size_t count, size_t size);

/* Messages that lie back to back in one block, so `storage` is also a stream of them. */
typedef struct workload {
    sipcheck_text *messages;
    char **names; /* The path of each message's file. */
    size_t count;
    char *storage;
    size_t storage_size;
} workload;

/* One message a file, in the order of the names, from `directory`/`name`. `name` may be NULL. */
workload workload_load(const char *directory, const char *name);
/* Drops the messages whose flag is set. Their bytes stay in `storage`. */
void workload_leave_out(workload *load, const bool *is_left_out);
void workload_free(workload *load);

/* In nanoseconds. */
double bench_now(void);
/* It sorts them. */
double bench_median(double *samples, size_t count);

typedef struct contender {
    const char *name;
    /* Goes once over all the input. Returns a sum of what it read, so that the work cannot be
     * optimised away. The sum must be the same each time. */
    uint64_t (*pass)(void *context);
    void *context;
} contender;

/* Lets the contenders take turns for about two seconds, and stores each one's median time of a
 * pass, in nanoseconds, divided by `items`. */
void bench_race(const contender *contenders, size_t count, size_t items, double *times);

/* Races, and prints for each contender the line that `make bench-report` collects:
 *     result TAB task TAB contender TAB number TAB unit
 * Less is better, and the first contender is ours. `item` names what is counted: "message". */
void bench_compare(const char *task, const contender *contenders, size_t count, size_t items,
                   const char *item);

#endif
