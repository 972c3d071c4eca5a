/* What the RFCs' prose asks of a value, where a random sentence would hardly ever have it. */
#ifndef CLI_COMMAND_GENERATE_HINTS_H
#define CLI_COMMAND_GENERATE_HINTS_H

#include <sipcheck/message.h>

typedef struct value_hint {
    const char *plain;    /* A value to fall back on, or NULL. */
    const char *needs[8]; /* Parameters to append, each unless the sentence has its name. */
} value_hint;

const value_hint *hint_for(sipcheck_header_id header);

#endif
