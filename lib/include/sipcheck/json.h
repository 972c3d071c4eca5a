/* libsipcheck-json, the companion library: PASSporT, the RUE profile and RIPP. Link with
 * -lsipcheck-json -lsipcheck -ljansson. Unlike libsipcheck it allocates, with malloc and through
 * Jansson. A check that runs out of memory says so in a finding.
 *
 * All JSON must be UTF-8, with no repeated key and no NUL in a string. */
#ifndef SIPCHECK_JSON_H
#define SIPCHECK_JSON_H

#include <sipcheck/validate.h>

SIPCHECK_BEGIN_DECLS

#define SIPCHECK_JSON_MAX_SIZE (1024 * 1024)
#define SIPCHECK_JSON_MAX_DEPTH 32

/* The rules that this library adds to those of sipcheck_rule_at. NULL past the last. */
SIPCHECK_API const sipcheck_rule *sipcheck_json_rule_at(size_t index);

SIPCHECK_END_DECLS
#endif
