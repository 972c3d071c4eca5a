/* Applies the grammar's requirements to the values of one header. */
#include "base/ascii.h"
#include "check/prose/prose.h"
#include "lex/read.h"

enum {
    /* Of one header, with those of every URI. More are checked in a further round. */
    BATCH = 64
};

typedef struct batch {
    size_t count;
    const grammar_requirement *items[BATCH];
} batch;

COLD static void report(check *c, const grammar_requirement *needed, const grammar_subject *subject,
                        const placed_value *placed, sipcheck_text at) {
    const grammar_site *site = &sipcheck_sites[needed->site];
    if (c->reporter.handler == NULL) {
        count_finding(&c->reporter, site->rule);
        return;
    }
    sipcheck_sentence subject_name = {0};
    sipcheck_sentence message_name = {0};
    sipcheck_name_subject(&subject_name, subject);
    sipcheck_name_message(&message_name, c->message);
    const blanks filling = {at, placed->header, subject_name.bytes, message_name.bytes};
    sipcheck_sentence text = {0};
    sipcheck_draft draft = draft_at_value(placed, site->rule, at);
    if (subject->kind == SUBJECT_END) {
        draft = (sipcheck_draft){.rule = site->rule, .at = at};
    }
    draft.fix = site->fix;
    draft.reference = site->reference;
    sipcheck_report(&c->reporter, &draft, "%s", sipcheck_fill_in(&text, site->words, &filling));
}

static bool matches(const grammar_requirement *needed, sipcheck_text text) {
    pattern_key key;
    return needed->pattern == SIPCHECK_ENTRY_COUNT ||
           sipcheck_match_pattern(needed->pattern, text, &key);
}

static void forget_params(placed_value *placed) {
    const sipcheck_value *value = &placed->value;
    placed->params.count = placed->uri_params.count = 0;
    placed->params.rest = value->params;
    placed->uri_params.rest =
        value->view == SIPCHECK_VIEW_ADDRESS ? value->address.uri.params : (sipcheck_text){0};
}

static sipcheck_result next_value(const check *c, sipcheck_cursor *cursor, sipcheck_value *value) {
    const size_t index = cursor->internal.index;
    for (size_t i = 0; i < c->slow_line_count; i++) {
        if (c->slow_lines[i].header_index == index &&
            c->message->internal.slots[index].internal.id == cursor->internal.id) {
            *value = c->slow_lines[i];
            cursor->internal.index++;
            return SIPCHECK_OK;
        }
    }
    return sipcheck_next_value(cursor, value);
}

/* False at the end. Values that cannot be read have their finding already. */
static bool next_readable(const check *c, sipcheck_cursor *cursor, placed_value *placed) {
    sipcheck_result result;
    do {
        result = next_value(c, cursor, &placed->value);
    } while (result != SIPCHECK_OK && result != SIPCHECK_END);
    forget_params(placed);
    return result == SIPCHECK_OK;
}

static bool repeats(check *c, const grammar_requirement *needed, key_set *seen,
                    const placed_value *placed, sipcheck_text text) {
    static const char kinds[] = "0123456789";
    pattern_key key = {0};
    if (text.data == NULL || (needed->pattern != SIPCHECK_ENTRY_COUNT &&
                              !sipcheck_match_pattern(needed->pattern, text, &key))) {
        return false;
    }
    const sipcheck_text name = key.kind != 0           ? (sipcheck_text){&kinds[key.kind % 10], 1}
                               : key.text.data != NULL ? key.text
                                                       : text;
    return sipcheck_key_repeats(c, seen, name, placed, text);
}

NOINLINE static void check_names_once(check *c, const grammar_requirement *needed,
                                      const placed_value *placed) {
    key_set seen;
    seen.count = 0;
    sipcheck_param param;
    for (sipcheck_text rest = placed->value.params; sipcheck_next_param(&rest, &param);) {
        if (repeats(c, needed, &seen, placed, param.name)) {
            report(c, needed, needed->subjects, placed, param.name);
            return;
        }
    }
}

NOINLINE static void check_values_once(check *c, const grammar_requirement *needed,
                                       sipcheck_header_id id) {
    key_set seen;
    seen.count = 0;
    placed_value placed;
    placed.header = id;
    for (sipcheck_cursor all = sipcheck_values(c->message, id); next_readable(c, &all, &placed);) {
        const sipcheck_text text = sipcheck_subject_text(&placed, needed->subjects);
        if (sipcheck_value_meets(&placed, needed->conditions) &&
            repeats(c, needed, &seen, &placed, text)) {
            report(c, needed, needed->subjects, &placed, text);
            return;
        }
    }
}

/* `alone` and `last`: where the first value that matches stands among the others. */
NOINLINE static void check_place(check *c, const grammar_requirement *needed,
                                 sipcheck_header_id id) {
    placed_value found = {.header = id};
    sipcheck_text at = {0};
    size_t before = 0;
    size_t after = 0;
    placed_value next;
    for (sipcheck_cursor all = sipcheck_values(c->message, id); next_readable(c, &all, &next);) {
        const sipcheck_text text = sipcheck_subject_text(&next, needed->subjects);
        if (at.data != NULL) {
            after++;
        } else if (text.data != NULL && sipcheck_value_meets(&next, needed->conditions) &&
                   matches(needed, text)) {
            at = text;
            found.value.header_index = next.value.header_index;
        } else {
            before++;
        }
    }
    if (at.data != NULL && (after > 0 || (before > 0) == (needed->kind == REQUIRE_ALONE))) {
        report(c, needed, needed->subjects, &found, at);
    }
}

