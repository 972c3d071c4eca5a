/* The parsers under test, behind one interface. Each has a file of its own, as the peers' headers
 * declare the same names. */
#ifndef BENCH_PARSERS_H
#define BENCH_PARSERS_H

#include "harness/harness.h"

typedef enum fact {
    FACT_CALL_ID,
    FACT_CSEQ_NUMBER,
    FACT_CSEQ_METHOD,
    FACT_BRANCH,
    FACT_FROM_TAG,
    FACT_COUNT
} fact;

/* What all parsers must agree on: the first bytes of each part, and "" for an absent one. */
typedef struct facts {
    char text[FACT_COUNT][256];
} facts;

void facts_append(facts *found, fact which, sipcheck_text text);
/* `string` may be NULL. */
void facts_append_string(facts *found, fact which, const char *string);
void facts_append_number(facts *found, fact which, unsigned long number);

typedef struct parser {
    const char *name;
    /* NULL, or what to call first. It returns false, and says why, if the parser is not there. */
    bool (*start)(void);
    /* Parses one message and frees it. False if it is refused. `found` is NULL while timing. */
    bool (*parse)(sipcheck_text message, facts *found);
    bool reads_facts;
} parser;

extern const parser index_parser, route_parser, validate_parser;
extern const parser sofia_parser, osip_parser, libre_parser, pico_parser;

typedef struct entry {
    const parser *parser;
    const workload *load;
} entry;

/* One pass for an entry: returns how many messages it accepts. Callgrind is pointed at this name.
 */
uint64_t parse_all(void *context);

#endif
