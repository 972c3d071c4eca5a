#ifndef CLI_REPORT_JSONL_JSONL_REPORT_H
#define CLI_REPORT_JSONL_JSONL_REPORT_H

#include "check/results/report_format.h"

extern const report_format jsonl_report;

#endif
