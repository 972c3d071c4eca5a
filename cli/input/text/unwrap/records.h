/* Logs that wrap each line of a program's output in JSON, as Docker and journalctl do. */
#ifndef CLI_INPUT_TEXT_UNWRAP_RECORDS_H
#define CLI_INPUT_TEXT_UNWRAP_RECORDS_H

#include "base/bytes.h"
#include "source/sink.h"
#include "source/source.h"

/* Set `line_end`, start the rest from zero, and free `line.data`. */
typedef struct record_filter {
    char line_end;
    byte_string line;
} record_filter;

bool is_record(sipcheck_text line);

/* Sets the time of `where` from a member of the JSON in `line`. */
bool record_time(sipcheck_text line, origin *where);

/* The rest of `inner`, with as many lines, which end in LF. A record that holds one line gives way
 * to its time and that line. */
byte_source *records_unwrap(byte_source *inner, record_filter *filter);

#endif
