/* What must hold of the program's readers, whatever the file. */
#ifndef FUZZ_ORACLES_INPUTS_H
#define FUZZ_ORACLES_INPUTS_H

#include "fuzz/oracles/record.h"
#include "input/input.h"

/* Reads `file` as the kind of that name, or for NULL by its content. Requires that every message
 * can be read, and that every finding lies in its message and is printable.
 * The messages go to `to`. */
void observe_input(record *to, const char *kind, sipcheck_text file, const input_options *options);
void observe_kind(record *to, const input_kind *named, sipcheck_text file,
                  const input_options *options);

/* Mostly the defaults, and now and then limits that a short input can reach. */
input_options some_input_options(uint64_t *random);

#endif
