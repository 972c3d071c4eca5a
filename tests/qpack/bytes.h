/* Bytes written as hex in a test. */
#ifndef TESTS_QPACK_BYTES_H
#define TESTS_QPACK_BYTES_H

#include "support/meter.h"
#include "support/support.h"

/* Hex digits, with spaces anywhere and 'quoted text'. What stands in {braces} gets one byte of
 * length before it. Valid until the fourth call after this. */
sipcheck_text hex(const char *digits);

#define assert_bytes(actual, digits) check_bytes((actual), (digits), __FILE__, __LINE__)
void check_bytes(sipcheck_text actual, const char *digits, const char *file, int line);

#endif
