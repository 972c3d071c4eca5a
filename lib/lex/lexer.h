/* What the library and the generated lexers share: a lexer's state, and the grammar's tables. */
#ifndef SIPCHECK_LEX_LEXER_H
#define SIPCHECK_LEX_LEXER_H

#include "grammar_ids.h"

#include <sipcheck/fields.h>
#include <sipcheck/validate.h>

enum {
    /* Parameter names are tracked apart for headers, SIP URIs and tel URIs. */
    NAME_SCOPES = 4
};

typedef struct lexer {
    const uint8_t *limit;  /* The end of the buffer: a vector may read up to here. */
    sipcheck_value *value; /* Where captures go. */
    sipcheck_uri *uri;
    sipcheck_number *parts;
    const uint8_t *params; /* Where the parameters begin, or NULL. */
    uint64_t names[NAME_SCOPES];
    uint64_t suspect_names;  /* Not 0 if a parameter may be repeated. */
    uint32_t number;         /* The value of the last range. */
    struct lex_trace *trace; /* For the careful lexers only. */
    sipcheck_uri other_uri;  /* Takes the URIs that no view shows. */
} lexer;

/* Matches at `p`, reading no further than `end`. Returns the end of the match, or NULL. */
typedef const uint8_t *lexer_function(lexer *lx, const uint8_t *p, const uint8_t *end);

typedef struct header_lexers {
    lexer_function *value;
    lexer_function *separator; /* NULL unless the header is a list. */
} header_lexers;

typedef struct lexer_set {
    const header_lexers *headers;   /* By identifier, from 1. */
    lexer_function *const *entries; /* By sipcheck_entry. */
} lexer_set;

/* A rule of the grammar that names a finding. */
typedef struct grammar_site {
    const sipcheck_rule *rule;
    const char *reference;
    const char *words; /* A part's phrase, or a deviation's sentence. */
    const char *fix;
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

static inline void lexer_init(lexer *lx, const uint8_t *limit, sipcheck_value *value) {
    lx->limit = limit;
    lx->value = value;
    lx->uri = &lx->other_uri;
    lx->suspect_names = 0;
    lexer_restart(lx);
}

#endif
