#include "track/state/places.h"

#include "base/word.h"
#include "finding/sentence.h"

#include <arpa/inet.h>

static uint64_t add_end(uint64_t hash, const sipcheck_endpoint *end) {
    const uint64_t odd = UINT64_C(0x9E3779B97F4A7C15);
    hash = (hash ^ load_word(end->address)) * odd;
    hash = ((hash ^ hash >> 32) + load_word(end->address + 8)) * odd;
    return ((hash ^ hash >> 32) + end->port) * odd;
}

link_use *sipcheck_track_link(sipcheck_tracker *tracker, const sipcheck_endpoint *source,
                              const sipcheck_endpoint *destination, uint64_t *key) {
    *key = add_end(add_end(1, source), destination) | 1;
    return is_known(source) && is_known(destination) ? &tracker->links[(*key >> 40) % LINKS] : NULL;
}

sipcheck_endpoint sipcheck_track_host_address(sipcheck_text host) {
    sipcheck_endpoint end = {0};
    char terminated[INET6_ADDRSTRLEN] = "";
    host = unwrapped(host, '[', ']');
    if (host.size == 0 || host.size >= sizeof terminated) {
        return end;
    }
    memcpy(terminated, host.data, host.size);
    const bool is_six = memchr(host.data, ':', host.size) != NULL;
    if (inet_pton(is_six ? AF_INET6 : AF_INET, terminated, end.address) == 1) {
        end.ip_version = is_six ? 6 : 4;
    }
    return end;
}

sipcheck_endpoint sipcheck_track_uri_address(sipcheck_text uri) {
    sipcheck_uri read;
    if (uri.size == 0 || sipcheck_uri_parse(uri, &read) != SIPCHECK_OK ||
        sipcheck_uri_find_param(&read, "maddr", NULL)) {
        return (sipcheck_endpoint){0};
    }
    sipcheck_endpoint end = sipcheck_track_host_address(read.host);
    end.port = (uint16_t)read.port.value;
    return end;
}

bool sipcheck_track_is_private(const sipcheck_endpoint *end) {
    const uint8_t *bytes = end->address;
    if (end->ip_version != 4) {
        return end->ip_version == 6 && (bytes[0] & 0xFE) == 0xFC;
    }
    return bytes[0] == 10 || (bytes[0] == 172 && (bytes[1] & 0xF0) == 16) ||
           (bytes[0] == 192 && bytes[1] == 168) || (bytes[0] == 100 && (bytes[1] & 0xC0) == 64);
}

end_text sipcheck_track_end_text(const sipcheck_endpoint *end) {
    const bool is_six = end->ip_version == 6;
    char address[INET6_ADDRSTRLEN] = "";
    inet_ntop(is_six ? AF_INET6 : AF_INET, end->address, address, sizeof address);
    sipcheck_sentence words = {0};
    sipcheck_sentence_add(&words, is_six ? "[" : "");
    sipcheck_sentence_add(&words, address);
    sipcheck_sentence_add(&words, is_six ? "]" : "");
    if (end->port != 0) {
        sipcheck_sentence_add_byte(&words, ':');
        sipcheck_sentence_add_number(&words, end->port);
    }
    end_text text;
    memcpy(text.bytes, words.bytes, sizeof text.bytes);
    return text;
}

/* False if they are written alike, or one cannot be read. */
static bool read_both(sipcheck_text a, sipcheck_text b, sipcheck_uri *read_a,
                      sipcheck_uri *read_b) {
    return a.size > 0 && b.size > 0 && !sipcheck_text_equal(a, b) &&
           sipcheck_uri_parse(a, read_a) == SIPCHECK_OK &&
           sipcheck_uri_parse(b, read_b) == SIPCHECK_OK;
}

/* RFC 3261 section 19.1.4 tells a default port from none, but no harm comes of that. */
static sipcheck_uri bare(sipcheck_uri uri) {
    uri.params = uri.headers = uri.password = (sipcheck_text){0};
    if (uri.port.value == (uri.scheme == SIPCHECK_SCHEME_SIPS ? 5061 : 5060)) {
        uri.port = (sipcheck_number){0};
    }
    return uri;
}

static bool same_place(const sipcheck_uri *a, const sipcheck_uri *b) {
    const sipcheck_uri bare_a = bare(*a);
    const sipcheck_uri bare_b = bare(*b);
    return sipcheck_uri_equal(&bare_a, &bare_b);
}

bool sipcheck_track_leads_elsewhere(sipcheck_text expected, sipcheck_text sent) {
    sipcheck_uri a;
    sipcheck_uri b;
    return read_both(expected, sent, &a, &b) && !same_place(&a, &b);
}

static bool is_kept(sipcheck_param wanted, sipcheck_text params) {
    /* These change nothing, or may not stand in a Request-URI (section 19.1.1). */
    if (is_word(wanted.name, LITERAL("method")) ||
        (is_word(wanted.name, LITERAL("transport")) && is_word(wanted.value, LITERAL("udp")))) {
        return true;
    }
    sipcheck_param param;
    for (size_t i = 0; i < SIPCHECK_MAX_COMPARED_PARAMS; i++) {
        if (!sipcheck_uri_next_param(&params, &param)) {
            return false;
        }
        if (sipcheck_text_equal_nocase(param.name, wanted.name)) {
            const bool has_escapes =
                (param.value.size > 0 && memchr(param.value.data, '%', param.value.size) != NULL) ||
                (wanted.value.size > 0 &&
                 memchr(wanted.value.data, '%', wanted.value.size) != NULL);
            return has_escapes || is_word(wanted.name, LITERAL("lr")) ||
                   sipcheck_text_equal_nocase(param.value, wanted.value);
        }
    }
    return true;
}

bool sipcheck_track_uris_differ(sipcheck_text expected, sipcheck_text sent, sipcheck_text *lost) {
    sipcheck_uri a;
    sipcheck_uri b;
    *lost = (sipcheck_text){0};
    if (!read_both(expected, sent, &a, &b)) {
        return false;
    }
    if (!same_place(&a, &b)) {
        return true;
    }
    sipcheck_param param;
    for (size_t i = 0;
         i < SIPCHECK_MAX_COMPARED_PARAMS && sipcheck_uri_next_param(&a.params, &param); i++) {
        if (!is_kept(param, b.params)) {
            *lost = param.name;
            return true;
        }
    }
    return false;
}

sipcheck_text sipcheck_track_shown_uri(sipcheck_text uri) {
    sipcheck_uri read;
    if (uri.size == 0 || sipcheck_uri_parse(uri, &read) != SIPCHECK_OK ||
        read.scheme == SIPCHECK_SCHEME_OTHER) {
        return LITERAL("...");
    }
    sipcheck_text last = read.port.text.data != NULL ? read.port.text : read.host;
    last = last.data != NULL ? last : read.user;
    return text_between(read.password.data != NULL ? read.host.data : uri.data, text_end(last));
}

bool sipcheck_track_read_routes(const sipcheck_message *message, sipcheck_header_id id,
                                uri_list *list) {
    list->count = 0;
    if (!has_header(message, id)) {
        return true;
    }
    sipcheck_cursor cursor = sipcheck_values(message, id);
    sipcheck_value value;
    sipcheck_result result;
    while ((result = sipcheck_next_value(&cursor, &value)) == SIPCHECK_OK &&
           list->count < MAX_ROUTES && !value.is_deviant) {
        list->uris[list->count++] = value.address.uri.text;
    }
    return result == SIPCHECK_END;
}
