/* Puts one set of lexers together: a function for each header, entry and shared rule. */
#include "code.h"

#include <ctype.h>
#include <string.h>

static const char re2c_settings[] = "/*!re2c\n"
                                    "    re2c:api = custom;\n"
                                    "    re2c:api:style = free-form;\n"
                                    "    re2c:yyfill:enable = 0;\n"
                                    "    re2c:define:YYCTYPE = uint8_t;\n"
                                    "    re2c:define:YYPEEK = \"PEEK()\";\n"
                                    "    re2c:define:YYSKIP = \"p++;\";\n"
                                    "    re2c:define:YYBACKUP = \"marker = p;\";\n"
                                    "    re2c:define:YYRESTORE = \"p = marker;\";\n"
                                    "    re2c:define:YYLESSTHAN = \"!HAS(1)\";\n"
                                    "*/\n";

static const char *identifier(arena *memory, const char *name, int (*convert)(int)) {
    char *result = arena_copy(memory, name, strlen(name));
    for (char *at = result; *at != '\0'; at++) {
        *at = (char)(isalnum((unsigned char)*at) ? convert(*at) : '_');
    }
    return result;
}

const char *upper_name(arena *memory, const char *name) {
    return identifier(memory, name, toupper);
}

const char *lower_name(arena *memory, const char *name) {
    return identifier(memory, name, tolower);
}

static const char *code_function(coder *c, const char *kind, const char *name, const expr *e) {
    const char *function = arena_format(c->memory, "%s_%s", kind, lower_name(c->memory, name));
    const label fail = new_label(c);
    put(&c->prototypes, "LEXER(%s);\n", function);
    line(c, "LEXER(%s) {", function);
    code_expr(c, e, fail);
    line(c, "return p;");
    place_label(c, fail);
    line(c, "return NULL;");
    line(c, "}\n");
    return function;
}

static const char *code_separator(coder *c, const header *h, list *known_names) {
    const char *name = h->separator->target ? h->separator->target->name : h->name;
    const size_t known = known_names->count;
    if (list_intern(c->memory, known_names, name) == known) {
        code_function(c, "separator", name, lower_element(c->l, h->separator));
    }
    return arena_format(c->memory, "separator_%s", lower_name(c->memory, name));
}

static void code_headers(coder *c, buffer *table) {
    const grammar *g = c->l->g;
    list separators = {0};
    put(table, "static const header_lexers HEADER_LEXERS[SIPCHECK_HEADER_ID_COUNT] = {\n");
    put(table, "    {entry_header_value, NULL, entry_header_value},\n");
    for (size_t id = 1; id < g->header_count; id++) {
        const header *h = &g->headers[id];
        const char *value = code_function(c, "value", h->name, lower_element(c->l, h->value));
        const char *separator = h->separator ? code_separator(c, h, &separators) : "NULL";
        const char *whole = value;
        if (h->separator != NULL && !c->careful) {
            whole = arena_format(c->memory, "list_%s", lower_name(c->memory, h->name));
            line(c, "LIST_LEXER(%s, %s, %s)\n", whole, value, separator);
        }
        put(table, "    {%s, %s, %s},\n", value, separator, c->careful ? "NULL" : whole);
    }
    put(table, "};\n\n");
}

static void code_entries(coder *c, buffer *table) {
    const list *rules = &c->l->g->rules;
    put(table, "static lexer_function *const ENTRY_LEXERS[SIPCHECK_ENTRY_COUNT] = {\n");
    for (size_t i = 0; i < rules->count; i++) {
        const rule *r = rules->items[i];
        if (has_note(r, NOTE_ENTRY)) {
            put(table, "    %s,\n", code_function(c, "entry", r->name, lower_rule(c->l, r)));
        }
    }
    put(table, "};\n");
}

void emit_lexers(lowering *l, buffer *out) {
    const buffer empty = {.memory = &l->g->memory};
    coder c = {.l = l,
               .memory = &l->g->memory,
               .careful = l->kind == VARIANT_CAREFUL,
               .data = empty,
               .leaves = empty,
               .prototypes = empty,
               .functions = empty};
    buffer tables = empty;
    code_headers(&c, &tables);
    code_entries(&c, &tables);
    for (size_t i = 0; i < c.wanted.count; i++) {
        const rule *r = c.wanted.items[i];
        code_function(&c, "rule", r->name, part_at(lower_rule(l, r), 0));
    }
    put(out, "%s\n%s\n%s%s\n%s%s", re2c_settings, buffer_text(&c.data), buffer_text(&c.leaves),
        buffer_text(&c.prototypes), buffer_text(&c.functions), buffer_text(&tables));
}
