#include "index/names.h"

#include "base/ascii.h"

#include "names.inc"

sipcheck_header_id sipcheck_header_lookup(sipcheck_text name) {
    if (name.size == 0) {
        return SIPCHECK_HEADER_OTHER;
    }
    const known_name *known =
        &sipcheck_known_names[first_candidate((const uint8_t *)name.data, name.size)];
    while (!sipcheck_text_equal_nocase(name, sipcheck_text_of(known->text))) {
        if (known->next == 0) {
            return SIPCHECK_HEADER_OTHER;
        }
        known = &sipcheck_known_names[known->next];
    }
    return (sipcheck_header_id)known->id;
}
