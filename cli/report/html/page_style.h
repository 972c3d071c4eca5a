#ifndef CLI_REPORT_HTML_PAGE_STYLE_H
#define CLI_REPORT_HTML_PAGE_STYLE_H

/* The style sheet of the HTML report. */
#include <stdio.h>

void put_page_style(FILE *out);

#endif
