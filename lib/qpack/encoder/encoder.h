/* The encoder's state. encoder.c keeps it and reads the decoder stream, encode.c writes sections,
 * forecast.c learns what recurs, and insert.c decides what the table holds. */
#ifndef SIPCHECK_QPACK_ENCODER_H
#define SIPCHECK_QPACK_ENCODER_H

#include "qpack/huffman.h"
#include "qpack/static_table.h"
#include "qpack/table.h"
#include "qpack/wire.h"

#define NO_ENTRY UINT64_MAX

enum {
    NO_STATIC = 0xFF,
    STATIC_SLOTS = 256,
    OTHER_NAME_SLOTS = 128,
    COUNTED_SIGHTINGS = 4
};

/* What is known of a field, whether or not it is in the table. Time is counted in sections. */
typedef struct sighting {
    uint32_t hash;
    uint16_t time;
    uint16_t count; /* Up to COUNTED_SIGHTINGS. */
} sighting;

/* What is known of all the fields of one name. */
typedef struct name_record {
    uint64_t entry; /* The newest with this name, plus one. */
    uint32_t hash;
    uint16_t gap;                        /* The usual time until a value comes again. */
    uint16_t reached[COUNTED_SIGHTINGS]; /* How many values were seen once, twice, ... */
} name_record;

/* The encoder's notes on one entry of the table. */
typedef struct entry_marks {
    uint64_t older; /* The next entry of the same bucket, plus one. */
    sighting seen;
    uint32_t pins;     /* Unacknowledged sections whose oldest reference this is. */
    uint32_t blockers; /* Those whose newest it is, while the decoder may not have it. */
    uint16_t gap;      /* The time expected between two uses. */
    uint16_t name;     /* Its name_record. */
    bool is_renewed;   /* It has a newer copy. */
} entry_marks;

typedef struct sent_section {
    uint64_t stream_id, oldest, required;
} sent_section;

/* One field of the section that is being encoded. */
typedef struct field_plan {
    const sipcheck_qpack_field *field;
    uint64_t entry; /* Its newest copy in the dynamic table, or NO_ENTRY. */
    sighting seen;
    uint16_t gap;
    uint16_t name;
    uint8_t static_name, static_field; /* Or NO_STATIC. */
    bool is_never_indexed;
    bool is_wanted; /* In the dynamic table. */
} field_plan;

struct sipcheck_qpack_encoder {
    sipcheck_allocator allocator;
    sipcheck_qpack_options options;
    static_table statics;
    uint8_t static_slots[STATIC_SLOTS];    /* By a name's hash: its first entry. */
    uint8_t same_name[MAX_STATIC_ENTRIES]; /* The next entry of the same name. */

    dynamic_table table;
    uint64_t *buckets;  /* By a field's hash: its newest entry, plus one. Twice the ring's size. */
    entry_marks *marks; /* A ring beside the table's. */
    name_record *names; /* By static entry, then by hash for the other names. */
    sighting *history;  /* By hash: fields that are not in the table. */
    size_t history_mask;
    uint16_t time;

    uint64_t full_range, max_blocked; /* From the peer's settings. */
    uint64_t known_received;
    uint64_t blocked;  /* Sections that may block their stream. */
    uint64_t draining; /* Older entries get no new references. */
    uint64_t lost;     /* Bytes that insertions held up by references would have saved. */
    byte_buffer sent;  /* Of sent_section, oldest first. */
    bool is_capacity_sent;

    byte_buffer plans, section, output;
    byte_buffer partial; /* Of the decoder stream. */
    sipcheck_result failure;
    const char *error;
};

static inline entry_marks *marks_of(const sipcheck_qpack_encoder *encoder, uint64_t index) {
    return &encoder->marks[index & encoder->table.mask];
}

static inline uint64_t *bucket_of(const sipcheck_qpack_encoder *encoder, uint32_t hash) {
    return &encoder->buckets[hash & (2 * encoder->table.mask + 1)];
}

static inline sighting *history_of(const sipcheck_qpack_encoder *encoder, uint32_t hash) {
    return &encoder->history[hash & encoder->history_mask];
}

static inline bool same_text(sipcheck_text a, sipcheck_text b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

/* Fills `static_slots` and `same_name`. */
void sipcheck_qpack_index_static_table(sipcheck_qpack_encoder *encoder);
/* Looks the field up in both tables, notes that it was seen, and judges whether it will recur. */
void sipcheck_qpack_plan_field(sipcheck_qpack_encoder *encoder, const sipcheck_qpack_field *field,
                               bool can_block, field_plan *plan);
/* The newest entry before `end` that holds the planned field, or NO_ENTRY. */
uint64_t sipcheck_qpack_find_field(const sipcheck_qpack_encoder *encoder, const field_plan *plan,
                                   uint64_t end);
/* The newest entry with the planned field's name, or NO_ENTRY. */
uint64_t sipcheck_qpack_find_name(const sipcheck_qpack_encoder *encoder, const field_plan *plan);

/* Makes the insertions and renewals that a section's plans call for. False if memory ran out. */
bool sipcheck_qpack_update_table(sipcheck_qpack_encoder *encoder, field_plan *plans, size_t count,
                                 bool can_block);

/* Holds a section's entries until it is acknowledged. `encoder->sent` must have room. */
void sipcheck_qpack_encoder_track(sipcheck_qpack_encoder *encoder, sent_section section);

#endif
