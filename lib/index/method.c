#include "base/ascii.h"

#include <sipcheck/message.h>

static const char *const names[] = {
    [SIPCHECK_METHOD_ACK] = "ACK",
    [SIPCHECK_METHOD_BYE] = "BYE",
    [SIPCHECK_METHOD_CANCEL] = "CANCEL",
    [SIPCHECK_METHOD_INFO] = "INFO",
    [SIPCHECK_METHOD_INVITE] = "INVITE",
    [SIPCHECK_METHOD_MESSAGE] = "MESSAGE",
    [SIPCHECK_METHOD_NOTIFY] = "NOTIFY",
    [SIPCHECK_METHOD_OPTIONS] = "OPTIONS",
    [SIPCHECK_METHOD_PRACK] = "PRACK",
    [SIPCHECK_METHOD_PUBLISH] = "PUBLISH",
    [SIPCHECK_METHOD_REFER] = "REFER",
    [SIPCHECK_METHOD_REGISTER] = "REGISTER",
    [SIPCHECK_METHOD_SUBSCRIBE] = "SUBSCRIBE",
    [SIPCHECK_METHOD_UPDATE] = "UPDATE",
};

sipcheck_method sipcheck_method_lookup(sipcheck_text name) {
    for (size_t method = 1; method < COUNT_OF(names) && name.size > 0; method++) {
        if (names[method][0] == name.data[0] &&
            sipcheck_text_equal(name, sipcheck_text_of(names[method]))) {
            return (sipcheck_method)method;
        }
    }
    return SIPCHECK_METHOD_OTHER;
}

const char *sipcheck_method_name(sipcheck_method method) {
    return (size_t)method < COUNT_OF(names) ? names[method] : NULL;
}
