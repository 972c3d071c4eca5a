/* The generator's outputs. The names that they use are defined in lib/lex/. */
#ifndef GEN_EMIT_H
#define GEN_EMIT_H

#include "gen/lower/lower.h"

/* The re2c source of one set of lexers. */
void emit_lexers(lowering *l, buffer *out);

/* The public enum of header identifiers. */
void emit_header_ids(grammar *g, buffer *out);
/* The private enums, and the bytes of a header's name. */
void emit_grammar_ids(lowering *careful, buffer *out);
/* The classes of bytes that a program above the public API needs. */
void emit_grammar_classes(lowering *careful, buffer *out);
/* The tables of headers, entries and finding rules. */
void emit_tables(lowering *careful, buffer *out);
/* The tables of requirements, hints and slips, and the bit of each mark. */
void emit_requirements(grammar *g, buffer *constants, buffer *out);
/* The hash table that finds a header by its name. */
void emit_name_table(grammar *g, buffer *constants, buffer *out);

/* The finding that a `part`, `deviant` or `tolerated` rule names, or NULL. */
const char *finding_name(const rule *r);

/* The bytes that most runs consist of. The index marks all others. */
byteset plain_bytes(void);
/* The `rows` of a byte_class. */
void put_class_rows(buffer *out, byteset bytes);

/* A name as part of a C identifier. */
const char *upper_name(arena *memory, const char *name);
const char *lower_name(arena *memory, const char *name);

/* Whether a captured field is a member of a header's value, which an entry does not have. */
bool is_value_field(const char *field);
/* The capture that makes the URI inside it the value's own. */
#define OWN_URI_FIELD "address.uri"

#endif
