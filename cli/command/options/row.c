#include "command/options/row.h"

#include "base/complain.h"
#include "base/view.h"

#include <stdlib.h>

static void *member_of(settings *asked, const option_row *row) {
    return (char *)asked + row->member;
}

bool set_flag(settings *asked, const option_row *row, const char *value) {
    (void)value;
    *(bool *)member_of(asked, row) = true;
    return true;
}

bool set_string(settings *asked, const option_row *row, const char *value) {
    *(const char **)member_of(asked, row) = value;
    return true;
}

bool set_size(settings *asked, const option_row *row, const char *value) {
    static const char units[] = "KMG";
    sipcheck_text rest = sipcheck_text_of(value);
    uint64_t size = 0;
    const bool is_number = view_take_number(&rest, &size);
    const char *unit = rest.size == 1 ? strchr(units, rest.data[0] & ~0x20) : NULL;
    const unsigned shift = unit != NULL && *unit != '\0' ? 10 * (unsigned)(unit - units + 1) : 0;
    if (!is_number || (rest.size > 0 && shift == 0) || size == 0 || size > row->most >> shift) {
        return complain("--%s takes a number from 1 to %lluM, which may end in K, M or G; not '%s'",
                        row->name, (unsigned long long)(row->most >> 20), value);
    }
    *(size_t *)member_of(asked, row) = (size_t)(size << shift);
    return true;
}

void join_choices(const option_row *row, byte_string *joined) {
    for (size_t i = 0; row->choice(i) != NULL; i++) {
        bytes_add_string(joined, i > 0 ? "|" : "");
        bytes_add_string(joined, row->choice(i));
    }
}

bool find_choice(const option_row *row, const char *value, size_t *index) {
    for (*index = 0; row->choice(*index) != NULL; ++*index) {
        if (strcmp(row->choice(*index), value) == 0) {
            return true;
        }
    }
    byte_string choices = {0};
    join_choices(row, &choices);
    complain("--%s takes %.*s, not '%s'", row->name, (int)choices.size, bytes_view(&choices).data,
             value);
    free(choices.data);
    return false;
}
