/* Types that all of libsipcheck shares.
 *
 * Throughout the library, unless a function says otherwise:
 * - Input is const, needs no terminator or padding, and no byte outside it is read.
 * - A pointer must not be NULL, except that of a buffer or an array whose size is 0.
 * - An argument is used during the call only. A text that comes back is a view into the input.
 * - Only what a function named *_new makes is to be freed, by its *_free.
 * - Output must not overlap the input, and gets no terminator.
 * - Any number of threads may read one object at once, while none changes it.
 * - Members named `internal` or `reserved` belong to the library.
 * - A struct that starts with `struct_size` is filled in from its *_INIT macro. Members that lie
 *   past that size have their defaults, so a program keeps working when the struct grows. */
#ifndef SIPCHECK_BASE_H
#define SIPCHECK_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define SIPCHECK_BEGIN_DECLS extern "C" {
#define SIPCHECK_END_DECLS }
#else
#define SIPCHECK_BEGIN_DECLS
#define SIPCHECK_END_DECLS
#endif

#ifdef __GNUC__
#define SIPCHECK_API __attribute__((visibility("default")))
#else
#define SIPCHECK_API
#endif

/* A program that defines SIPCHECK_WARN_UNUSED_RESULT before it includes any of these headers gets
 * a warning wherever it ignores the result of a function that edits, builds or verifies. */
#if defined(SIPCHECK_WARN_UNUSED_RESULT) && defined(__GNUC__)
#define SIPCHECK_CHECKED __attribute__((warn_unused_result))
#else
#define SIPCHECK_CHECKED
#endif

#define SIPCHECK_VERSION "0.1.0"

SIPCHECK_BEGIN_DECLS

typedef enum sipcheck_result {
    SIPCHECK_OK = 0,
    SIPCHECK_END = 1,              /* No such item, or no further one. */
    SIPCHECK_NEED_MORE = 2,        /* Sound so far: call again with more bytes. */
    SIPCHECK_MALFORMED = 3,        /* The input breaks its specification. */
    SIPCHECK_OVER_LIMIT = 4,       /* The input passes a limit on size, count or depth. */
    SIPCHECK_NO_SPACE = 5,         /* The caller's output buffer or array is too small. */
    SIPCHECK_NO_MEMORY = 6,        /* The allocator failed. */
    SIPCHECK_INVALID_ARGUMENT = 7, /* The call is wrong, not the input. */
    SIPCHECK_CONFLICT = 8,         /* An edit overlaps an earlier one. */
    SIPCHECK_MISMATCH = 9,         /* Credentials were not made with the secret. */
    SIPCHECK_UNSUPPORTED = 10 /* The input is sound, but of a kind that the call cannot handle. */
} sipcheck_result;

/* A view of bytes that someone else owns, with no terminator. An absent part has NULL `data` and
 * size 0; a part that is present and empty has non-NULL `data`. */
typedef struct sipcheck_text {
    const char *data;
    size_t size;
} sipcheck_text;

/* The arguments for printf's "%.*s". */
#define SIPCHECK_PRINTF_ARGS(text) (int)(text).size, ((text).data ? (text).data : "")

/* A decimal number as written, and its value, which is 0 when `text` is absent. */
typedef struct sipcheck_number {
    sipcheck_text text;
    uint32_t value;
} sipcheck_number;

/* Memory for the stateful codecs. Where a function takes one, NULL means realloc and free.
 * `context` must outlive the codec. */
typedef struct sipcheck_allocator {
    /* As realloc: `block` may be NULL, `size` is never 0, and NULL reports failure. */
    void *(*reallocate)(void *context, void *block, size_t size);
    void (*release)(void *context, void *block);
    void *context;
} sipcheck_allocator;

/* A view of a NUL-terminated string, which must outlive it. NULL gives an absent text. */
SIPCHECK_API sipcheck_text sipcheck_text_of(const char *string);

/* Compare byte for byte, or ignoring ASCII case. An absent text equals an empty one. */
SIPCHECK_API bool sipcheck_text_equal(sipcheck_text a, sipcheck_text b);
SIPCHECK_API bool sipcheck_text_equal_nocase(sipcheck_text a, sipcheck_text b);

/* These three return static strings. */
SIPCHECK_API const char *sipcheck_result_name(sipcheck_result result);
SIPCHECK_API const char *sipcheck_version(void);
/* The SIMD kernel in use. It is chosen once: the one that the environment variable
 * SIPCHECK_KERNEL names if this CPU can run it, else the best that it can run. */
SIPCHECK_API const char *sipcheck_kernel_name(void);

SIPCHECK_END_DECLS
#endif
