#include "report/report.h"

#include "report/html/html_report.h"
#include "report/jsonl/jsonl_report.h"
#include "report/junit/junit_report.h"
#include "report/text/text_report.h"

static const report_format *const formats[] = {&text_report, &jsonl_report, &junit_report,
                                               &html_report};

const report_format *report_format_at(size_t index) {
    return index < COUNT_OF(formats) ? formats[index] : NULL;
}
