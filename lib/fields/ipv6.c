#include "fields/ipv6.h"

#include <arpa/inet.h>
#include <string.h>

bool sipcheck_read_ipv6_reference(sipcheck_text host, uint8_t address[IPV6_SIZE]) {
    char terminated[INET6_ADDRSTRLEN] = "";
    if (host.size < 2 || host.data[0] != '[' || host.size - 2 >= sizeof terminated) {
        return false;
    }
    memcpy(terminated, host.data + 1, host.size - 2);
    return inet_pton(AF_INET6, terminated, address) == 1;
}
