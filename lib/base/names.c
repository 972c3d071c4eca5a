#include "base/ascii.h"

#include <sipcheck/validate.h>

const char *sipcheck_version(void) {
    return SIPCHECK_VERSION;
}

const char *sipcheck_result_name(sipcheck_result result) {
    static const char *const names[] = {
        [SIPCHECK_OK] = "ok",
        [SIPCHECK_END] = "end",
        [SIPCHECK_NEED_MORE] = "need more bytes",
        [SIPCHECK_MALFORMED] = "malformed",
        [SIPCHECK_OVER_LIMIT] = "over a limit",
        [SIPCHECK_NO_SPACE] = "no space in the output",
        [SIPCHECK_NO_MEMORY] = "out of memory",
        [SIPCHECK_INVALID_ARGUMENT] = "invalid argument",
        [SIPCHECK_CONFLICT] = "edits overlap",
        [SIPCHECK_MISMATCH] = "credentials do not match",
        [SIPCHECK_UNSUPPORTED] = "not supported",
    };
    return (size_t)result < COUNT_OF(names) ? names[result] : "unknown result";
}

const char *sipcheck_severity_name(sipcheck_severity severity) {
    static const char *const names[] = {"note", "warning", "error"};
    return (size_t)severity < COUNT_OF(names) ? names[severity] : "unknown severity";
}
