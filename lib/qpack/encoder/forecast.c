/* Finds a field in the tables, and foretells from the fate of earlier values of its name whether
 * it will come again. A Call-ID may do so at once, a branch never: that depends on the traffic. */
#include "qpack/encoder/encoder.h"

#include "base/ascii.h"
#include "qpack/hash.h"

enum {
    MAX_PROBES = 8,    /* Keeps look-up constant for fields that are made to collide. */
    MAX_REACHED = 128, /* Counts are halved here, so that old habits fade. */
    MAX_GAP = 4096,
    FIRST_GAP = 4 /* Assumed until a name's values have recurred. */
};

/* How likely, in percent, a value must be to come again for its insertion to pay. If the section
 * can refer to it at once, that costs a byte and the room. If not, the value is sent twice. */
enum {
    CHANCE_IF_ROOM_IS_FREE = 28,
    CHANCE_IF_EVICTING = 75,
    CHANCE_IF_SENT_TWICE = 50,
    CHANCE_IF_UNSEEN = 85
};

/* The slot that holds the name's first static entry, or the empty one that would. */
static size_t static_slot(const sipcheck_qpack_encoder *encoder, sipcheck_text name,
                          uint64_t hash) {
    size_t slot = hash % STATIC_SLOTS;
    while (encoder->static_slots[slot] != NO_STATIC &&
           !same_text(encoder->statics.entries[encoder->static_slots[slot]].name, name)) {
        slot = (slot + 1) % STATIC_SLOTS;
    }
    return slot;
}

void sipcheck_qpack_index_static_table(sipcheck_qpack_encoder *encoder) {
    memset(encoder->static_slots, NO_STATIC, sizeof encoder->static_slots);
    for (size_t index = encoder->statics.count; index-- > 0;) {
        const sipcheck_text name = encoder->statics.entries[index].name;
        uint8_t *first = &encoder->static_slots[static_slot(encoder, name, hash_text(name))];
        encoder->same_name[index] = *first;
        *first = (uint8_t)index;
    }
}

uint64_t sipcheck_qpack_find_field(const sipcheck_qpack_encoder *encoder, const field_plan *plan,
                                   uint64_t end) {
    uint64_t next = *bucket_of(encoder, plan->seen.hash);
    for (unsigned probes = 0; next > encoder->table.dropped && probes < MAX_PROBES; probes++) {
        const entry_marks *marks = marks_of(encoder, next - 1);
        if (marks->seen.hash == plan->seen.hash && next <= end) {
            const sipcheck_qpack_field entry = table_field(&encoder->table, next - 1);
            const bool is_same_name = plan->static_name != NO_STATIC
                                          ? marks->name == plan->name
                                          : same_text(entry.name, plan->field->name);
            if (is_same_name && same_text(entry.value, plan->field->value)) {
                return next - 1;
            }
        }
        next = marks->older;
    }
    return NO_ENTRY;
}

uint64_t sipcheck_qpack_find_name(const sipcheck_qpack_encoder *encoder, const field_plan *plan) {
    const uint64_t index = encoder->names[plan->name].entry - 1;
    return table_has(&encoder->table, index) &&
                   same_text(table_field(&encoder->table, index).name, plan->field->name)
               ? index
               : NO_ENTRY;
}

/* RFC 9204 section 7.1.3. */
static bool holds_credentials(sipcheck_text name) {
    return same_text(name, LITERAL("authorization")) ||
           same_text(name, LITERAL("proxy-authorization")) ||
           same_text(name, LITERAL("authentication-info"));
}

/* Names outside the static table share a few records. Of two candidates, the less used gives way.
 */
static uint16_t other_name_record(sipcheck_qpack_encoder *encoder, uint64_t name_hash) {
    const uint32_t hash = (uint32_t)(name_hash >> 32);
    const size_t first = MAX_STATIC_ENTRIES + hash % OTHER_NAME_SLOTS;
    const size_t second = MAX_STATIC_ENTRIES + (hash >> 16) % OTHER_NAME_SLOTS;
    name_record *names = encoder->names;
    if (names[first].hash == hash || names[second].hash == hash) {
        return (uint16_t)(names[first].hash == hash ? first : second);
    }
    const size_t slot = names[first].reached[0] <= names[second].reached[0] ? first : second;
    names[slot] = (name_record){.hash = hash};
    return (uint16_t)slot;
}

