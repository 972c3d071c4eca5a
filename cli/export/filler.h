#ifndef CLI_EXPORT_FILLER_H
#define CLI_EXPORT_FILLER_H

#include "base/bytes.h"

/* Makes `filled` a copy of `message` in which what `masked` hides is overwritten. A report's '*'
 * would be a fault of its own in a digest or a key, so hex becomes zeros and the rest 'X'. */
void fill_secrets(sipcheck_text message, const char *masked, byte_string *filled);

#endif
