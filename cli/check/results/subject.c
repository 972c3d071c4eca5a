#include "check/results/subject.h"

#include "base/view.h"
#include "check/results/secrets.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

/* As much of a Call-ID as the tracker tells. */
#define KEYED_CALL_ID_SIZE 256

sipcheck_text subject_bytes(subject *about) {
    if (about->shows_secrets) {
        return about->found->bytes;
    }
    if (!about->is_masked) {
        about->masked->size = 0;
        bytes_add(about->masked, about->found->bytes);
        secrets_mask(about->found->bytes, about->masked->data);
        about->is_masked = true;
    }
    return bytes_view(about->masked);
}

sipcheck_text subject_header(const subject *about, sipcheck_header_id id) {
    sipcheck_header header;
    if (about->message == NULL ||
        sipcheck_header_at(about->message, sipcheck_header_find(about->message, id, 0), &header) !=
            SIPCHECK_OK) {
        return (sipcheck_text){0};
    }
    return view_first(header.value, MAX_LABEL_SIZE);
}

sipcheck_text subject_call_id(const subject *about) {
    return subject_header(about, SIPCHECK_HEADER_CALL_ID);
}

sipcheck_text subject_shown_call_id(subject *about) {
    return about->message != NULL ? subject_shown(about, subject_call_id(about))
                                  : about->shown_call_id;
}

uint64_t call_key_of(uint64_t input, sipcheck_text call_id) {
    return XXH3_64bits_withSeed(call_id.data, smaller(call_id.size, KEYED_CALL_ID_SIZE), input);
}

uint64_t subject_call_key(const subject *about) {
    return call_key_of(about->input, about->message == NULL && about->call != NULL
                                         ? about->call->call_id
                                         : subject_call_id(about));
}

sipcheck_text subject_agent(const subject *about) {
    const sipcheck_text agent = subject_header(about, SIPCHECK_HEADER_USER_AGENT);
    return agent.data != NULL ? agent : subject_header(about, SIPCHECK_HEADER_SERVER);
}

sipcheck_text subject_method(const subject *about) {
    if (about->message->is_request) {
        return about->message->method_name;
    }
    /* Not the typed view: a CSeq that is at fault should still pass a filter by method. */
    const sipcheck_text cseq = subject_header(about, SIPCHECK_HEADER_CSEQ);
    size_t start = cseq.size;
    while (start > 0 && is_token_byte(cseq.data[start - 1])) {
        start--;
    }
    return start > 0 ? view_from(cseq, start) : (sipcheck_text){0};
}

sipcheck_text subject_header_name(subject *about, const sipcheck_finding *finding) {
    const sipcheck_header_info *info = sipcheck_header_describe(finding->header);
    sipcheck_header header;
    if (info != NULL) {
        return sipcheck_text_of(info->name);
    }
    if (about->message != NULL &&
        sipcheck_header_at(about->message, finding->header_index, &header) == SIPCHECK_OK) {
        return subject_shown(about, view_first(header.name, MAX_LABEL_SIZE));
    }
    return (sipcheck_text){0};
}

/* 0 if `end` comes first. */
static size_t count_line_ends(sipcheck_text bytes, size_t begin, size_t end) {
    return view_count(view_from(view_first(bytes, end), begin), '\n');
}

uint64_t subject_line(subject *about, size_t offset) {
    const found_message *found = about->found;
    if (about->origin->line == 0 || found == NULL || found->layout == LAYOUT_ONE_LINE) {
        return about->origin->line;
    }
    /* A finding at the very end belongs to the last line. */
    offset = smaller(offset, found->bytes.size - (found->bytes.size > 0));
    about->counted_lines += count_line_ends(found->bytes, about->counted_offset, offset);
    about->counted_lines -= count_line_ends(found->bytes, offset, about->counted_offset);
    about->counted_offset = offset;
    if (found->lines != NULL) {
        return found->lines[smaller(about->counted_lines, found->line_count - 1)];
    }
    return about->origin->line +
           about->counted_lines * (found->layout == LAYOUT_DOUBLE_SPACED ? 2 : 1);
}
