/* What posters write in place of an address, a number or a secret. */
#ifndef CLI_INPUT_TEXT_LINES_MASK_H
#define CLI_INPUT_TEXT_LINES_MASK_H

#include "base/view.h"

typedef struct mask {
    size_t offset, size;
    size_t most; /* The greatest likely size of what it hides. */
} mask;

/* A quick test that most text with no mask fails. */
bool mask_is_likely(sipcheck_text text);

/* The first mask at or after `offset`. Its size is 0 if there is none. A sniffer's dots are none.
 */
mask mask_find(sipcheck_text text, size_t offset, bool is_sniffed);

#endif
