/* Google Benchmark, for C. */
#ifndef BENCH_SHIM_H
#define BENCH_SHIM_H

#include <sipcheck/base.h>

SIPCHECK_BEGIN_DECLS

/* One call of `pass` handles `items` lines or messages, of `bytes` in all. `name` is copied, and
 * `context` must last until shim_run returns. */
void shim_register(const char *name, uint64_t (*pass)(void *context), void *context, size_t items,
                   size_t bytes);

/* Takes Google Benchmark's options out of the arguments. */
void shim_initialize(int *argc, char **argv);

/* False if no benchmark was selected. */
bool shim_run(void);

SIPCHECK_END_DECLS
#endif
