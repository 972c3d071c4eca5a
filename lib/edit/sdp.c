/* Edits inside a session description. */
#include "base/take.h"
#include "edit/body.h"
#include "fields/encode.h"

#include <arpa/inet.h>

/* The whole lines that a piece of a description touches. */
typedef struct sdp_place {
    sipcheck_text lines; /* Without the last one's line end. */
    sipcheck_text end;   /* That line end, which the last line of all may lack. */
    sipcheck_text usual_end;
} sdp_place;

static sipcheck_result find_place(const sipcheck_edits *edits, sipcheck_text piece,
                                  sdp_place *place) {
    sipcheck_part part;
    const sipcheck_result result = sipcheck_changes_find_part(edits, piece, &part);
    if (result != SIPCHECK_OK) {
        return result;
    }
    if (!sipcheck_part_is(&part, "application/sdp") || part.encoding.data != NULL ||
        piece.size == 0) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_text all = part.content;
    const char *begin = piece.data;
    while (begin > all.data && begin[-1] != '\n') {
        begin--;
    }
    const char *const last = text_end(piece) - 1;
    const char *const feed = memchr(last, '\n', (size_t)(text_end(all) - last));
    const char *const stop =
        feed == NULL ? text_end(all) : feed - (feed > begin && feed[-1] == '\r');
    const char *const first_feed = memchr(all.data, '\n', all.size);
    const bool is_bare = first_feed != NULL && (first_feed == all.data || first_feed[-1] != '\r');
    *place =
        (sdp_place){text_between(begin, stop), text_between(stop, feed != NULL ? feed + 1 : stop),
                    is_bare ? LITERAL("\n") : CRLF};
    return SIPCHECK_OK;
}

static bool is_whole(const sdp_place *place, sipcheck_text piece) {
    return piece.data == place->lines.data &&
           (text_end(piece) == text_end(place->lines) || text_end(piece) == text_end(place->end));
}

/* Whether `text` is one line that can be read, with no deviation unless that is allowed. */
static bool is_sound_line(sipcheck_text text, bool may_deviate) {
    sipcheck_sdp_line line;
    return sipcheck_is_one_line(text) && sipcheck_sdp_next_line(&text, &line) == SIPCHECK_OK &&
           (may_deviate || !line.is_deviant);
}

static bool is_deviant(sipcheck_text lines) {
    sipcheck_sdp_line line;
    while (sipcheck_sdp_next_line(&lines, &line) != SIPCHECK_END) {
        if (line.is_deviant) {
            return true;
        }
    }
    return false;
}

/* Puts the description's own line end after each line, or before it. */
static sipcheck_result add_lines(sipcheck_edits *edits, change_kind kind, sipcheck_text old,
                                 sipcheck_text lines, const sdp_place *place) {
    const bool may_deviate = is_deviant(old);
    const bool is_last = kind == ADD_LAST_LINES || (old.size > 0 && place->end.size == 0);
    size_t size;
    const text_output to = sipcheck_changes_scratch(edits, &size);
    output_text(&to, kind == ADD_LAST_LINES ? place->usual_end : NO_TEXT);
    while (lines.size > 0) {
        sipcheck_text line = take_until(&lines, '\n');
        line.size -= lines.data != NULL && line.size > 0 && text_end(line)[-1] == '\r';
        if (!is_sound_line(line, may_deviate)) {
            return SIPCHECK_INVALID_ARGUMENT;
        }
        output_text(&to, line);
        output_text(&to, is_last && lines.size == 0 ? NO_TEXT : place->usual_end);
    }
    return sipcheck_changes_add_joined(edits, kind, old, sipcheck_changes_keep(&to));
}

/* The line must still be sound with this change and all earlier ones. */
static sipcheck_result replace_piece(sipcheck_edits *edits, const sdp_place *place,
                                     sipcheck_text old, text_pieces pieces) {
    if (text_end(old) > text_end(place->lines) ||
        memchr(place->lines.data, '\n', place->lines.size) != NULL) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_result result = sipcheck_changes_add(edits, REPLACE_SDP_PIECE, old, pieces);
    if (result != SIPCHECK_OK) {
        return result;
    }
    size_t size;
    const text_output to = sipcheck_changes_scratch(edits, &size);
    sipcheck_changes_render(edits, REPLACE_SDP_PIECE, place->lines, &to);
    if (output_result(&to) != SIPCHECK_OK) {
        return SIPCHECK_NO_SPACE;
    }
    return is_sound_line(output_so_far(&to), is_deviant(place->lines)) ? SIPCHECK_OK
                                                                       : SIPCHECK_INVALID_ARGUMENT;
}

