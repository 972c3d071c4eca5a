/* What the library and the generated lexers share: a lexer's state, and the grammar's tables. */
#ifndef SIPCHECK_LEX_LEXER_H
#define SIPCHECK_LEX_LEXER_H

#include "grammar_ids.h"
#include "lex/parts.h"

#include <sipcheck/fields.h>
#include <sipcheck/validate.h>

enum {
    /* Parameter names are tracked apart for headers and for URIs. */
    NAME_SCOPES = 2
};

/* For the vector kernels only: see simd/breaks.h. */
typedef struct break_map {
    const uint8_t *bits;
    uintptr_t origin; /* The address that the first bit stands for. */
} break_map;

typedef struct lexer {
    sipcheck_value *value; /* Where captures go. */
    sipcheck_uri *uri;
    entry_parts *parts;
    const uint8_t *params;           /* Where the parameters begin, or NULL. */
    uint64_t names[2 * NAME_SCOPES]; /* Bits for the known names so far, then for the others. */
    break_map breaks;
    uint32_t number;      /* The value of the last range. */
    uint32_t marks;       /* A MARK_ bit for each that the fast lexers have met. */
    bool is_name_suspect; /* A parameter may be repeated. */
    bool may_nest;        /* Whether the fast lexers may take a second level. */
    bool heeds_doubts;    /* Whether a doubt makes the line fail its screening. */
    uint64_t hints,
        seen; /* Of screening: the hints given, and those that wait for a second value. */
    struct lex_trace *trace; /* For the careful lexers only. */
    sipcheck_uri other_uri;  /* Takes the URIs that no view shows. */
} lexer;

/* Matches at `p`, and returns the end of the match or NULL. `end` is the end of the text, except
 * in the vector kernels (simd/runs.h). */
typedef const uint8_t *lexer_function(lexer *lx, const uint8_t *p, const uint8_t *end);

typedef struct header_lexers {
    lexer_function *value;
    lexer_function *separator; /* NULL unless the header is a list. */
    /* One value, and all values of a line. These may store only what is `checked`. */
    lexer_function *screen, *screen_line;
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
 * caller clears them. */
typedef struct entry_output {
    sipcheck_uri *uri;
    entry_parts *parts;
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

static inline kept_value kept_for(sipcheck_header_id id) {
    static const uint8_t kept[SIPCHECK_HEADER_ID_COUNT] = {
        [SIPCHECK_HEADER_VIA] = KEPT_VIA,
        [SIPCHECK_HEADER_FROM] = KEPT_FROM,
        [SIPCHECK_HEADER_TO] = KEPT_TO,
        [SIPCHECK_HEADER_CSEQ] = KEPT_CSEQ,
    };
    return (kept_value)kept[id];
}

typedef struct kept_values {
    unsigned present; /* A bit for each that was read. Only what is `checked` need be set. */
    uint32_t marks, via_marks; /* Of all screened lines, and up to the top Via. */
    uint64_t hints;            /* The requirements that the screened lines may break. */
    sipcheck_value values[KEPT_COUNT];
} kept_values;

/* The headers whose entry in `flags` has a bit of `mask`. */
typedef struct header_filter {
    const uint32_t *flags;
    uint32_t mask;
    bool with_doubts; /* And the lines with a doubt. */
} header_filter;

/* The fast lexers of one kernel. What they refuse may still be valid: clear what they stored, and
 * ask the careful ones. */
typedef struct fast_readers {
    /* Reads one value, and moves `place` on. `message` is NULL for a line outside a head. */
    bool (*value)(const sipcheck_message *message, value_place *place, sipcheck_value *value);
    /* All of sipcheck_first_value. */
    sipcheck_result (*first_value)(const sipcheck_message *message, sipcheck_header_id id,
                                   sipcheck_value *value);
    /* Of a request that has one. */
    bool (*request_uri)(const sipcheck_message *message, sipcheck_uri *uri);
    /* Whether all of `text` matches. It is quickest if a line end follows it in the buffer, which
     * ends at `limit`. */
    bool (*entry)(sipcheck_entry entry, sipcheck_text text, const uint8_t *limit,
                  entry_output output);
    /* Takes a bit for each header line to screen, and returns those that it has not found valid,
     * with START_LINE_BIT for the start line. */
    uint64_t (*screen)(const sipcheck_message *message, uint64_t lines, header_filter leave_open,
                       kept_values *kept);
    /* Goes on with another kernel's screening, on lines whose values are not kept. */
    uint64_t (*screen_rest)(const sipcheck_message *message, uint64_t lines,
                            header_filter leave_open, lexer *lx);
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

#pragma GCC visibility push(hidden)
extern const grammar_header sipcheck_headers[SIPCHECK_HEADER_ID_COUNT];
extern const grammar_site sipcheck_sites[SITE_COUNT];
extern const sipcheck_site_id sipcheck_entry_sites[SIPCHECK_ENTRY_COUNT];
extern const lexer_set sipcheck_careful_lexers;
#pragma GCC visibility pop
/* Those that take any text, to which a vector kernel leaves the rest. */
extern const fast_readers sipcheck_portable_readers;

static inline const uint8_t *bytes_of(const char *text) {
    return (const uint8_t *)text;
}

static inline sipcheck_text span(const uint8_t *begin, const uint8_t *end) {
    return (sipcheck_text){(const char *)begin, (size_t)(end - begin)};
}

static inline void lexer_init(lexer *lx, sipcheck_value *value) {
    lx->value = value;
    lx->uri = &lx->other_uri;
    lx->params = NULL;
    lx->marks = 0;
    lx->is_name_suspect = lx->may_nest = lx->heeds_doubts = false;
}

static inline void lexer_init_entry(lexer *lx, entry_output output) {
    lexer_init(lx, NULL);
    lx->uri = output.uri != NULL ? output.uri : lx->uri;
    lx->parts = output.parts;
}

#endif
