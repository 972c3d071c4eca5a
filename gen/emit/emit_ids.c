/* The enums: of headers for users, and of entries and sites for the library. And classes of bytes.
 */
#include "gen/emit/emit.h"

#include <string.h>

void emit_header_ids(grammar *g, buffer *out) {
    put(out,
        "#ifndef SIPCHECK_HEADER_ID_H\n#define SIPCHECK_HEADER_ID_H\n\n"
        "/* Values never change. A later library may report ones that are not listed here. */\n"
        "typedef enum sipcheck_header_id {\n    SIPCHECK_HEADER_OTHER = 0,\n");
    for (size_t id = 1; id < g->header_count; id++) {
        if (g->headers[id].rule != NULL) {
            put(out, "    SIPCHECK_HEADER_%s = %zu,\n", upper_name(&g->memory, g->headers[id].name),
                id);
        }
    }
    put(out,
        "    SIPCHECK_HEADER_ID_PRIVATE = %d, /* From here on, for a user's own grammar. */\n"
        "    SIPCHECK_HEADER_ID_MAX = %d /* No identifier will ever be larger. */\n"
        "} sipcheck_header_id;\n\n#define SIPCHECK_HEADER_ID_COUNT %zu\n\n#endif\n",
        FIRST_PRIVATE_ID, MAX_HEADER_ID, g->header_count);
}

static const char *entry_name(const rule *r) {
    return has_note(r, NOTE_ENTRY) ? r->name : NULL;
}

static const char *site_name(const rule *r) {
    return finding_name(r) != NULL ? r->name : NULL;
}

static void put_enum(grammar *g, buffer *out, const char *type, const char *prefix,
                     const char *(*name_of)(const rule *)) {
    list names = {0};
    for (size_t i = 0; i < g->rules.count; i++) {
        const char *name = name_of(g->rules.items[i]);
        if (name != NULL) {
            list_intern(&g->memory, &names, upper_name(&g->memory, name));
        }
    }
    put(out, "typedef enum %s {\n", type);
    for (size_t i = 0; i < names.count; i++) {
        put(out, "    %s_%s,\n", prefix, (const char *)names.items[i]);
    }
    put(out, "    %s_COUNT\n} %s;\n\n", prefix, type);
}

/* The bytes that the rule of that name can match, if there is one. */
static byteset alphabet_of(lowering *careful, const char *name) {
    const list *rules = &careful->g->rules;
    for (size_t i = 0; i < rules->count; i++) {
        const rule *r = rules->items[i];
        if (strcmp(r->name, name) == 0) {
            return lower_rule(careful, r)->alphabet;
        }
    }
    return (byteset){0};
}

void emit_grammar_ids(lowering *careful, buffer *out) {
    grammar *g = careful->g;
    put(out, "#pragma once\n\n");
    put_enum(g, out, "sipcheck_entry", "SIPCHECK_ENTRY", entry_name);
    put_enum(g, out, "sipcheck_site_id", "SITE", site_name);
    put(out, "#define PLAIN_ROWS ");
    put_class_rows(out, plain_bytes());
    put(out, "\n");
    put(out, "#define HEADER_NAME_ROWS ");
    put_class_rows(out, alphabet_of(careful, "header-name"));
    put(out, "\n");
}

void emit_grammar_classes(lowering *careful, buffer *out) {
    const byteset token = alphabet_of(careful, "token");
    put(out,
        "#pragma once\n\n#include <stdbool.h>\n\nstatic const bool grammar_token_char[256] = {");
    for (unsigned byte = 0; byte < 256; byte++) {
        put(out, "%s%d,", byte % 32 == 0 ? "\n    " : " ", byteset_has(token, byte));
    }
    put(out, "\n};\n");
}
