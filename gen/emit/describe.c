#include "gen/emit/describe.h"

#include <ctype.h>
#include <string.h>

enum {
    MAX_LISTED_BYTES = 6
};

static const struct {
    const char *members, *noun;
} classes[] = {
    {"0123456789", "digit"},
    {"0123456789abcdef", "lower-case hex digit"},
    {"0123456789abcdefABCDEF", "hex digit"},
    {"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", "letter"},
    {" ", "space"},
    {" \t", "space"},
};

static const char *class_noun(byteset bytes) {
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        bool same = byteset_count(bytes) == strlen(classes[i].members);
        for (const char *member = classes[i].members; *member != '\0'; member++) {
            same &= byteset_has(bytes, (unsigned)*member);
        }
        if (same) {
            return classes[i].noun;
        }
    }
    return NULL;
}

static void add_item(buffer *items, const char *item) {
    put(items, "%s%s", items->size > 0 ? DESCRIPTION_SEPARATOR : "", item);
}

static const char *describe_bytes(arena *memory, byteset bytes) {
    if (class_noun(bytes) != NULL) {
        return arena_format(memory, "a %s", class_noun(bytes));
    }
    if (byteset_count(bytes) > MAX_LISTED_BYTES) {
        return "more text";
    }
    buffer items = {.memory = memory};
    for (unsigned byte = 0; byte < 256; byte++) {
        const bool is_other_case = islower((int)byte) && byteset_has(bytes, byte - ('a' - 'A'));
        if (byteset_has(bytes, byte) && !is_other_case) {
            add_item(&items, arena_format(memory, isprint((int)byte) ? "'%c'" : "0x%02X", byte));
        }
    }
    return buffer_text(&items);
}

static const char *describe_count(arena *memory, const expr *repeat) {
    const expr *child = expr_inside(part_at(repeat, 0));
    const char *noun = child->kind == EXPR_BYTE ? class_noun(child->first) : NULL;
    if (noun == NULL || repeat->max == 1) {
        return NULL;
    }
    if (repeat->max == UNBOUNDED) {
        return strcmp(noun, "digit") == 0 && repeat->min == 1 ? "a number" : NULL;
    }
    return repeat->min == repeat->max
               ? arena_format(memory, "%u %ss", repeat->min, noun)
               : arena_format(memory, "%u to %u %ss", repeat->min, repeat->max, noun);
}

static const char *describe_each(arena *memory, const expr *choice,
                                 const char *(*describe)(arena *, const expr *)) {
    buffer items = {.memory = memory};
    for (size_t i = 0; i < choice->children.count; i++) {
        const char *item = describe(memory, part_at(choice, i));
        if (item == NULL) {
            return NULL;
        }
        add_item(&items, item);
    }
    return buffer_text(&items);
}

const char *describe_whole(arena *memory, const expr *e) {
    e = expr_inside(e);
    if (e->called != NULL) {
        return e->called;
    }
    switch (e->kind) {
    case EXPR_BYTE:
        return describe_bytes(memory, e->first);
    case EXPR_REPEAT:
        return describe_count(memory, e);
    case EXPR_CHOICE:
        return describe_each(memory, e, describe_whole);
    default:
        return NULL;
    }
}

const char *describe_start(arena *memory, const expr *e) {
    const char *whole = describe_whole(memory, e);
    e = expr_inside(e);
    if (whole != NULL) {
        return whole;
    }
    if (e->kind == EXPR_CHOICE && e->is_regular && byteset_count(e->first) <= MAX_LISTED_BYTES) {
        return describe_each(memory, e, describe_start);
    }
    if (e->kind == EXPR_SEQUENCE) {
        for (size_t i = 0; i < e->children.count; i++) {
            if (!part_at(e, i)->is_nullable) {
                return describe_start(memory, part_at(e, i));
            }
        }
    }
    return e->children.count == 1 ? describe_start(memory, part_at(e, 0))
                                  : describe_bytes(memory, e->first);
}
