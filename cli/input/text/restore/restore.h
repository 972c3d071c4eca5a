/* Rebuilds one message from its lines: the head in head.c, the body in body.c. */
#ifndef CLI_INPUT_TEXT_RESTORE_RESTORE_H
#define CLI_INPUT_TEXT_RESTORE_RESTORE_H

#include "input/text/restore/restoration.h"

/* Set the members up to `may_search` first. The head's last, empty line is not added unless the
 * text has it or a body follows. */
void restore_message(restoration *work);

/* Its two steps. */
void restore_head(restoration *work);
void restore_body(restoration *work);

#endif
