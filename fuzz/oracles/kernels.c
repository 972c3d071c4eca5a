#include "fuzz/oracles/kernels.h"

#include "index/index.h"
#include "kernel/kernel.h"
#include "lex/read.h"

static bool refuse_value(const sipcheck_message *message, value_place *place,
                         sipcheck_value *value) {
    (void)message, (void)place, (void)value;
    return false;
}

static bool refuse_uri(const sipcheck_message *message, sipcheck_uri *uri) {
    (void)message, (void)uri;
    return false;
}

static bool refuse_entry(sipcheck_entry entry, sipcheck_text text, const uint8_t *limit,
                         entry_output output) {
    (void)entry, (void)text, (void)limit, (void)output;
    return false;
}

static uint64_t refuse_lines(const sipcheck_message *message, uint64_t lines,
                             header_filter leave_open, kept_values *kept) {
    (void)message, (void)leave_open;
    kept->marks = kept->via_marks = 0;
    kept->hints = 0;
    return lines | START_LINE_BIT;
}

/* Its fast lexers take nothing, so the library asks the careful ones about everything. */
static const sipcheck_kernel *careful_only(void) {
    static const fast_readers readers = {
        refuse_value, sipcheck_first_by_cursor, refuse_uri, refuse_entry, refuse_lines, NULL};
    static const sipcheck_kernel kernel = {SIPCHECK_KERNEL_PORTABLE, "careful",
                                           sipcheck_portable_parse, &readers};
    return &kernel;
}

void require_kernels_agree(observer *observe, const void *context) {
    if (!is_thorough) {
        observe(&(record){.is_unread = true}, context);
        return;
    }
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
