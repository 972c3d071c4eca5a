/* Between a message's text and its list of fields. */
#ifndef SIPCHECK_SIP3_CONVERT_H
#define SIPCHECK_SIP3_CONVERT_H

#include "qpack/buffer.h"
#include "sip3/rules.h"

#include <sipcheck/qpack.h>

#define NO_LENGTH UINT64_MAX

/* What a list says of its message. The views are into the list. */
typedef struct message_head {
    sipcheck_text method, request_uri; /* Absent in a response. */
    unsigned status;                   /* 0 in a request. */
    uint64_t content_length;           /* Or NO_LENGTH. */
    bool has_content_type;
} message_head;

/* Holds a list to the draft's rules on malformed messages. A list that passes cannot add a line to
 * the text that it is laid out as, nor change where that ends. */
sip3_fault sipcheck_sip3_vet(const sipcheck_qpack_section *section, message_head *head);

/* Writes a vetted list as a start line, headers and the empty line. False if memory ran out. */
bool sipcheck_sip3_lay_out(const sipcheck_qpack_section *section, const message_head *head,
                           byte_buffer *text, const sipcheck_allocator *allocator,
                           sipcheck_header_set *never_indexed);

/* The fields of a message, which point into it and into `room`. False if memory ran out. */
bool sipcheck_sip3_list_fields(const sipcheck_message *message,
                               const sipcheck_header_set *never_indexed, byte_buffer *room,
                               const sipcheck_allocator *allocator,
                               sipcheck_qpack_section *section);

#endif
