/* What the library and the generated lexers share: a lexer's state, and the grammar's tables. */
#ifndef SIPCHECK_LEX_LEXER_H
#define SIPCHECK_LEX_LEXER_H

#include "grammar_ids.h"

#include <sipcheck/fields.h>
#include <sipcheck/validate.h>

enum {
    /* Parameter names are tracked apart for headers and for URIs. */
    NAME_SCOPES = 2
};

typedef struct lexer {
    sipcheck_value *value; /* Where captures go. */
    sipcheck_uri *uri;
    sipcheck_number *parts;
    const uint8_t *params; /* Where the parameters begin, or NULL. */
    uint64_t names[NAME_SCOPES];
    uint64_t suspect_names;  /* Not 0 if a parameter may be repeated. */
    uint32_t number;         /* The value of the last range. */
    bool may_nest;           /* Whether the fast lexers may take a second level. */
    struct lex_trace *trace; /* For the careful lexers only. */
    sipcheck_uri other_uri;  /* Takes the URIs that no view shows. */
} lexer;

/* Matches at `p`, and returns the end of the match or NULL. `end` is the end of the text, except
 * in the vector kernels (simd/vector.h). */
typedef const uint8_t *lexer_function(lexer *lx, const uint8_t *p, const uint8_t *end);

typedef struct header_lexers {
    lexer_function *value;
    lexer_function *separator; /* NULL unless the header is a list. */
    lexer_function *line;      /* All values of a line. The fast lexers only. */
} header_lexers;

typedef struct lexer_set {
    const header_lexers *headers;   /* By identifier. */
    lexer_function *const *entries; /* By sipcheck_entry. */
} lexer_set;

/* Where a value stands. Reading moves `p` to the next value of the line, or to `end`. */
typedef struct value_place {
    const uint8_t *p, *end;
    sipcheck_header_id id;
} value_place;

/* What an entry's captures go to. Either may be NULL if the entry has none of that kind; the
 * caller clears them. `parts` has SIPCHECK_PART_COUNT members. */
typedef struct entry_output {
    sipcheck_uri *uri;
    sipcheck_number *parts;
} entry_output;

/* The values that the rules of the message need. */
typedef enum kept_value {
    KEPT_NONE, /* Scratch room for the rest. */
    KEPT_VIA,
    KEPT_FROM,
    KEPT_TO,
    KEPT_CSEQ,
    KEPT_COUNT
} kept_value;

/* The headers whose entry in `flags` has a bit of `mask`. */
typedef struct header_filter {
    const uint32_t *flags;
    uint32_t mask;
} header_filter;

/* The fast lexers of one kernel. What they refuse may still be valid: clear what they stored, and
 * ask the careful ones. `limit` is the end of the buffer. */
typedef struct fast_readers {
    /* Reads one value, and moves `place` on. */
    bool (*value)(value_place *place, const uint8_t *limit, sipcheck_value *value);
    /* Whether all of `text` matches. It is quickest if the line ends at `line_end`, at or after it.
     */
    bool (*entry)(sipcheck_entry entry, sipcheck_text text, const uint8_t *line_end,
                  const uint8_t *limit, entry_output output);
    /* Takes a bit for each line to screen, and clears those of the valid ones, unless
     * they repeat a single header. Of the first
     * Via, From, To and CSeq it keeps the tags, the branch, and what is not optional. */
    uint64_t (*screen)(const sipcheck_message *message, uint64_t lines, header_filter leave_open,
                       sipcheck_value kept[KEPT_COUNT]);
} fast_readers;

/* A rule of the grammar that names a finding. */
typedef struct grammar_site {
    const sipcheck_rule *rule;
    const char *reference;
    const char *words; /* A part's phrase, or a deviation's sentence. */
    const char *fix;
    bool is_refused; /* A deviation that spoils the value. */
} grammar_site;

typedef struct grammar_header {
    sipcheck_header_info info;
    sipcheck_view view;
    bool may_be_empty; /* Of a list. */
    const sipcheck_rule *syntax_rule, *range_rule;
} grammar_header;

extern const grammar_header sipcheck_headers[SIPCHECK_HEADER_ID_COUNT];
extern const grammar_site sipcheck_sites[SITE_COUNT];
extern const sipcheck_site_id sipcheck_entry_sites[SIPCHECK_ENTRY_COUNT];
extern const lexer_set sipcheck_careful_lexers;

static inline const uint8_t *bytes_of(const char *text) {
    return (const uint8_t *)text;
}

static inline sipcheck_text span(const uint8_t *begin, const uint8_t *end) {
    return (sipcheck_text){(const char *)begin, (size_t)(end - begin)};
}

/* Readies `lx` for one value, or one entry. */
static inline void lexer_restart(lexer *lx) {
    lx->params = NULL;
    for (size_t i = 0; i < NAME_SCOPES; i++) {
        lx->names[i] = 0;
    }
}

static inline void lexer_init(lexer *lx, sipcheck_value *value) {
    lx->value = value;
    lx->uri = &lx->other_uri;
    lx->suspect_names = 0;
    lx->may_nest = false;
    lexer_restart(lx);
}

static inline void lexer_init_entry(lexer *lx, entry_output output) {
    lexer_init(lx, NULL);
    lx->uri = output.uri != NULL ? output.uri : lx->uri;
    lx->parts = output.parts;
}

#endif
