/* Wireshark's packet details as text, which `tshark -V` prints too. */
#ifndef CLI_INPUT_TEXT_UNWRAP_DISSECTION_H
#define CLI_INPUT_TEXT_UNWRAP_DISSECTION_H

#include "input/text/lines/line.h"
#include "input/text/unwrap/transcript.h"

/* If the window starts with the tree of a SIP message, on line `first_line` of the file, writes the
 * message's lines, with "..." for what the tree does not show. Returns the offset after it, or 0.
 */
size_t dissection_read(text_window *window, uint64_t first_line, transcript *out);

#endif
