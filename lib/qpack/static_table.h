/* The static tables of SIP/3 and of HTTP/3. */
#ifndef SIPCHECK_QPACK_STATIC_TABLE_H
#define SIPCHECK_QPACK_STATIC_TABLE_H

#include <sipcheck/qpack.h>

enum {
    MAX_STATIC_ENTRIES = 99
};

typedef struct static_table {
    const sipcheck_qpack_field *entries;
    size_t count;
} static_table;

static_table sipcheck_qpack_static_entries(sipcheck_qpack_static_table which);

#endif