static uint16_t bounded_gap(unsigned gap) {
    return (uint16_t)(gap < 1 ? 1 : gap > MAX_GAP ? MAX_GAP : gap);
}

/* Returns the time since the last sighting. */
static inline uint16_t count_sighting(sighting *seen, name_record *name, uint16_t time) {
    const uint16_t gap = bounded_gap((uint16_t)(time - seen->time));
    seen->time = time;
    if (seen->count == COUNTED_SIGHTINGS) {
        return gap;
    }
    if (seen->count == 1) {
        name->gap = (uint16_t)(name->gap == 0 ? gap : (3 * name->gap + gap + 2) / 4);
    }
    if (++name->reached[seen->count++] == MAX_REACHED) {
        for (size_t i = 0; i < COUNTED_SIGHTINGS; i++) {
            name->reached[i] /= 2;
        }
    }
    return gap;
}

/* For a field that is not in the table. */
static void forecast(sipcheck_qpack_encoder *encoder, bool can_block, field_plan *plan) {
    name_record *name = &encoder->names[plan->name];
    sighting *seen = history_of(encoder, plan->seen.hash);
    if (seen->hash != plan->seen.hash) {
        *seen = plan->seen;
    }
    const unsigned gap = count_sighting(seen, name, encoder->time);
    plan->seen = *seen;
    plan->gap = (uint16_t)gap;
    if (seen->count == COUNTED_SIGHTINGS) {
        plan->is_wanted = true;
        return;
    }
    /* Of the values that came this often, this one included, so many came once more. */
    const unsigned tried = name->reached[seen->count - 1] + 1U;
    const unsigned recurred = name->reached[seen->count];
    const size_t chance = 100 * (recurred + 1) / tried;
    if (!can_block) {
        plan->is_wanted = chance >= (seen->count == 1 ? CHANCE_IF_UNSEEN : CHANCE_IF_SENT_TWICE);
    } else if (field_size(plan->field) <= encoder->table.capacity - encoder->table.size) {
        plan->is_wanted = chance >= CHANCE_IF_ROOM_IS_FREE;
    } else {
        plan->is_wanted = chance >= CHANCE_IF_EVICTING;
    }
    const unsigned usual = seen->count > 1 ? gap : name->gap > 0 ? name->gap : FIRST_GAP;
    plan->gap = bounded_gap(usual * tried / (recurred + 1));
}

void sipcheck_qpack_plan_field(sipcheck_qpack_encoder *encoder, const sipcheck_qpack_field *field,
                               bool can_block, field_plan *plan) {
    const uint64_t name_hash = hash_text(field->name);
    const uint8_t static_name = encoder->static_slots[static_slot(encoder, field->name, name_hash)];
    *plan = (field_plan){
        .field = field,
        .entry = NO_ENTRY,
        .static_name = static_name,
        .static_field = NO_STATIC,
        .is_never_indexed =
            field->indexing == SIPCHECK_QPACK_INDEX_NEVER ||
            (field->indexing == SIPCHECK_QPACK_INDEX_AUTO && holds_credentials(field->name)),
    };
    for (uint8_t i = static_name; i != NO_STATIC; i = encoder->same_name[i]) {
        if (same_text(encoder->statics.entries[i].value, field->value) && !plan->is_never_indexed) {
            plan->static_field = i;
            return;
        }
    }
    if (encoder->table.capacity == 0) {
        return;
    }
    plan->name = static_name != NO_STATIC ? static_name : other_name_record(encoder, name_hash);
    if (plan->is_never_indexed) {
        return;
    }
    plan->seen.hash = (uint32_t)hash_both(name_hash, hash_text(field->value));
    plan->entry = sipcheck_qpack_find_field(encoder, plan, encoder->table.inserted);
    if (plan->entry == NO_ENTRY) {
        forecast(encoder, can_block, plan);
        plan->is_wanted |= field->indexing == SIPCHECK_QPACK_INDEX_ALWAYS;
        return;
    }
    entry_marks *marks = marks_of(encoder, plan->entry);
    const uint16_t gap = count_sighting(&marks->seen, &encoder->names[plan->name], encoder->time);
    marks->gap = (uint16_t)((marks->gap + gap) / 2);
}