sipcheck_result sipcheck_edit_replace_sdp(sipcheck_edits *edits, sipcheck_text old,
                                          sipcheck_text text) {
    const sipcheck_edits before = *edits;
    sdp_place place;
    sipcheck_result result = find_place(edits, old, &place);
    if (result == SIPCHECK_OK) {
        result = is_whole(&place, old)
                     ? add_lines(edits, REPLACE_SDP_LINES,
                                 text_between(old.data, text_end(place.end)), text, &place)
                     : replace_piece(edits, &place, old, PIECES(text));
    }
    return sipcheck_changes_settle_body(edits, &before, old, result);
}

sipcheck_result sipcheck_edit_insert_sdp(sipcheck_edits *edits, sipcheck_text beside,
                                         sipcheck_edit_side side, sipcheck_text lines) {
    const sipcheck_edits before = *edits;
    sdp_place place;
    sipcheck_result result = find_place(edits, beside, &place);
    if (result != SIPCHECK_OK) {
        return result;
    }
    if ((unsigned)side > SIPCHECK_EDIT_SIDE_AFTER || lines.size == 0 || !is_whole(&place, beside)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const bool is_after = side == SIPCHECK_EDIT_SIDE_AFTER;
    result = add_lines(edits, is_after && place.end.size == 0 ? ADD_LAST_LINES : ADD_SDP_LINES,
                       text_at(is_after ? text_end(place.end) : beside.data), lines, &place);
    return sipcheck_changes_settle_body(edits, &before, beside, result);
}

static sipcheck_result set_piece(sipcheck_edits *edits, sipcheck_text old, text_pieces pieces) {
    const sipcheck_edits before = *edits;
    sdp_place place;
    sipcheck_result result = find_place(edits, old, &place);
    if (result == SIPCHECK_OK) {
        result = replace_piece(edits, &place, old, pieces);
    }
    return sipcheck_changes_settle_body(edits, &before, old, result);
}

sipcheck_result sipcheck_edit_set_sdp_port(sipcheck_edits *edits, const sipcheck_sdp_line *line,
                                           uint16_t port) {
    decimal digits;
    const text_pieces text = PIECES(decimal_text(&digits, port));
    switch (line->view) {
    case SIPCHECK_SDP_VIEW_MEDIA:
        return set_piece(edits, line->media.port.text, text);
    case SIPCHECK_SDP_VIEW_RTCP:
        return set_piece(edits, line->rtcp.port.text, text);
    case SIPCHECK_SDP_VIEW_CANDIDATE:
        return set_piece(edits, line->candidate.port.text, text);
    default:
        return SIPCHECK_END;
    }
}

/* "IP4" or "IP6"; for a domain name, the type that the line has; and absent for anything else. */
static sipcheck_text type_of(sipcheck_text host, sipcheck_text old_type) {
    char string[INET6_ADDRSTRLEN] = "";
    uint8_t bytes[sizeof(struct in6_addr)];
    if (host.size > 0 && host.size < sizeof string && sipcheck_is_one_line(host)) {
        memcpy(string, host.data, host.size);
    }
    if (inet_pton(AF_INET, string, bytes) == 1) {
        return LITERAL("IP4");
    }
    if (inet_pton(AF_INET6, string, bytes) == 1) {
        return LITERAL("IP6");
    }
    return sipcheck_is_token(host) ? old_type : NO_TEXT;
}

sipcheck_result sipcheck_edit_set_sdp_address(sipcheck_edits *edits, const sipcheck_sdp_line *line,
                                              sipcheck_text host) {
    const sipcheck_text bare = unwrapped(host, '[', ']');
    const sipcheck_sdp_address *old = NULL;
    switch (line->view) {
    case SIPCHECK_SDP_VIEW_CANDIDATE:
        return type_of(bare, LITERAL("")).data != NULL
                   ? set_piece(edits, line->candidate.host, PIECES(bare))
                   : SIPCHECK_INVALID_ARGUMENT;
    case SIPCHECK_SDP_VIEW_CONNECTION:
        old = &line->connection;
        break;
    case SIPCHECK_SDP_VIEW_ORIGIN:
        old = &line->origin.address;
        break;
    case SIPCHECK_SDP_VIEW_RTCP:
        old = &line->rtcp.address;
        break;
    default:
        break;
    }
    if (old == NULL || old->host.data == NULL) {
        return SIPCHECK_END;
    }
    const sipcheck_text type = type_of(bare, old->type);
    /* The address ends each of these lines. */
    return type.data != NULL
               ? set_piece(edits, text_between(old->network.data, text_end(line->text)),
                           PIECES(LITERAL("IN "), type, LITERAL(" "), bare))
               : SIPCHECK_INVALID_ARGUMENT;
}
