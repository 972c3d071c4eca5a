/* The hash table of header names. lib/index/name_hash.h has the hash, for both sides. */
#include "gen/emit/emit.h"

#include "index/name_hash.h"

#include <ctype.h>
#include <string.h>

enum {
    MULTIPLIERS_TRIED = 100000,
    /* An entry's place is kept in a byte, and the first two hold no name. */
    FIRST_NAME = 2,
    MAX_NAMES = 256 - FIRST_NAME
};

typedef struct name {
    const char *text;
    size_t id;
} name;

static size_t bucket_of(const name *n, uint32_t multiplier) {
    return name_bucket((const uint8_t *)n->text, strlen(n->text), multiplier);
}

/* Names that share a bucket are chained, so the search only saves time. */
static uint32_t best_multiplier(const name *names, size_t count) {
    uint32_t best = 1;
    size_t fewest = SIZE_MAX;
    uint32_t candidate = 1;
    for (unsigned tried = 0; tried < MULTIPLIERS_TRIED && fewest > 0; tried++) {
        candidate = (candidate * 1664525U + 1013904223U) | 1;
        bool taken[NAME_BUCKETS] = {false};
        size_t collisions = 0;
        for (size_t i = 0; i < count && collisions < fewest; i++) {
            const size_t bucket = bucket_of(&names[i], candidate);
            collisions += taken[bucket];
            taken[bucket] = true;
        }
        if (collisions < fewest) {
            fewest = collisions;
            best = candidate;
        }
    }
    return best;
}

static void put_pattern(buffer *out, const char *text, size_t id) {
    put(out, "    {\"");
    for (const char *at = text; *at != '\0'; at++) {
        put(out, "%c", tolower(*at));
    }
    put(out, "%-*s\", \"", (int)(MAX_HEADER_NAME + 1 - strlen(text)), ":");
    for (const char *at = text; *at != '\0'; at++) {
        put(out, "%s", isalpha((unsigned char)*at) ? " " : "\\0");
    }
    put(out, "\", %zu},\n", id);
}

void emit_name_table(grammar *g, buffer *constants, buffer *out) {
    name names[2 * MAX_HEADER_ID];
    size_t count = 0;
    for (size_t id = 1; id < g->header_count; id++) {
        if (g->headers[id].name != NULL) {
            names[count++] = (name){g->headers[id].name, id};
        }
        if (g->headers[id].compact != NULL) {
            names[count++] = (name){g->headers[id].compact, id};
        }
    }
    if (count > MAX_NAMES) {
        grammar_error(g, g->headers[g->header_count - 1].rule->where,
                      "there are more than %d long and compact header names", MAX_NAMES);
        return;
    }
    const uint32_t multiplier = best_multiplier(names, count);
    size_t buckets[NAME_BUCKETS] = {0};
    put(constants, "#define NAME_MULTIPLIER %uu\n#define NAME_COUNT %zu\n", multiplier,
        count + FIRST_NAME);
    buffer patterns = {.memory = &g->memory};
    put(out,
        "const name_table sipcheck_names = {\n.names = {\n    {\"\", 0, 0},\n    {\"\", 0, 0},\n");
    for (size_t i = 0; i < count; i++) {
        size_t *bucket = &buckets[bucket_of(&names[i], multiplier)];
        put(out, "    {\"%s\", %zu, %zu},\n", names[i].text, names[i].id, *bucket);
        put_pattern(&patterns, names[i].text, names[i].id);
        *bucket = i + FIRST_NAME;
    }
    /* With a case bit set, no byte equals 0, so the second entry matches not even NULs. */
    put(out, "},\n.patterns = {\n");
    put(out, "    {\"\", \"\", 0},\n    {\"\", \" \", 0},\n%s", buffer_text(&patterns));
    put(out, "},\n#define AT(index) (index) * sizeof(name_pattern)\n.buckets = {");
    for (size_t i = 0; i < NAME_BUCKETS; i++) {
        put(out, "%sAT(%zu),", i % 16 == 0 ? "\n    " : "", buckets[i] > 0 ? buckets[i] : 1);
    }
    put(out, "\n},\n.is_single = {0,");
    for (size_t id = 1; id < g->header_count; id++) {
        const rule *r = g->headers[id].rule;
        put(out, "%s", r != NULL && has_note(r, NOTE_SINGLE) ? "0xFF," : "0,");
    }
    put(out, "}};\n");
}
