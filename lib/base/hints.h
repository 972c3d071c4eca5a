/* Hints to the compiler. */
#ifndef SIPCHECK_BASE_HINTS_H
#define SIPCHECK_BASE_HINTS_H

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define UNUSED __attribute__((unused))
/* Keeps a seldom-used function's stack frame and registers out of its caller. */
#define COLD __attribute__((noinline, cold))
#define NOINLINE __attribute__((noinline))
/* In one arm of a condition, keeps it a branch. With a conditional move, all that follows would
 * wait for the condition. */
#define KEEP_BRANCH() __asm__ volatile("")
#define ALWAYS_INLINE inline __attribute__((always_inline))

#endif
