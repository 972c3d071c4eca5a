#ifndef CLI_REPORT_HTML_HTML_REPORT_H
#define CLI_REPORT_HTML_HTML_REPORT_H

#include "check/results/report_format.h"

extern const report_format html_report;

#endif
