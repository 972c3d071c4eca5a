/* The generated lexers against the interpreter, and against each other. */
#ifndef FUZZ_ORACLES_LEXERS_H
#define FUZZ_ORACLES_LEXERS_H

#include "grammar/interpret.h"

/* `text` is a header's value or an entry's text. Requires that the careful lexers give it the
 * interpreter's verdict, which is returned, and that the fast ones read it as the careful do. */
verdict check_lexers(const start_rule *from, sipcheck_text text);

#endif
