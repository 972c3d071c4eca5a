#include <sipcheck/message.h>

size_t sipcheck_header_find_named(const sipcheck_message *message, const char *name, size_t from) {
    const sipcheck_text wanted = sipcheck_text_of(name);
    const sipcheck_header_id id = sipcheck_header_lookup(wanted);
    size_t index = sipcheck_header_find(message, id, from);
    sipcheck_header header;
    while (id == SIPCHECK_HEADER_OTHER &&
           sipcheck_header_at(message, index, &header) == SIPCHECK_OK &&
           (header.name.data == NULL || !sipcheck_text_equal_nocase(header.name, wanted))) {
        index = sipcheck_header_find(message, id, index + 1);
    }
    return index;
}