/* Where a subject that is absent would go. */
static sipcheck_text place_for(const sipcheck_value *value, const grammar_subject *subject) {
    const bool is_in_uri = subject->kind >= SUBJECT_URI && value->view == SIPCHECK_VIEW_ADDRESS &&
                           value->address.uri.text.data != NULL;
    return (sipcheck_text){text_end(is_in_uri ? value->address.uri.text : value->text), 0};
}

static void check_value(check *c, const grammar_requirement *needed, placed_value *placed) {
    const sipcheck_value *value = &placed->value;
    if (!sipcheck_value_meets(placed, needed->conditions)) {
        return;
    }
    if (needed->kind == REQUIRE_ONCE) {
        /* A name that stands twice letter for letter has its finding already. */
        if (!value->is_deviant) {
            check_names_once(c, needed, placed);
        }
        return;
    }
    for (const grammar_subject *next = needed->subjects; next->kind != SUBJECT_NONE; next++) {
        const sipcheck_text text = sipcheck_subject_text(placed, next);
        if (text.data == NULL && needed->kind == REQUIRE_NEEDS) {
            report(c, needed, next, placed, place_for(value, next));
            return;
        }
        /* So, as a rule, has a deviant value that fails a pattern. */
        if (text.data != NULL &&
            (needed->kind == REQUIRE_NEVER ? matches(needed, text)
                                           : !value->is_deviant && !matches(needed, text))) {
            report(c, needed, next, placed, text);
            return;
        }
    }
}

COLD static void report_header(check *c, const grammar_requirement *needed, sipcheck_header_id id) {
    const placed_value placed = {.header = id, .value.header_index = find_first(c->message, id)};
    sipcheck_header line;
    sipcheck_header_at(c->message, placed.value.header_index, &line);
    report(c, needed, needed->subjects, &placed,
           needed->subjects->kind == SUBJECT_HEADER ? line.name : end_of_headers(c->message));
}

static void check_batch(check *c, const batch *chosen, placed_value *placed, bool is_whole) {
    for (size_t i = 0; i < chosen->count; i++) {
        check_value(c, chosen->items[i], placed);
    }
    if (is_whole) {
        sipcheck_check_names(c, placed);
    }
}

NOINLINE static void check_each_value(check *c, sipcheck_header_id id, const batch *chosen,
                                      bool is_whole) {
    placed_value placed;
    placed.header = id;
    if (id == SIPCHECK_HEADER_OTHER) {
        placed = (placed_value){.value = {.header_index = SIZE_MAX, .view = SIPCHECK_VIEW_ADDRESS}};
        if (sipcheck_request_uri(c->message, &placed.value.address.uri) != SIPCHECK_OK) {
            return;
        }
        forget_params(&placed);
        placed.value.text = placed.value.main = placed.value.address.uri.text;
        placed.value.is_deviant = placed.value.address.uri.is_deviant;
        check_batch(c, chosen, &placed, is_whole);
        return;
    }
    for (sipcheck_cursor all = sipcheck_values(c->message, id); next_readable(c, &all, &placed);) {
        check_batch(c, chosen, &placed, is_whole);
    }
}

/* Checks at once those that need no value, or all together, and adds the others to `chosen`. */
static void choose(check *c, sipcheck_header_id id, sipcheck_header_id table, uint64_t hints,
                   batch *chosen) {
    const unsigned class = class_of(c);
    const unsigned method = method_meant(c);
    const grammar_requirement *end = &sipcheck_requirements[sipcheck_first_requirement[table + 1]];
    for (const grammar_requirement *needed =
             &sipcheck_requirements[sipcheck_first_requirement[table]];
         needed < end; needed++) {
        if (((needed->hint & hints) == 0 && hints != ALL_REQUIREMENTS) ||
            (needed->classes >> class & needed->methods >> method & 1) == 0 ||
            !is_heard(&c->reporter, sipcheck_sites[needed->site].rule) ||
            !sipcheck_message_meets(c->message, needed->conditions)) {
            continue;
        }
        if (needed->subjects->kind < SUBJECT_MAIN) {
            report_header(c, needed, id);
        } else if (needed->kind == REQUIRE_ALONE || needed->kind == REQUIRE_LAST) {
            check_place(c, needed, id);
        } else if (needed->kind == REQUIRE_ONCE && needed->subjects->kind != SUBJECT_NAMES) {
            check_values_once(c, needed, id);
        } else {
            if (chosen->count == BATCH) {
                check_each_value(c, id, chosen, false);
                chosen->count = 0;
            }
            chosen->items[chosen->count++] = needed;
        }
    }
}

void sipcheck_check_requirements(check *c, sipcheck_header_id id, uint64_t hints) {
    if (id != SIPCHECK_HEADER_OTHER && !has_header(c->message, id)) {
        return;
    }
    const bool is_whole = hints == ALL_REQUIREMENTS;
    const bool has_uris = is_whole && (id == SIPCHECK_HEADER_OTHER ||
                                       sipcheck_headers[id].view == SIPCHECK_VIEW_ADDRESS);
    batch chosen;
    chosen.count = 0;
    if (id != SIPCHECK_HEADER_OTHER) {
        choose(c, id, id, hints, &chosen);
    }
    if (has_uris) {
        choose(c, id, SIPCHECK_HEADER_OTHER, hints, &chosen);
    }
    if (chosen.count > 0 || has_uris || (is_whole && c->has_long_params)) {
        check_each_value(c, id, &chosen, is_whole);
    }
}
