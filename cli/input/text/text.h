/* Finds SIP messages in logs and pastes, and restores the bytes that were on the wire. */
#ifndef CLI_INPUT_TEXT_TEXT_H
#define CLI_INPUT_TEXT_TEXT_H

#include "input/common/reader.h"
#include "input/text/notes.h"

void text_read(byte_source *source, const input_options *options, sink *to);

/* For input that nobody said is text: binary data is skipped whole, unless it starts as SIP. */
void text_read_unless_binary(byte_source *source, const input_options *options, sink *to);

#endif
