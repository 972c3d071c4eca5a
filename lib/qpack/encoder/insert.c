/* Decides what the dynamic table holds, and writes the encoder stream (RFC 9204 section 4.3).
 *
 * The table evicts its oldest entry, however useful. So before an insertion, each entry in the way
 * that saves more for its room than the newcomer would is renewed with a Duplicate. */
#include "qpack/encoder/encoder.h"

enum {
    MAX_RENEWALS = 24, /* For one insertion, which keeps its time bounded. */
    PATIENCE = 14,
    NAME_SIGHTINGS = 4,
    NAME_GAP = 2,
    INSTRUCTION_ROOM = (MAX_RENEWALS + 3) * MAX_INTEGER_SIZE + HUFFMAN_SLACK
};

typedef struct update {
    sipcheck_qpack_encoder *encoder;
    uint64_t fixed; /* Entries from here on must stay: unacknowledged, or needed by the section. */
    bool is_out_of_memory;
} update;

/* What an entry saves at each use, the room that it takes, and the time between its uses. */
typedef struct worth {
    size_t saving, size;
    unsigned gap;
} worth;

static worth worth_of(const sipcheck_qpack_field *field, unsigned name, unsigned gap) {
    const size_t saved_name = name < MAX_STATIC_ENTRIES ? 0 : field->name.size;
    return (worth){field->value.size + saved_name + 1, field_size(field), gap};
}

static bool outweighs(const sipcheck_qpack_encoder *encoder, uint64_t index, worth newcomer) {
    const entry_marks *marks = marks_of(encoder, index);
    const sipcheck_qpack_field field = table_field(&encoder->table, index);
    const unsigned idle = (uint16_t)(encoder->time - marks->seen.time) / 2U;
    const worth own = worth_of(&field, marks->name, idle > marks->gap ? idle : marks->gap);
    /* An entry is paid for already, and counts for more if it has proved itself. */
    const double advantage = marks->seen.count > 1 ? 3.5 : 1.6;
    return !marks->is_renewed &&
           (double)own.saving * (double)newcomer.size * newcomer.gap * advantage >
               (double)newcomer.saving * (double)own.size * own.gap;
}

static uint8_t *begin_instruction(sipcheck_qpack_encoder *encoder) {
    uint8_t *out = encoder->output.data + encoder->output.size;
    if (!encoder->is_capacity_sent) {
        encoder->is_capacity_sent = true;
        out = write_integer(out, SET_CAPACITY, 5, encoder->table.capacity);
    }
    return out;
}

/* Ends the instruction, and does to our table what it does to the peer's. */
static void add_entry(sipcheck_qpack_encoder *encoder, const uint8_t *end,
                      const sipcheck_qpack_field *field, entry_marks marks) {
    dynamic_table *table = &encoder->table;
    encoder->output.size = (size_t)(end - encoder->output.data);
    uint64_t evicted = table->dropped;
    sipcheck_qpack_table_insert(table, field);
    for (; evicted < table->dropped; evicted++) {
        const entry_marks *gone = marks_of(encoder, evicted);
        if (!gone->is_renewed) {
            *history_of(encoder, gone->seen.hash) = gone->seen;
        }
    }
    uint64_t *bucket = bucket_of(encoder, marks.seen.hash);
    marks.older = *bucket;
    *marks_of(encoder, table->inserted - 1) = marks;
    *bucket = encoder->names[marks.name].entry = table->inserted;
}

static void duplicate(sipcheck_qpack_encoder *encoder, uint64_t index) {
    dynamic_table *table = &encoder->table;
    sipcheck_qpack_field field = table_field(table, index);
    sipcheck_qpack_table_make_way(table, field_size(&field));
    field = table_field(table, index);
    entry_marks *old = marks_of(encoder, index);
    old->is_renewed = true;
    const uint8_t *end =
        write_integer(begin_instruction(encoder), DUPLICATE, 5, table->inserted - 1 - index);
    add_entry(encoder, end, &field,
              (entry_marks){.seen = old->seen, .gap = old->gap, .name = old->name});
}

