#include "track/check/media.h"

bool sipcheck_track_mentions(sipcheck_text text, sipcheck_text part) {
    for (; text.size >= part.size; text = (sipcheck_text){text.data + 1, text.size - 1}) {
        if (ascii_lower(text.data[0]) == ascii_lower(part.data[0]) && has_prefix(text, part)) {
            return true;
        }
    }
    return false;
}

static void read_setting(const sipcheck_sdp_line *line, media_settings *is) {
    const sipcheck_text name = line->name;
    if (line->view == SIPCHECK_SDP_VIEW_CONNECTION) {
        is->host = line->connection.host;
        is->is_multicast =
            line->connection.ttl.text.data != NULL || has_prefix(is->host, LITERAL("ff"));
    } else if (line->view == SIPCHECK_SDP_VIEW_DIRECTION) {
        is->direction = line->direction;
        is->direction_line = line->text;
    } else if (line->view == SIPCHECK_SDP_VIEW_FINGERPRINT) {
        is->has_fingerprint = true;
    } else if (line->view == SIPCHECK_SDP_VIEW_CANDIDATE) {
        is->has_ice = true;
    } else if (is_word(name, LITERAL("setup"))) {
        is->setup = line->value;
    } else {
        is->has_other_keying |= is_word(name, LITERAL("key-mgmt")) ||
                                is_word(name, LITERAL("zrtp-hash")) || line->type == 'k';
        is->has_capabilities |= is_word(name, LITERAL("pcfg")) || is_word(name, LITERAL("tcap"));
        is->is_bundled |= is_word(name, LITERAL("bundle-only")) || is_word(name, LITERAL("group"));
    }
}

static void read_media_line(const sipcheck_sdp_line *line, medium *read) {
    if (line->view == SIPCHECK_SDP_VIEW_RTPMAP) {
        for (size_t i = 0; i < read->codec_count; i++) {
            codec *each = &read->codecs[i];
            if (each->type == line->rtpmap.payload_type.value && each->name.data == NULL) {
                each->name = line->rtpmap.encoding;
                each->clock_rate = line->rtpmap.clock_rate.value;
            }
        }
    } else if (line->view == SIPCHECK_SDP_VIEW_CRYPTO && read->crypto_count < MAX_CRYPTOS) {
        read->cryptos[read->crypto_count++] = line->crypto;
    } else if (line->view == SIPCHECK_SDP_VIEW_CRYPTO) {
        read->is.is_partly_read = true;
    } else {
        read_setting(line, &read->is);
    }
}

/* Reads up to the next m= line: into `read`, or if that is NULL into the session. */
static void read_section(description *from, medium *read) {
    sipcheck_sdp_line *line = &from->next;
    media_settings *is = read != NULL ? &read->is : &from->session;
    while ((from->next_result = sipcheck_sdp_next_line(&from->rest, line)) != SIPCHECK_END &&
           line->type != 'm') {
        if (from->next_result != SIPCHECK_OK) {
            is->is_partly_read |= line->type == 'a' && !is_word(line->name, LITERAL("fmtp"));
        } else if (read != NULL) {
            read_media_line(line, read);
        } else if (line->view == SIPCHECK_SDP_VIEW_ORIGIN) {
            from->origin = line->origin;
            from->origin_line = line->text;
        } else {
            read_setting(line, is);
        }
    }
}

void sipcheck_track_open_sdp(sipcheck_text sdp, description *read) {
    read->rest = sdp;
    read->origin_line = (sipcheck_text){0};
    read->session = (media_settings){0};
    read_section(read, NULL);
}

sipcheck_result sipcheck_track_next_medium(description *from, medium *read) {
    if (from->next_result != SIPCHECK_OK) {
        return from->next_result;
    }
    read->line = from->next.text;
    read->media = from->next.media;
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
        count += has_prefix(take_line(&sdp).text, LITERAL("m="));
    }
    return count;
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
