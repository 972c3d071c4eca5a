#include "grammar/abnf.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const unsigned char abnf_text[] = {
#include "abnf_text.inc"
};

static grammar whole;
static start_rule *starts;
static size_t start_count;

static start_rule header_start(const rule *r) {
    const unsigned id = r->notes[NOTE_HEADER].numbers[0];
    element value = *r->body;
    value.children.items += 2;
    value.children.count -= 2;
    return (start_rule){r, value, id, 0, whole.headers[id].name, whole.headers[id].compact};
}

const grammar *abnf_grammar(void) {
    if (starts != NULL) {
        return &whole;
    }
    whole.errors = stderr;
    grammar_read(&whole, "abnf/*.abnf", (const char *)abnf_text, sizeof abnf_text);
    grammar_check(&whole);
    if (whole.error_count > 0) {
        abort();
    }
    starts = arena_alloc(&whole.memory, whole.rules.count * sizeof *starts);
    unsigned entries = 0;
    for (size_t i = 0; i < whole.rules.count; i++) {
        rule *r = whole.rules.items[i];
        if (has_note(r, NOTE_HEADER)) {
            starts[start_count++] = header_start(r);
        } else if (has_note(r, NOTE_ENTRY)) {
            const element name = {.kind = ELEMENT_NAME, .target = r};
            starts[start_count++] = (start_rule){r, name, 0, entries++, r->name, NULL};
        }
    }
    return &whole;
}

const start_rule *abnf_starts(size_t *count) {
    abnf_grammar();
    *count = start_count;
    return starts;
}

static bool is_named(const char *known, sipcheck_text name) {
    return known != NULL && strlen(known) == name.size &&
           strncasecmp(known, name.data, name.size) == 0;
}

const start_rule *abnf_find(sipcheck_text name) {
    abnf_grammar();
    for (size_t i = 0; i < start_count; i++) {
        if (is_named(starts[i].name, name) || is_named(starts[i].compact, name)) {
            return &starts[i];
        }
    }
    return NULL;
}
