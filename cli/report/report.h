/* The formats of the report. To add one, fill in a report_format and list it in report.c. */
#ifndef CLI_REPORT_REPORT_H
#define CLI_REPORT_REPORT_H

#include "check/results/report_format.h"

/* By index from 0; NULL past the last. The first is the default. */
const report_format *report_format_at(size_t index);

#endif
