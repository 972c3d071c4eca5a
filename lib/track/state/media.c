#include "track/state/media.h"

bool sipcheck_track_mentions(sipcheck_text text, sipcheck_text part) {
    for (; text.size >= part.size; text = (sipcheck_text){text.data + 1, text.size - 1}) {
        if (ascii_lower(text.data[0]) == ascii_lower(part.data[0]) && has_prefix(text, part)) {
            return true;
        }
    }
    return false;
}

static bool is_media_line(sipcheck_text text) {
    return text.size >= 2 && text.data[0] == 'm' && text.data[1] == '=';
}

static bool read_line(sipcheck_text text, sipcheck_sdp_view view, sipcheck_sdp_line *line) {
    return sipcheck_sdp_next_line(&text, line) == SIPCHECK_OK && line->view == view;
}

static bool read_direction(sipcheck_text name, sipcheck_sdp_direction *direction) {
    static const char names[][sizeof "sendrecv"] = {
        [SIPCHECK_SDP_DIRECTION_SENDRECV] = "sendrecv",
        [SIPCHECK_SDP_DIRECTION_SENDONLY] = "sendonly",
        [SIPCHECK_SDP_DIRECTION_RECVONLY] = "recvonly",
        [SIPCHECK_SDP_DIRECTION_INACTIVE] = "inactive",
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (is_word(name, (sipcheck_text){names[i], strlen("sendrecv")})) {
            *direction = (sipcheck_sdp_direction)i;
            return true;
        }
    }
    return false;
}

static void read_setting(sipcheck_text line, sipcheck_text name, sipcheck_text value,
                         media_settings *is) {
    if (read_direction(name, &is->direction)) {
        is->direction_line = line;
    } else if (is_word(name, LITERAL("setup"))) {
        is->setup = value;
    } else {
        is->has_fingerprint |= is_word(name, LITERAL("fingerprint"));
        is->has_ice |= is_word(name, LITERAL("candidate"));
        is->has_other_keying |=
            is_word(name, LITERAL("key-mgmt")) || is_word(name, LITERAL("zrtp-hash"));
        is->has_capabilities |= is_word(name, LITERAL("pcfg")) || is_word(name, LITERAL("tcap"));
        is->is_bundled |= is_word(name, LITERAL("bundle-only")) || is_word(name, LITERAL("group"));
    }
}

static bool read_rtpmap(sipcheck_text value, medium *read) {
    sipcheck_text word;
    uint64_t type = 0;
    uint64_t rate = 0;
    if (!take_word(&value, &word) || !read_payload_type(word, &type)) {
        return false;
    }
    const sipcheck_text name = text_trim(take_until(&value, '/'));
    if (name.size == 0 || value.size == 0 || !read_decimal(take_until(&value, '/'), &rate)) {
        return false;
    }
    for (codec *each = read->codecs; each < read->codecs + read->codec_count; each++) {
        if (each->type == type && each->name.data == NULL) {
            *each = (codec){name, each->type, (uint32_t)rate};
        }
    }
    return true;
}

static bool read_crypto(sipcheck_text text, medium *read) {
    sipcheck_sdp_line line;
    if (read->crypto_count == MAX_CRYPTOS || !read_line(text, SIPCHECK_SDP_VIEW_CRYPTO, &line)) {
        return false;
    }
    read->cryptos[read->crypto_count++] = line.crypto;
    return true;
}

static void read_attribute(sipcheck_text line, media_settings *is, medium *read) {
    sipcheck_text value = text_trim(text_between(line.data + strlen("a="), text_end(line)));
    const sipcheck_text name = take_until(&value, ':');
    if (read != NULL && is_word(name, LITERAL("rtpmap"))) {
        is->is_partly_read |= !read_rtpmap(value, read);
    } else if (is_word(name, LITERAL("crypto"))) {
        is->is_partly_read |= read == NULL || !read_crypto(line, read);
    } else {
        read_setting(line, name, value.size > 0 ? text_trim(value) : value, is);
    }
}

