/* Puts one set of lexers together: a function for each header, entry and shared rule. */
#include "gen/emit/code.h"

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

static bool has_unique_names(const expr *e) {
    bool found = e->kind == EXPR_DISPATCH && has_note(e->rule, NOTE_UNIQUE);
    for (size_t i = 0; i < e->children.count && !found && !e->is_regular; i++) {
        found = has_unique_names(part_at(e, i));
    }
    return found;
}

/* Rules that differ only in their names, as From and To do, share one function. */
static const char *code_function(coder *c, const char *kind, const char *name, const expr *e,
                                 style how) {
    const char *function = arena_format(c->memory, "%s_%s", kind, lower_name(c->memory, name));
    const buffer before = c->functions;
    c->functions = (buffer){.memory = c->memory};
    c->style = how;
    c->last_label = 0;
    c->indent = 1;
    const label fail = new_label(c);
    if (!c->is_in_callee && has_unique_names(e)) {
        line(c, "forget_names(lx);");
    }
    code_expr(c, e, fail);
    line(c, "return p;");
    place_label(c, fail);
    line(c, "return NULL;");
    const char *body = buffer_text(&c->functions);
    c->functions = before;

    const size_t known = c->bodies.count;
    const size_t index = list_intern(c->memory, &c->bodies, body);
    if (index < known) {
        put(&c->prototypes, "#define %s %s\n", function, (const char *)c->body_names.items[index]);
        return function;
    }
    list_add(c->memory, &c->body_names, arena_copy(c->memory, function, strlen(function)));
    /* A dispatch is large, and is called in order to keep it out of its caller. */
    put(&c->prototypes, "%sLEXER(%s);\n", e->kind == EXPR_DISPATCH ? "NOINLINE " : "", function);
    put(&c->functions, "LEXER(%s) {\n%s}\n\n", function, body);
    return function;
}

static bool is_usual(const coder *c, const rule *r) {
    return !c->careful && has_note(r, NOTE_USUAL);
}

static const char *code_separator(coder *c, const header *h, list *known_names) {
    const char *name = h->separator->target ? h->separator->target->name : h->name;
    const size_t known = known_names->count;
    if (list_intern(c->memory, known_names, name) == known) {
        code_function(c, "separator", name, lower_element(c->l, h->separator), STYLE_COMPACT);
    }
    return arena_format(c->memory, "separator_%s", lower_name(c->memory, name));
}

static void code_headers(coder *c, buffer *table) {
    const grammar *g = c->l->g;
    list separators = {0};
    put(table, "static const header_lexers HEADER_LEXERS[SIPCHECK_HEADER_ID_COUNT] = {\n");
    for (size_t id = 0; id < g->header_count; id++) {
        const header *h = &g->headers[id];
        if (h->rule == NULL) {
            put(table, "    {entry_header_value, NULL, entry_header_value, entry_header_value},\n");
            continue;
        }
        const expr *e = lower_element(c->l, h->value);
        c->is_for_fields = is_usual(c, h->rule);
        const char *value = code_function(c, "value", h->name, e,
                                          is_usual(c, h->rule) ? STYLE_USUAL : STYLE_COMPACT);
        c->is_for_fields = false;
        const char *screen =
            is_usual(c, h->rule) ? code_function(c, "screen", h->name, e, STYLE_SCREEN) : value;
        screen = c->careful ? screen : code_hinting(c, id, screen);
        const char *separator = h->separator ? code_separator(c, h, &separators) : "NULL";
        const char *whole = screen;
        if (h->separator != NULL && !c->careful) {
            whole = arena_format(c->memory, "list_%s", lower_name(c->memory, h->name));
            put(&c->functions, "LIST_LEXER(%s, %s, %s)\n\n", whole, screen, separator);
        }
        put(table, "    {%s, %s, %s, %s},\n", value, separator, screen, whole);
    }
    put(table, "};\n\n");
}

/* In the head, the library needs only the entries that are `usual`. */
static void code_entries(coder *c, buffer *table) {
    const list *rules = &c->l->g->rules;
    put(table, "static lexer_function *const %s_LEXERS[SIPCHECK_ENTRY_COUNT] = {\n",
        c->is_in_head ? "HEAD_ENTRY" : "ENTRY");
    for (size_t i = 0; i < rules->count; i++) {
        const rule *r = rules->items[i];
        if (!has_note(r, NOTE_ENTRY)) {
            continue;
        }
        const char *function = "NULL";
        if (!c->is_in_head) {
            function = code_function(c, "entry", r->name, lower_rule(c->l, r), STYLE_COMPACT);
        } else if (is_usual(c, r)) {
            function = code_function(c, "head_entry", r->name, lower_rule(c->l, r), STYLE_USUAL);
        }
        put(table, "    %s,\n", function);
    }
    put(table, "};\n\n");
}

/* Writes what the functions so far call. A rule's function calls no dispatch's. */
static void code_callees(coder *c) {
    c->is_in_callee = true;
    for (size_t i = 0; i < c->dispatches.count; i++) {
        code_function(c, "dispatch", dispatch_function(c, i), c->dispatches.items[i],
                      STYLE_COMPACT);
    }
    for (size_t i = 0; i < c->wanted.count; i++) {
        const rule *r = c->wanted.items[i];
        code_function(c, rule_prefix(c), r->name, part_at(lower_rule(c->l, r), 0), STYLE_COMPACT);
    }
    c->wanted = (list){0};
    c->is_in_callee = false;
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
    code_entries(&c, &tables);
    if (!c.careful) {
        code_callees(&c);
        c.is_in_head = true;
        code_entries(&c, &tables);
    }
    code_headers(&c, &tables);
    code_callees(&c);
    put(out, "%s\n%s\n%s%s\n%s%s", re2c_settings, buffer_text(&c.data), buffer_text(&c.leaves),
        buffer_text(&c.prototypes), buffer_text(&c.functions), buffer_text(&tables));
}
