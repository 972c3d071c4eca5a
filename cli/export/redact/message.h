#ifndef CLI_EXPORT_REDACT_MESSAGE_H
#define CLI_EXPORT_REDACT_MESSAGE_H

#include "export/redact/words.h"

/* Replaces, in place, all in a message that could tell who or where anyone is. */
void redact_message(stand_ins *book, span message);

#endif
