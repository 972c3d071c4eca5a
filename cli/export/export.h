/* `sipcheck export` as a format of the report: a pcapng file of the messages, with the findings as
 * packet comments. Nothing is written before the end, and nothing if there is no message. */
#ifndef CLI_EXPORT_EXPORT_H
#define CLI_EXPORT_EXPORT_H

#include "check/results/report_format.h"

extern const report_format export_format, redacted_export_format;

#endif
