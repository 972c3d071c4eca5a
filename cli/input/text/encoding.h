#ifndef CLI_INPUT_TEXT_ENCODING_H
#define CLI_INPUT_TEXT_ENCODING_H

#include "source/source.h"

/* The text of `source` with no byte-order mark, and as UTF-8 if it was UTF-16 or UTF-32. Any other
 * bytes stay as they are. The result may be `source` itself; pass it to encoding_close. */
byte_source *encoding_undo(byte_source *source);
void encoding_close(byte_source *decoded, const byte_source *source);

/* The start of `bytes` in a form in which ASCII can be searched for, whatever the encoding. It is
 * written to `out` if need be, and has at most `size` bytes. */
sipcheck_text encoding_preview(sipcheck_text bytes, char *out, size_t size);

#endif
