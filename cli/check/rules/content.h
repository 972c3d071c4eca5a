/* The checks that look inside a body or a PASSporT. They blame the sender only for what it sent. */
#ifndef CLI_CHECK_RULES_CONTENT_H
#define CLI_CHECK_RULES_CONTENT_H

#include "source/sink.h"

void content_check(const found_message *found, const sipcheck_message *message,
                   sipcheck_finding_handler handler, void *context);

#endif
