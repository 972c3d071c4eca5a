/* Redacts text that has SIP's punctuation: URIs, parameters, quoted strings and comments. It goes
 * by that punctuation and not by the grammar, since faulty values must be redacted too. */
#ifndef CLI_EXPORT_REDACT_VALUES_H
#define CLI_EXPORT_REDACT_VALUES_H

#include "export/redact/words.h"

/* `level` is for what is none of those. */
void redact_value(stand_ins *book, span value, privacy level);

/* The level for the value of a parameter, or of an XML attribute, of that name. */
privacy parameter_privacy(sipcheck_text name);

#endif
