#include "base/address.h"

#include <arpa/inet.h>
#include <string.h>

bool sipcheck_ip_address_read(sipcheck_text text, ip_address *address) {
    const sipcheck_text bare = without_brackets(text);
    char string[INET6_ADDRSTRLEN];
    if (bare.size == 0 || bare.size >= sizeof string ||
        memchr(bare.data, '\0', bare.size) != NULL) {
        return false;
    }
    memcpy(string, bare.data, bare.size);
    string[bare.size] = '\0';
    *address = (ip_address){0};
    if (bare.size == text.size && inet_pton(AF_INET, string, address->bytes) == 1) {
        return true;
    }
    address->is_ipv6 = true;
    return inet_pton(AF_INET6, string, address->bytes) == 1;
}
