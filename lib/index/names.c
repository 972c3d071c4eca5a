#include "index/names.h"

#include "base/ascii.h"

#include "names.inc"

sipcheck_header_id sipcheck_header_lookup(sipcheck_text name) {
    if (name.size == 0) {
        return SIPCHECK_HEADER_OTHER;
    }
    const size_t bucket = name_bucket((const uint8_t *)name.data, name.size, NAME_MULTIPLIER);
    const known_name *known =
        &sipcheck_names.names[sipcheck_names.buckets[bucket] / sizeof(name_pattern)];
    while (!sipcheck_text_equal_nocase(name, sipcheck_text_of(known->text))) {
        if (known->next == 0) {
            return SIPCHECK_HEADER_OTHER;
        }
        known = &sipcheck_names.names[known->next];
    }
    return (sipcheck_header_id)known->id;
}
