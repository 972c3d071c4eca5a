/* The grammar's tables of headers and of finding rules. */
#include "base/ascii.h"
#include "finding/report.h"
#include "lex/requirement.h"

#include "tables.inc"

const sipcheck_rule_table sipcheck_grammar_rules = {rules, COUNT_OF(rules)};

const sipcheck_header_info *sipcheck_header_describe(sipcheck_header_id id) {
    return (size_t)id < SIPCHECK_HEADER_ID_COUNT && sipcheck_headers[id].info.name != NULL
               ? &sipcheck_headers[id].info
               : NULL;
}
