#include "fuzz/oracles/kernels.h"

#include "simd/kernel.h"

static const uint8_t *refuse(lexer *lx, const uint8_t *p, const uint8_t *end) {
    (void)lx, (void)p, (void)end;
    return NULL;
}

/* Its fast lexers take nothing, so the library asks the careful ones about everything. */
static const sipcheck_kernel *careful_only(void) {
    static header_lexers headers[SIPCHECK_HEADER_ID_COUNT];
    static lexer_function *entries[SIPCHECK_ENTRY_COUNT];
    static sipcheck_kernel kernel;
    if (kernel.name == NULL) {
        for (size_t i = 0; i < COUNT_OF(headers); i++) {
            headers[i] = (header_lexers){refuse, refuse};
        }
        for (size_t i = 0; i < COUNT_OF(entries); i++) {
            entries[i] = refuse;
        }
        kernel = sipcheck_kernel_portable;
        kernel.lexers = (lexer_set){headers, entries};
    }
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
