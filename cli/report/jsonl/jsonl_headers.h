/* The parsed headers of a `message` record. */
#ifndef CLI_REPORT_JSONL_JSONL_HEADERS_H
#define CLI_REPORT_JSONL_JSONL_HEADERS_H

#include "check/results/subject.h"
#include "report/jsonl/jsonl_writer.h"

void jsonl_headers(jsonl_writer *json, subject *about);

#endif
