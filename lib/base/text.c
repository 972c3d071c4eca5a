#include "base/ascii.h"

#include <sipcheck/base.h>

#include <string.h>

sipcheck_text sipcheck_text_of(const char *string) {
    return (sipcheck_text){string, string != NULL ? strlen(string) : 0};
}

bool sipcheck_text_equal(sipcheck_text a, sipcheck_text b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

bool sipcheck_text_equal_nocase(sipcheck_text a, sipcheck_text b) {
    if (a.size != b.size) {
        return false;
    }
    for (size_t i = 0; i < a.size; i++) {
        if (ascii_lower(a.data[i]) != ascii_lower(b.data[i])) {
            return false;
        }
    }
    return true;
}
