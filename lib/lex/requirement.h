/* The tables that the generator makes of requirements and slips (docs/grammar.md). */
#ifndef SIPCHECK_LEX_REQUIREMENT_H
#define SIPCHECK_LEX_REQUIREMENT_H

#include "lex/lexer.h"

typedef enum subject_kind {
    SUBJECT_NONE, /* Ends a list. */
    /* Of the message, for conditions. */
    SUBJECT_STATUS,
    SUBJECT_BODY,
    SUBJECT_OTHER_HEADER,
    /* Of the header, once. */
    SUBJECT_HEADER,
    SUBJECT_END,
    /* Of each value. */
    SUBJECT_MAIN,
    SUBJECT_PARAM,
    SUBJECT_NAMES,
    SUBJECT_URI,
    SUBJECT_URI_AFTER,
    SUBJECT_URI_SCHEME,
    SUBJECT_URI_USER,
    SUBJECT_URI_PASSWORD,
    SUBJECT_URI_PORT,
    SUBJECT_URI_HEADERS,
    SUBJECT_URI_OPAQUE,
    SUBJECT_URI_PARAM,
    SUBJECT_TEL_PARAM
} subject_kind;

typedef struct grammar_subject {
    subject_kind kind;
    sipcheck_header_id header; /* Of SUBJECT_OTHER_HEADER. */
    const char *name;          /* Of a parameter, or the prefix of SUBJECT_URI_AFTER. */
    /* As a condition, it holds if it is present or, with `words`, is one of them. */
    const char *words; /* With '|' between them. */
    bool is_negated;
} grammar_subject;

typedef enum requirement_kind {
    REQUIRE_EACH,
    REQUIRE_NEVER,
    REQUIRE_NEEDS,
    REQUIRE_ONCE,
    REQUIRE_ALONE,
    REQUIRE_LAST
} requirement_kind;

typedef struct grammar_requirement {
    uint64_t hint; /* Its bit among a screening's hints, or 0 if only a doubt leads to it. */
    /* A bit for each method, and for each class of status, that it can apply to. */
    uint16_t methods, classes;
    requirement_kind kind;
    sipcheck_entry pattern; /* SIPCHECK_ENTRY_COUNT if any text matches. */
    sipcheck_site_id site;
    const grammar_subject *subjects, *conditions;
} grammar_requirement;

/* Where the text that a slip's pattern is tried on begins. All but the last run to the line end. */
typedef enum slip_start {
    SLIP_LINE,
    SLIP_REST,
    SLIP_PREVIOUS,
    SLIP_PARAM,
    SLIP_BEFORE
} slip_start;

typedef struct grammar_slip {
    slip_start start;
    sipcheck_entry pattern;
    const char *places;       /* Names of headers and of rules with a space around each, or NULL. */
    const char *expected;     /* What the lexers must have expected, or NULL. */
    const char *words, *fix;  /* The first may be NULL. */
    const grammar_site *site; /* If it names another rule. */
} grammar_slip;

#pragma GCC visibility push(hidden)
/* By header, and first those of every URI. */
extern const grammar_requirement sipcheck_requirements[];
extern const uint16_t sipcheck_first_requirement[SIPCHECK_HEADER_ID_COUNT + 1];
extern const uint8_t sipcheck_hinted_header[64];
/* Statuses that few requirements tell apart share a class. That of a request is 0. */
extern const uint8_t sipcheck_status_class[STATUS_LIMIT];
/* The hints that can matter, by the class of status and by method. */
extern const uint64_t sipcheck_hints_for[][METHOD_SLOTS];
/* The last has no fix. */
extern const grammar_slip sipcheck_slips[];
#pragma GCC visibility pop

#endif