/* References can hold the oldest entries for ever. Once that has cost far more than doing without
 * those before `end` for a round trip would, they get no new ones (section 2.1.1.1). */
static void drain_if_cheaper(sipcheck_qpack_encoder *encoder, uint64_t end, size_t saving) {
    const uint64_t round_trip = encoder->sent.size / sizeof(sent_section) + 1;
    if (encoder->lost > PATIENCE * round_trip * saving) {
        encoder->lost = 0;
        encoder->draining = end > encoder->draining ? end : encoder->draining;
    }
}

/* Renews what is in the newcomer's way and outweighs it. `own` is the entry that the newcomer is a
 * copy of, or NO_ENTRY. False, with nothing changed, if there is no room to be had. */
static bool make_room(update *change, worth newcomer, uint64_t own) {
    sipcheck_qpack_encoder *encoder = change->encoder;
    const dynamic_table *table = &encoder->table;
    uint64_t kept[MAX_RENEWALS];
    size_t kept_count = 0;
    size_t room = table->capacity - table->size;
    size_t held = 0; /* What the entries that references hold up save in each section. */
    uint64_t index = table->dropped;
    for (; room < newcomer.size; index++) {
        if (index >= encoder->known_received || kept_count == MAX_RENEWALS) {
            return false;
        }
        const sipcheck_qpack_field field = table_field(table, index);
        const entry_marks *marks = marks_of(encoder, index);
        if (index >= change->fixed || marks->pins > 0 || held > 0) {
            held += field.value.size / (marks->gap + 1U) + 1;
        }
        if (index != own && outweighs(encoder, index, newcomer)) {
            kept[kept_count++] = index;
        } else {
            room += field_size(&field);
        }
    }
    if (held > 0) {
        encoder->lost += own == NO_ENTRY ? newcomer.saving / (newcomer.gap + 1) : 0;
        drain_if_cheaper(encoder, index, held);
        return false;
    }
    if (!buffer_reserve(&encoder->output, &encoder->allocator, newcomer.size + INSTRUCTION_ROOM)) {
        change->is_out_of_memory = true;
        return false;
    }
    for (size_t i = 0; i < kept_count; i++) {
        duplicate(encoder, kept[i]);
    }
    return true;
}

/* A `gap` of 0 outweighs every other entry. */
static bool renew(update *change, uint64_t index, unsigned gap) {
    sipcheck_qpack_encoder *encoder = change->encoder;
    const sipcheck_qpack_field field = table_field(&encoder->table, index);
    if (!make_room(change, worth_of(&field, marks_of(encoder, index)->name, gap), index)) {
        return false;
    }
    duplicate(encoder, index);
    return true;
}

static bool insert(update *change, const field_plan *plan, const sipcheck_qpack_field *field) {
    sipcheck_qpack_encoder *encoder = change->encoder;
    const unsigned gap = field->indexing == SIPCHECK_QPACK_INDEX_ALWAYS ? 0 : plan->gap;
    if (field_size(field) > encoder->table.capacity ||
        !make_room(change, worth_of(field, plan->name, gap), NO_ENTRY)) {
        return false;
    }
    const bool is_plain = encoder->options.avoid_huffman;
    uint8_t *out = begin_instruction(encoder);
    uint64_t named;
    if (plan->static_name != NO_STATIC) {
        out = write_integer(out, INSERT_WITH_NAME_REFERENCE | INSERT_STATIC_FLAG, 6,
                            plan->static_name);
    } else if ((named = sipcheck_qpack_find_name(encoder, plan)) != NO_ENTRY) {
        out =
            write_integer(out, INSERT_WITH_NAME_REFERENCE, 6, encoder->table.inserted - 1 - named);
    } else {
        out = sipcheck_qpack_write_string(out, INSERT_WITH_LITERAL_NAME, 5, field->name, is_plain);
    }
    out = sipcheck_qpack_write_string(out, 0, 7, field->value, is_plain);
    sipcheck_qpack_table_make_way(&encoder->table, field_size(field));
    add_entry(encoder, out, field,
              (entry_marks){.seen = plan->seen, .gap = plan->gap, .name = plan->name});
    return true;
}

