/* Code for the regular pieces of a grammar: byte tests, runs, and re2c lexers. */
#include "gen/emit/code.h"
#include "gen/emit/describe.h"

#include <ctype.h>
#include <inttypes.h>

enum {
    /* A run of so few different bytes is white space or the like, and too short for a vector. */
    MAX_SCALAR_RUN_BYTES = 4
};

void put_class_rows(buffer *out, byteset bytes) {
    for (unsigned low = 0; low < 16; low++) {
        unsigned rows = 0;
        for (unsigned high = 0; high < 8; high++) {
            rows |= (unsigned)byteset_has(bytes, high << 4 | low) << high;
        }
        put(out, "0x%02X,", rows);
    }
}

byteset plain_bytes(void) {
    byteset plain = {{0}};
    for (const char *range = "09AZaz++-.__"; *range != '\0'; range += 2) {
        plain = byteset_union(plain, byteset_range((unsigned)range[0], (unsigned)range[1]));
    }
    return plain;
}

const char *class_name(coder *c, byteset bytes) {
    buffer fields = {.memory = c->memory};
    put(&fields, "{");
    put_class_rows(&fields, bytes);
    put_class_rows(&fields, bytes);
    put(&fields, "},\n    {");
    for (unsigned byte = 0; byte < 256; byte++) {
        put(&fields, "%d,", byteset_has(bytes, byte));
    }
    put(&fields, "}");
    const size_t known = c->classes.count;
    const size_t index = list_intern(c->memory, &c->classes, fields.data);
    if (index == known) {
        put(&c->data, "static const byte_class class_%zu = {\n    %s};\n", index, fields.data);
    }
    return arena_format(c->memory, "class_%zu", index);
}

const char *byte_test(coder *c, byteset bytes) {
    const unsigned low = byteset_next(bytes, 0);
    const unsigned high = byteset_range_end(bytes, low);
    const unsigned count = byteset_count(bytes);
    const char *test = NULL;
    if (count == 1) {
        test = arena_format(c->memory, isalnum((int)low) ? "*p == '%c'" : "*p == 0x%02X", low);
    } else if (count == high - low + 1) {
        test = count == 256 ? "true"
                            : arena_format(c->memory, "(uint8_t)(*p - 0x%02X) < %u", low, count);
    } else if (count == 2 && byteset_has(bytes, low | 0x20) && (low & 0x20) == 0) {
        test = arena_format(c->memory, "(*p | 0x20) == 0x%02X", low | 0x20);
    } else {
        test = arena_format(c->memory, "%s.has[*p]", class_name(c, bytes));
    }
    return arena_format(c->memory, "(HAS(1) && %s)", test);
}

/* Compares pieces of up to 8 bytes, the first byte lowest. */
const char *word_test(coder *c, const list *word) {
    buffer test = {.memory = c->memory};
    put(&test, "(HAS(%zu)", word->count);
    for (size_t offset = 0; offset < word->count; offset += 8) {
        uint64_t bytes = 0;
        uint64_t mask = 0;
        size_t size = 0;
        for (; size < 8 && offset + size < word->count; size++) {
            const byteset letter = ((const expr *)word->items[offset + size])->first;
            bytes |= (uint64_t)byteset_next(letter, 0) << 8 * size;
            mask |= (uint64_t)(byteset_count(letter) == 2 ? 0xDF : 0xFF) << 8 * size;
        }
        put(&test, " && (LOAD(p + %zu, %zu) & 0x%" PRIX64 "u) == 0x%" PRIX64 "u", offset, size,
            mask, bytes);
    }
    put(&test, ")");
    return test.data;
}

void code_run(coder *c, byteset bytes) {
    if (c->careful) {
        code_leaf(c, expr_repeat(c->memory, expr_byte(c->memory, bytes), 0, UNBOUNDED), false, 0);
    } else if (byteset_count(bytes) <= MAX_SCALAR_RUN_BYTES) {
        line(c, "while %s p++;", byte_test(c, bytes));
    } else if (c->is_in_head && byteset_within(plain_bytes(), bytes) && !byteset_has(bytes, ' ')) {
        /* Text with spaces would have a break at each word. */
        line(c, "p = skip_plain_run(lx, p, end, &%s);", class_name(c, bytes));
    } else {
        line(c, "p = skip_run(p, end, &%s);", class_name(c, bytes));
    }
}

static void put_regex_byte(buffer *out, unsigned byte) {
    put(out, isalnum((int)byte) ? "%c" : "\\x%02X", byte);
}

static void put_regex(buffer *out, const expr *e) {
    if (e->kind == EXPR_BYTE) {
        put(out, "[");
        for (unsigned low = byteset_next(e->first, 0); low < 256;) {
            const unsigned high = byteset_range_end(e->first, low);
            put_regex_byte(out, low);
            if (high > low) {
                put(out, "-");
                put_regex_byte(out, high);
            }
            low = byteset_next(e->first, high + 1);
        }
        put(out, "]");
        return;
    }
    put(out, expr_is_empty(e) ? "(\"\"" : "(");
    for (size_t i = 0; i < e->children.count; i++) {
        put(out, "%s", i > 0 && e->kind == EXPR_CHOICE ? " | " : "");
        put_regex(out, part_at(e, i));
    }
    put(out, ")");
    if (e->kind == EXPR_REPEAT && e->max == UNBOUNDED) {
        put(out, "{%u,}", e->min);
    } else if (e->kind == EXPR_REPEAT) {
        put(out, "{%u,%u}", e->min, e->max);
    }
}

const char *leaf_function(coder *c, const expr *e) {
    buffer rules = {.memory = c->memory};
    const char *otherwise = e->is_nullable ? "MATCHED_NO_BYTES" : "NO_MATCH";
    /* Past `end` a lexer sees 0xFF. Only one that accepts that byte needs to tell the two apart. */
    if (byteset_has(e->alphabet, 0xFF)) {
        put(&rules, "        re2c:eof = 255;\n        $ { return %s; }\n", otherwise);
    }
    put(&rules, "        ");
    put_regex(&rules, e);
    put(&rules, " { return MATCHED; }\n        * { return %s; }\n", otherwise);

    const size_t known = c->leaf_bodies.count;
    const size_t index = list_intern(c->memory, &c->leaf_bodies, rules.data);
    if (index == known) {
        put(&c->leaves, "LEAF(leaf_%zu) {\n    LEAF_LOCALS\n    /*!local:re2c\n%s    */\n}\n\n",
            index, rules.data);
    }
    return arena_format(c->memory, "leaf_%zu", index);
}

void code_leaf(coder *c, const expr *e, bool to_end, label fail) {
    const char *leaf = leaf_function(c, e);
    if (c->careful) {
        const char *whole = describe_whole(c->memory, e);
        line(c, "p = trace_leaf(lx, %s, p, end, %s, %d, %d);", leaf,
             quoted(c, e->is_nullable ? whole : describe_start(c->memory, e)), whole != NULL,
             to_end);
    } else {
        line(c, "p = %s(p, end).end;", leaf);
    }
    if (to_end || !e->is_nullable) {
        line(c, "if (p == NULL) goto L%u;", fail);
    }
}
