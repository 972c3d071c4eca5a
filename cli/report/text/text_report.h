#ifndef CLI_REPORT_TEXT_TEXT_REPORT_H
#define CLI_REPORT_TEXT_TEXT_REPORT_H

#include "check/results/report_format.h"

extern const report_format text_report;

#endif
