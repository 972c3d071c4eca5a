#include "fuzz/oracles/kernels.h"

#include "simd/kernel.h"

static bool refuse_value(value_place *place, const uint8_t *limit, sipcheck_value *value) {
    (void)place, (void)limit, (void)value;
    return false;
}

static bool refuse_entry(sipcheck_entry entry, sipcheck_text text, const uint8_t *line_end,
                         const uint8_t *limit, entry_output output) {
    (void)entry, (void)text, (void)line_end, (void)limit, (void)output;
    return false;
}

static uint64_t refuse_lines(const sipcheck_message *message, uint64_t lines,
                             header_filter leave_open, sipcheck_value kept[KEPT_COUNT]) {
    (void)message, (void)leave_open, (void)kept;
    return lines;
}

/* Its fast lexers take nothing, so the library asks the careful ones about everything. */
static const sipcheck_kernel *careful_only(void) {
    static const fast_readers readers = {refuse_value, refuse_entry, refuse_lines};
    static const sipcheck_kernel kernel = {SIPCHECK_KERNEL_PORTABLE, "careful", NULL, &readers};
    return &kernel;
}

void require_kernels_agree(observer *observe, const void *context) {
    const sipcheck_kernel *before = kernel_in_use();
    record careful = {0};
    sipcheck_kernel_in_use = careful_only();
    observe(&careful, context);
    for (size_t i = 0; sipcheck_kernel_at(i) != NULL; i++) {
        record fast = {0};
        sipcheck_kernel_in_use = sipcheck_kernel_at(i);
        observe(&fast, context);
        require_same(&careful, &fast, sipcheck_kernel_name());
    }
    sipcheck_kernel_in_use = before;
    record_free(&careful);
}
