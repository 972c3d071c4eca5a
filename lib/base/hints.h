/* Hints to the compiler. */
#ifndef SIPCHECK_BASE_HINTS_H
#define SIPCHECK_BASE_HINTS_H

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define UNUSED __attribute__((unused))
/* Keeps a seldom-used function's stack frame and registers out of its caller. */
#define COLD __attribute__((noinline, cold))
#define ALWAYS_INLINE inline __attribute__((always_inline))

#endif
