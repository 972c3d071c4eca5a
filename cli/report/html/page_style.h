#ifndef CLI_REPORT_HTML_PAGE_STYLE_H
#define CLI_REPORT_HTML_PAGE_STYLE_H

/* The style sheet of the HTML report. */
extern const char page_style[];

#endif
