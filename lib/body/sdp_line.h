/* Reads one line of SDP. It is inline as the check runs it on every body. The lexers fill in the
 * line's view, as abnf/sdp.abnf says. */
#ifndef SIPCHECK_BODY_SDP_LINE_H
#define SIPCHECK_BODY_SDP_LINE_H

#include "base/hints.h"
#include "base/zero.h"
#include "body/lines.h"
#include "finding/report.h"
#include "kernel/kernel.h"

#include <sipcheck/body.h>

static inline void split_attribute(sipcheck_sdp_line *line) {
    const char *end = text_end(line->value);
    const char *at = line->value.data;
    while (at < end && *at != ':' && *at != ' ' && *at != '\t') {
        at++;
    }
    line->name = text_between(line->value.data, at);
    line->value = at < end && *at == ':' ? text_between(at + 1, end) : (sipcheck_text){0};
}

static inline void split_line(sipcheck_text text, sipcheck_sdp_line *line) {
    const bool has_type = text.size >= 2 && text.data[1] == '=';
    line->text = text;
    line->type = (char)(has_type ? text.data[0] : '\0');
    line->name = (sipcheck_text){0};
    line->value = has_type ? text_between(text.data + 2, text_end(text)) : (sipcheck_text){0};
    if (line->type == 'a') {
        split_attribute(line);
    }
}

/* The largest views. */
_Static_assert(sizeof(sipcheck_sdp_origin) <= sizeof(sipcheck_sdp_candidate), "all are cleared");

static ALWAYS_INLINE void clear_view(entry_parts *parts) {
    parts->sdp->view = SIPCHECK_SDP_VIEW_NONE;
    zero_bytes(&parts->sdp->candidate, sizeof parts->sdp->candidate);
    zero_bytes(&parts->place, sizeof parts->place);
}

COLD bool sipcheck_sdp_read_carefully(entry_parts *parts, sipcheck_reporter *reporter);

/* Lexes `text`, which is not empty, in a buffer that ends at `limit`. It leaves the line's type,
 * name and value to split_line. Faults go to `reporter`, which may be NULL. */
static ALWAYS_INLINE bool lex_sdp_line(sipcheck_text text, const char *limit,
                                       sipcheck_sdp_line *line, sipcheck_reporter *reporter) {
    entry_parts parts;
    parts.sdp = line;
    clear_view(&parts);
    line->text = text;
    line->is_deviant = false;
    if (UNLIKELY(!kernel_in_use()->read->entry(SIPCHECK_ENTRY_SDP_LINE, text, bytes_of(limit),
                                               (entry_output){.parts = &parts})) &&
        !sipcheck_sdp_read_carefully(&parts, reporter)) {
        return false;
    }
    if (line->view == SIPCHECK_SDP_VIEW_CONNECTION) {
        line->connection = parts.place;
    } else if (line->view == SIPCHECK_SDP_VIEW_ORIGIN) {
        line->origin.address = parts.place;
    } else if (line->view == SIPCHECK_SDP_VIEW_RTCP) {
        line->rtcp.address = parts.place;
    }
    return true;
}

static ALWAYS_INLINE bool read_sdp_line(sipcheck_text text, const char *limit,
                                        sipcheck_sdp_line *line, sipcheck_reporter *reporter) {
    split_line(text, line);
    return lex_sdp_line(text, limit, line, reporter);
}

#endif
