#ifndef SIPCHECK_FIELDS_IPV6_H
#define SIPCHECK_FIELDS_IPV6_H

#include <sipcheck/base.h>

enum {
    IPV6_SIZE = 16
};

/* The address in "[...]". False if `host` is anything else. */
bool sipcheck_read_ipv6_reference(sipcheck_text host, uint8_t address[IPV6_SIZE]);

#endif
