#include "source/origin_text.h"

#include "base/view.h"

#include <arpa/inet.h>
#include <time.h>

#define LAST_SECOND_OF_9999 253402300799

/* Each finding has two of these and a time, for which printf would take longer than the checks. */
short_string endpoint_text(const endpoint *point) {
    short_string result = {""};
    char *at = result.text;
    if (point->ip_version == 4) {
        for (size_t i = 0; i < 4; i++) {
            at = write_decimal(i > 0 ? stpcpy(at, ".") : at, point->address[i], 1);
        }
    } else if (point->ip_version == 6) {
        at = stpcpy(at, point->port != 0 ? "[" : "");
        inet_ntop(AF_INET6, point->address, at, INET6_ADDRSTRLEN);
        at = stpcpy(at + strlen(at), point->port != 0 ? "]" : "");
    }
    if (point->ip_version != 0 && point->port != 0) {
        write_decimal(stpcpy(at, ":"), point->port, 1);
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

bool endpoint_take_port(sipcheck_text *text, endpoint *point) {
    uint64_t port = 0;
    const bool is_port = view_take_number(text, &port) && port <= UINT16_MAX;
    point->port = (uint16_t)port;
    return is_port;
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
    if ((seconds == 0 && where->nanoseconds == 0) || seconds < 0 || origin_is_undated(where) ||
        where->seconds > LAST_SECOND_OF_9999 || gmtime_r(&seconds, &parts) == NULL) {
        return result;
    }
    const int fields[] = {parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
                          parts.tm_hour,        parts.tm_min,     parts.tm_sec};
    char *at = result.text;
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        at = write_decimal(at, (uint64_t)fields[i], 2);
        *at++ = "--T::."[i];
    }
    const bool is_fine = where->nanoseconds % 1000 != 0;
    *write_decimal(at, is_fine ? where->nanoseconds : where->nanoseconds / 1000, is_fine ? 9 : 6) =
        'Z';
    return result;
}