/* A name that keeps coming with new values is worth an entry with no value. */
static void insert_name(update *change, const field_plan *plan) {
    sipcheck_qpack_encoder *encoder = change->encoder;
    const name_record *name = &encoder->names[plan->name];
    if (name->reached[0] + name->reached[1] >= NAME_SIGHTINGS && plan->field->name.size > 2 &&
        sipcheck_qpack_find_name(encoder, plan) == NO_ENTRY) {
        const sipcheck_qpack_field bare = {.name = plan->field->name};
        const field_plan bare_plan = {
            .field = &bare,
            .seen = {name->hash, encoder->time, COUNTED_SIGHTINGS},
            .gap = NAME_GAP,
            .name = plan->name,
            .static_name = NO_STATIC,
        };
        insert(change, &bare_plan, &bare);
    }
}

/* Whether an entry that the section uses is so old that a reference would hold up insertions. */
static bool is_due(const sipcheck_qpack_encoder *encoder, const field_plan *plan, bool can_block) {
    if (!table_has(&encoder->table, plan->entry) || marks_of(encoder, plan->entry)->is_renewed) {
        return false;
    }
    if (plan->entry < encoder->draining) {
        return true;
    }
    /* While acknowledgments keep up, make_room can renew it when the time has come. */
    if (can_block && encoder->sent.size == 0) {
        return false;
    }
    const size_t margin = encoder->table.capacity / 8 + (can_block ? 0 : field_size(plan->field));
    return plan->entry < encoder->known_received &&
           table_room_before(&encoder->table, plan->entry) < margin;
}

bool sipcheck_qpack_update_table(sipcheck_qpack_encoder *encoder, field_plan *plans, size_t count,
                                 bool can_block) {
    update change = {encoder, NO_ENTRY, false};
    const uint64_t first_new = encoder->table.inserted;
    /* A section that must not block cannot turn to a renewed copy. */
    for (size_t i = 0; i < count && !can_block; i++) {
        uint64_t entry = plans[i].entry;
        if (entry != NO_ENTRY && entry >= encoder->known_received) {
            entry = sipcheck_qpack_find_field(encoder, &plans[i], encoder->known_received);
        }
        if (entry >= encoder->draining && entry < change.fixed) {
            change.fixed = entry;
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (is_due(encoder, &plans[i], can_block)) {
            renew(&change, plans[i].entry, marks_of(encoder, plans[i].entry)->gap);
        }
    }
    for (field_plan *plan = plans; plan < plans + count; plan++) {
        if (plan->is_wanted && encoder->table.inserted > first_new) {
            plan->entry = sipcheck_qpack_find_field(encoder, plan, encoder->table.inserted);
        }
        if (plan->entry != NO_ENTRY) {
            continue;
        }
        if (plan->is_wanted && insert(&change, plan, plan->field)) {
            plan->entry = encoder->table.inserted - 1;
        } else if (plan->static_name == NO_STATIC) {
            insert_name(&change, plan);
        }
    }
    return !change.is_out_of_memory;
}

sipcheck_result sipcheck_qpack_encoder_insert(sipcheck_qpack_encoder *encoder,
                                              const sipcheck_qpack_field *field) {
    if (encoder->failure != SIPCHECK_OK) {
        return encoder->failure;
    }
    field_plan plan;
    sipcheck_qpack_plan_field(encoder, field, true, &plan);
    if (plan.is_never_indexed) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    if (plan.static_field != NO_STATIC) {
        return SIPCHECK_OK;
    }
    update change = {encoder, NO_ENTRY, false};
    const sipcheck_qpack_field forced = {field->name, field->value, SIPCHECK_QPACK_INDEX_ALWAYS};
    if (plan.entry != NO_ENTRY ? renew(&change, plan.entry, 0) : insert(&change, &plan, &forced)) {
        return SIPCHECK_OK;
    }
    return change.is_out_of_memory ? SIPCHECK_NO_MEMORY : SIPCHECK_NO_SPACE;
}
