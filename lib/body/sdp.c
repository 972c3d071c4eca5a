/* Reads SDP: RFC 8866. */
#include "body/sdp_line.h"
#include "check/explain.h"
#include "lex/read.h"

_Static_assert(sizeof(sipcheck_sdp_origin) <= sizeof((sipcheck_sdp_line){0}.reserved) &&
                   sizeof(sipcheck_sdp_candidate) <= sizeof((sipcheck_sdp_line){0}.reserved),
               "every view must fit the room that sipcheck_sdp_line has for good");

bool sipcheck_sdp_read_carefully(entry_parts *parts, sipcheck_reporter *reporter) {
    sipcheck_sdp_line *line = parts->sdp;
    lex_trace trace;
    trace_init(&trace, SIPCHECK_DEFAULT_MAX_NESTING);
    clear_view(parts);
    const bool matches = sipcheck_read_entry_carefully(SIPCHECK_ENTRY_SDP_LINE, line->text,
                                                       (entry_output){.parts = parts}, &trace);
    if (!matches) {
        clear_view(parts);
    }
    line->is_deviant = matches && trace_is_deviant(&trace);
    if (reporter != NULL) {
        (matches ? sipcheck_explain_deviations
                 : sipcheck_explain_failure)(reporter, &trace, (lexed_text){.text = line->text});
    }
    return matches;
}

static bool is_attribute(sipcheck_text text, const char *name) {
    sipcheck_sdp_line line;
    split_line(text, &line);
    return line.type == 'a' && sipcheck_text_equal_nocase(line.name, sipcheck_text_of(name));
}

/* Any line if `name` is NULL. */
static sipcheck_result next_line(sipcheck_text *rest, const char *name, sipcheck_sdp_line *line) {
    while (rest->size > 0) {
        const sipcheck_text text = take_line(rest).text;
        if (text.size > 0 && (name == NULL || is_attribute(text, name))) {
            return read_sdp_line(text, text_end(*rest), line, NULL) ? SIPCHECK_OK
                                                                    : SIPCHECK_MALFORMED;
        }
    }
    zero_bytes(line, sizeof *line);
    return SIPCHECK_END;
}

sipcheck_result sipcheck_sdp_next_line(sipcheck_text *rest, sipcheck_sdp_line *line) {
    return next_line(rest, NULL, line);
}

sipcheck_result sipcheck_sdp_next_attribute(sipcheck_text *rest, const char *name,
                                            sipcheck_sdp_line *line) {
    return next_line(rest, name, line);
}

bool sipcheck_sdp_next_section(sipcheck_text *rest, sipcheck_text *section) {
    *section = (sipcheck_text){0};
    if (rest->size == 0) {
        return false;
    }
    const char *start = rest->data;
    do {
        take_line(rest);
    } while (rest->size > 0 && (rest->size < 2 || rest->data[0] != 'm' || rest->data[1] != '='));
    *section = text_between(start, rest->data);
    return true;
}

bool sipcheck_sdp_next_word(sipcheck_text *rest, sipcheck_text *word) {
    return take_word(rest, word);
}

static bool find_view(sipcheck_text section, sipcheck_sdp_view view, sipcheck_sdp_line *line) {
    while (sipcheck_sdp_next_line(&section, line) != SIPCHECK_END) {
        if (line->view == view) {
            return true;
        }
    }
    return false;
}

bool sipcheck_sdp_find_connection(sipcheck_text section, sipcheck_sdp_address *address) {
    sipcheck_sdp_line line;
    if (!find_view(section, SIPCHECK_SDP_VIEW_CONNECTION, &line)) {
        return false;
    }
    *address = line.connection;
    return true;
}

bool sipcheck_sdp_find_direction(sipcheck_text section, sipcheck_sdp_direction *direction) {
    sipcheck_sdp_line line;
    if (!find_view(section, SIPCHECK_SDP_VIEW_DIRECTION, &line)) {
        return false;
    }
    *direction = line.direction;
    return true;
}
