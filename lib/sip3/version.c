/* The draft's "Contact Header Field Version Extension". */
#include "base/ascii.h"

#include <sipcheck/sip3.h>

#include <string.h>

size_t sipcheck_sip3_version_rank(const sipcheck_value *contact, const char *protocol) {
    sipcheck_param param;
    if (!sipcheck_find_param(contact, "v", &param) || param.value.size < 2 ||
        param.value.data[0] != '"') {
        return SIZE_MAX;
    }
    const char *const end = text_end(param.value) - 1;
    size_t rank = 0;
    for (const char *at = param.value.data + 1; at < end;) {
        const char *comma = memchr(at, ',', (size_t)(end - at));
        const sipcheck_text item = text_trim(text_between(at, comma != NULL ? comma : end));
        char name[255]; /* The longest that ALPN can carry. */
        size_t size;
        if (sipcheck_unescape(item, name, sizeof name, &size) == SIPCHECK_OK &&
            sipcheck_text_equal((sipcheck_text){name, size}, sipcheck_text_of(protocol))) {
            return rank;
        }
        rank += item.size > 0;
        at = comma != NULL ? comma + 1 : end;
    }
    return SIZE_MAX;
}
