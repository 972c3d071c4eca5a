/* The kernel for any CPU, and for what a vector kernel does not take. Its index is the general one
 * in index/. */
#include "index/parse.h"
#include "kernel/kernel.h"

// clang-format off
#include "fast/bytewise.h"
#include "fast.inc"
#include "fast/readers.h"
#include "fast/screen.h"
// clang-format on

sipcheck_result sipcheck_portable_parse(sipcheck_message *message, sipcheck_slot *slots,
                                        size_t slot_count, const void *data, size_t size,
                                        const sipcheck_options *options) {
    return begin_parse(message, slots, data, size, options)
               ? sipcheck_parse_lines(message, slot_count)
               : SIPCHECK_INVALID_ARGUMENT;
}

const fast_readers sipcheck_portable_readers = FAST_READERS;
