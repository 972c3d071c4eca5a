#include "fields/date.h"

#include "lex/read.h"

bool sipcheck_read_date(sipcheck_text date, int64_t *seconds) {
    entry_parts parts = {0};
    lex_trace trace;
    trace_init_muted(&trace, SIPCHECK_DEFAULT_MAX_NESTING);
    if (!sipcheck_read_entry_carefully(SIPCHECK_ENTRY_DATE_FIELDS, date,
                                       (entry_output){.parts = &parts}, &trace)) {
        return false;
    }
    const date_parts *read = &parts.date;
    /* In years that start in March, the leap day comes last. */
    const int64_t month = (read->month + 9) % 12;
    const int64_t year = (int64_t)read->year.value - (month >= 10);
    const int64_t days_before_1970 = 719469;
    const int64_t days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 +
                         read->day.value - days_before_1970;
    *seconds = ((days * 24 + read->hour.value) * 60 + read->minute.value) * 60 + read->second.value;
    return true;
}
