#ifndef SIPCHECK_FIELDS_DATE_H
#define SIPCHECK_FIELDS_DATE_H

#include <sipcheck/base.h>

/* The value of a Date header as seconds since 1970. False if it cannot be read. */
bool sipcheck_read_date(sipcheck_text date, int64_t *seconds);

#endif
