/* What quoting and logging put at the two ends of a line. */
#ifndef CLI_INPUT_START_MARGIN_H
#define CLI_INPUT_START_MARGIN_H

#include "base/view.h"

/* Of the indentation and mail quotes at the start. */
size_t indent_size(sipcheck_text text);

/* The mark that stands for CR at the end of `text`, such as ngrep's dot, or NULL. */
const char *cr_marker(sipcheck_text text);

#endif
