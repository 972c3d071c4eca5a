/* Takes the poster's marks out of the last line of a head. */
#ifndef CLI_INPUT_TEXT_RESTORE_STAND_IN_H
#define CLI_INPUT_TEXT_RESTORE_STAND_IN_H

#include "input/text/restore/restoration.h"

/* The line starts at `line` in `work->bytes`, and its header at `header`. Bold is taken off, and
 * each mask that breaks the grammar gives way to a value that does not. False if the whole value is
 * a mask for which there is none. */
bool stand_in_for_marks(restoration *work, size_t header, size_t line);

#endif
