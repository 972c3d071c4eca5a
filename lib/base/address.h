/* IP addresses as hosts, which are equal however they are spelt (RFC 5954 section 4.2). */
#ifndef SIPCHECK_BASE_ADDRESS_H
#define SIPCHECK_BASE_ADDRESS_H

#include <sipcheck/base.h>

/* Has no padding, so it can be compared and hashed as bytes. */
typedef struct ip_address {
    uint8_t bytes[16];
    bool is_ipv6;
} ip_address;

static inline sipcheck_text without_brackets(sipcheck_text host) {
    return host.size >= 2 && host.data[0] == '[' && host.data[host.size - 1] == ']'
               ? (sipcheck_text){host.data + 1, host.size - 2}
               : host;
}

/* IPv4, or IPv6 with or without brackets. False for anything else. */
bool sipcheck_ip_address_read(sipcheck_text text, ip_address *address);

#endif
