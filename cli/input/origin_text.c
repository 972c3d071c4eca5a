#include "input/origin_text.h"

#include "base/view.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <time.h>

#define LAST_SECOND_OF_9999 253402300799

short_string endpoint_text(const endpoint *point) {
    short_string result = {""};
    char address[INET6_ADDRSTRLEN];
    const bool is_ipv6 = point->ip_version == 6;
    if (point->ip_version == 0 ||
        inet_ntop(is_ipv6 ? AF_INET6 : AF_INET, point->address, address, sizeof address) == NULL) {
        return result;
    }
    if (point->port == 0) {
        snprintf(result.text, sizeof result.text, "%s", address);
    } else {
        snprintf(result.text, sizeof result.text, is_ipv6 ? "[%s]:%u" : "%s:%u", address,
                 point->port);
    }
    return result;
}

static bool parse_address(sipcheck_text text, endpoint *point) {
    char address[INET6_ADDRSTRLEN] = "";
    if (view_starts_with(text, "[") && view_ends_with(text, "]")) {
        text = (sipcheck_text){text.data + 1, text.size - 2};
    }
    if (text.size >= sizeof address) {
        return false;
    }
    memcpy(address, text.data, text.size);
    const bool is_ipv6 = strchr(address, ':') != NULL;
    endpoint parsed = {.ip_version = is_ipv6 ? 6 : 4};
    if (inet_pton(is_ipv6 ? AF_INET6 : AF_INET, address, parsed.address) != 1) {
        return false;
    }
    *point = parsed;
    return true;
}

bool endpoint_parse(sipcheck_text text, endpoint *point) {
    if (parse_address(text, point)) {
        return true;
    }
    size_t port_start = text.size;
    while (port_start > 0 && is_digit(text.data[port_start - 1])) {
        port_start--;
    }
    sipcheck_text digits = view_from(text, port_start);
    uint64_t port = 0;
    if (port_start == 0 || !is_one_of(text.data[port_start - 1], ":.") ||
        !view_take_number(&digits, &port) || port > UINT16_MAX ||
        !parse_address(view_first(text, port_start - 1), point)) {
        return false;
    }
    point->port = (uint16_t)port;
    return true;
}

short_string time_text(const origin *where) {
    short_string result = {""};
    const time_t seconds = (time_t)where->seconds;
    struct tm parts;
    if ((seconds == 0 && where->nanoseconds == 0) || seconds < 0 ||
        where->seconds > LAST_SECOND_OF_9999 || gmtime_r(&seconds, &parts) == NULL) {
        return result;
    }
    const size_t size = strftime(result.text, sizeof result.text, "%Y-%m-%dT%H:%M:%S", &parts);
    const bool is_fine = where->nanoseconds % 1000 != 0;
    snprintf(result.text + size, sizeof result.text - size, ".%0*uZ", is_fine ? 9 : 6,
             is_fine ? where->nanoseconds : where->nanoseconds / 1000);
    return result;
}