/* Reads up to the next m= line: into `read`, or if that is NULL into the session. */
static void read_section(description *from, medium *read) {
    media_settings *is = read != NULL ? &read->is : &from->session;
    while (from->rest.size > 0 && !is_media_line(from->rest)) {
        const sipcheck_text line = take_line(&from->rest).text;
        if (line.size < 3 || line.data[1] != '=') {
            is->is_partly_read |= line.size >= 3;
        } else if (line.data[0] == 'a') {
            read_attribute(line, is, read);
        } else if (line.data[0] == 'c') {
            is->connection_line = line;
        } else if (line.data[0] == 'o' && read == NULL) {
            from->origin_line = line;
        } else {
            is->has_other_keying |= line.data[0] == 'k';
        }
    }
}

void sipcheck_track_open_sdp(sipcheck_text sdp, description *read) {
    read->rest = sdp;
    read->origin_line = (sipcheck_text){0};
    read->session = (media_settings){0};
    read_section(read, NULL);
}

/* Its words are all that is compared. The checks of the message have judged their syntax. */
static bool split_media_line(sipcheck_text line, sipcheck_sdp_media *media) {
    sipcheck_text rest = text_between(line.data + strlen("m="), text_end(line));
    sipcheck_text ports;
    uint64_t port = 0;
    *media = (sipcheck_sdp_media){0};
    if (!take_word(&rest, &media->type) || !take_word(&rest, &ports) ||
        !take_word(&rest, &media->protocol)) {
        return false;
    }
    media->formats = text_trim(rest);
    media->port.text = take_until(&ports, '/');
    const bool has_port = read_decimal(media->port.text, &port) && port <= UINT32_MAX;
    media->port.value = (uint32_t)port;
    return has_port;
}

sipcheck_result sipcheck_track_next_medium(description *from, medium *read) {
    if (from->rest.size == 0) {
        return SIPCHECK_END;
    }
    read->line = take_line(&from->rest).text;
    if (!split_media_line(read->line, &read->media)) {
        return SIPCHECK_MALFORMED;
    }
    read->is = from->session;
    read->codec_count = read->crypto_count = 0;
    sipcheck_text formats = read->media.formats;
    sipcheck_text word;
    const bool is_rtp = sipcheck_track_mentions(read->media.protocol, LITERAL("RTP/"));
    while (is_rtp && take_word(&formats, &word)) {
        uint64_t type = 0;
        if (!read_payload_type(word, &type) || read->codec_count == MAX_CODECS) {
            read->is.is_partly_read = true;
            break;
        }
        read->codecs[read->codec_count++] = (codec){.type = (uint32_t)type};
    }
    read_section(from, read);
    return SIPCHECK_OK;
}

size_t sipcheck_track_count_media(sipcheck_text sdp) {
    size_t count = 0;
    while (sdp.size > 0) {
        count += is_media_line(take_line(&sdp).text);
    }
    return count;
}

bool sipcheck_track_origin(const description *of, sipcheck_sdp_origin *origin) {
    sipcheck_sdp_line line;
    const bool is_read = read_line(of->origin_line, SIPCHECK_SDP_VIEW_ORIGIN, &line);
    *origin = is_read ? line.origin : (sipcheck_sdp_origin){0};
    return is_read;
}

bool sipcheck_track_connection(const medium *of, sipcheck_sdp_address *address) {
    sipcheck_sdp_line line;
    const bool is_read = read_line(of->is.connection_line, SIPCHECK_SDP_VIEW_CONNECTION, &line);
    *address = is_read ? line.connection : (sipcheck_sdp_address){0};
    return is_read;
}

const codec *sipcheck_track_find_remapped(const medium *earlier, const medium *later,
                                          const codec **was) {
    for (const codec *now = later->codecs; now < later->codecs + later->codec_count; now++) {
        if (now->type < FIRST_DYNAMIC_TYPE || now->name.data == NULL) {
            continue;
        }
        for (size_t i = 0; i < earlier->codec_count; i++) {
            *was = &earlier->codecs[i];
            if ((*was)->type == now->type && (*was)->name.data != NULL && !same_codec(*was, now)) {
                return now;
            }
        }
    }
    return NULL;
}

static sipcheck_text next_full_line(sipcheck_text *rest) {
    sipcheck_text line = {0};
    while (line.size == 0 && rest->size > 0) {
        line = text_trim(take_line(rest).text);
    }
    return line;
}

bool sipcheck_track_same_lines(sipcheck_text a, sipcheck_text b) {
    while (a.size > 0 || b.size > 0) {
        if (!sipcheck_text_equal(next_full_line(&a), next_full_line(&b))) {
            return false;
        }
    }
    return true;
}
