#include "lists.h"

#include "base/memory.h"
#include "sip3/convert.h"

void lists_add_message(field_lists *lists, sipcheck_text text) {
    static sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
    const sipcheck_allocator allocator = sipcheck_allocator_or_default(NULL);
    sipcheck_message message;
    byte_buffer room = {0};
    sipcheck_qpack_section section;
    /* Our encoder does this unasked. Saying it gives nghttp3 the same task. */
    sipcheck_header_set credentials = {0};
    sipcheck_header_set_add(&credentials, SIPCHECK_HEADER_AUTHORIZATION);
    sipcheck_header_set_add(&credentials, SIPCHECK_HEADER_PROXY_AUTHORIZATION);
    sipcheck_header_set_add(&credentials, SIPCHECK_HEADER_AUTHENTICATION_INFO);
    require(sipcheck_parse(&message, slots, SIPCHECK_DEFAULT_MAX_HEADERS, text.data, text.size,
                           NULL) == SIPCHECK_OK &&
                sipcheck_sip3_list_fields(&message, &credentials, &room, &allocator, &section),
            "a message has no list of fields");
    lists_add(lists, section.fields, section.count);
    buffer_free(&room, &allocator);
}
