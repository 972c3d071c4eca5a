/* Draws one call as HTML. Each arrow is the <summary> of a <details>, so no script is needed. */
#ifndef CLI_REPORT_HTML_LADDER_H
#define CLI_REPORT_HTML_LADDER_H

#include "report/html/calls.h"

#include <stdio.h>

/* Links to it are "#call-" and `number`. */
void put_ladder(FILE *out, const call *shown, size_t number, bool shows_secrets);

#endif
