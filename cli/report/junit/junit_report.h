#ifndef CLI_REPORT_JUNIT_JUNIT_REPORT_H
#define CLI_REPORT_JUNIT_JUNIT_REPORT_H

#include "check/results/report_format.h"

extern const report_format junit_report;

#endif
