/* What a target includes. A target is one file in fuzz/targets/ that defines fuzz_target. */
#ifndef FUZZ_TARGET_H
#define FUZZ_TARGET_H

#include "base/view.h"
#include "fuzz/oracles/record.h"
#include "support/meter.h"

#include <stdlib.h>

/* `input` is never absent, and has no byte to spare on either side. */
void fuzz_target(sipcheck_text input);

/* What a target chooses at random must follow from its input, so that a run can be repeated. */
#define SEEDED_BY(input) (&(uint64_t){hash_of(input)})

/* Parts the fields of an input that has several: ASCII's record separator. */
#define FIELD_SEPARATOR '\x1E'

/* These take from the front of `rest`, and give less, or 0, once it runs out. */
static inline sipcheck_text take_bytes(sipcheck_text *rest, size_t size) {
    const sipcheck_text taken = view_first(*rest, size);
    *rest = view_from(*rest, taken.size);
    return taken;
}

static inline uint8_t take_byte(sipcheck_text *rest) {
    return rest->size > 0 ? (uint8_t)take_bytes(rest, 1).data[0] : 0;
}

/* One byte of size, and that many bytes. */
static inline sipcheck_text take_counted(sipcheck_text *rest) {
    const size_t size = take_byte(rest);
    return take_bytes(rest, size);
}

/* How an input is cut into pieces. Every way must give the same result. */
typedef enum split {
    SPLIT_NOWHERE,
    SPLIT_EVERYWHERE,
    SPLIT_AT_RANDOM,
    SPLIT_COUNT
} split;

static inline sipcheck_text take_piece(sipcheck_text *rest, split how, uint64_t *random) {
    const size_t most = how == SPLIT_EVERYWHERE ? 1 : (size_t)2 << random_below(random, 8);
    return take_bytes(rest, how == SPLIT_NOWHERE ? rest->size : 1 + random_below(random, most));
}

typedef void split_observer(record *to, sipcheck_text input, split how, memory_meter *meter,
                            uint64_t *random);

/* Observes the input under each split, and requires the same of all. If that allocated through the
 * meter, it runs once more with one allocation failing. No run may leave memory behind. */
static inline void require_splits_agree(split_observer *observe, sipcheck_text input) {
    static const char *const names[] = {"whole", "byte by byte", "split at random"};
    record runs[SPLIT_COUNT + 1] = {0};
    memory_meter meter = {0};
    for (split how = SPLIT_NOWHERE; how < SPLIT_COUNT; how++) {
        meter = (memory_meter){0};
        observe(&runs[how], input, how, &meter, SEEDED_BY(input));
        REQUIRE(meter.in_use == 0, "%s: %zu bytes were not freed", names[how], meter.in_use);
        if (how != SPLIT_NOWHERE) {
            require_same(&runs[SPLIT_NOWHERE], &runs[how], names[how]);
        }
    }
    if (meter.calls > 0) {
        meter = (memory_meter){.failing_call = 1 + hash_of(input) % meter.calls};
        observe(&runs[SPLIT_COUNT], input, SPLIT_AT_RANDOM, &meter, SEEDED_BY(input));
        REQUIRE(meter.in_use == 0, "%zu bytes leak when allocation %zu fails", meter.in_use,
                meter.failing_call);
    }
    record_free(&runs[SPLIT_NOWHERE]);
    record_free(&runs[SPLIT_COUNT]);
}

static inline bool has_failed(const memory_meter *meter) {
    return meter->failing_call != 0 && meter->calls >= meter->failing_call;
}

#endif
