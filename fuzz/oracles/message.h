/* What must hold of any message, whatever its bytes. */
#ifndef FUZZ_ORACLES_MESSAGE_H
#define FUZZ_ORACLES_MESSAGE_H

#include "fuzz/oracles/record.h"

#include <sipcheck/fields.h>
#include <sipcheck/validate.h>

/* These require that every span lies in what holds it. `input` is what was parsed. */
void observe_index(record *to, const sipcheck_message *message, sipcheck_text input);
void observe_uri(record *to, const sipcheck_uri *uri, sipcheck_text input);
/* Also requires that its sentences are printable, and that it names a rule. */
void observe_finding(record *to, const sipcheck_finding *finding, size_t input_size);

/* Parses `input` and goes through all three depths under every kernel, which must agree. A line
 * that validation lets pass must read through field access, with no deviation. */
void check_message(sipcheck_text input, const sipcheck_options *options, size_t slot_count);

#endif
