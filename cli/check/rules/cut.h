#ifndef CLI_CHECK_RULES_CUT_H
#define CLI_CHECK_RULES_CUT_H

#include "source/sink.h"

/* Validates a message whose end was lost on the way to us. It reports the loss as a note, and of
 * the faults only those that the lost bytes could not have mended. */
void cut_validate(const found_message *found, const sipcheck_message *message,
                  sipcheck_finding_handler handler, void *context);

#endif
