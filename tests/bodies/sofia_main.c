/* Reads each SDP in the given files with libsipcheck and with Sofia-SIP. For each, it prints what
 * both made of it, on two lines. */
#include "input/input.h"

#include <sipcheck/body.h>

#include <inttypes.h>
#include <sofia-sip/sdp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const direction_names[] = {"sendrecv", "sendonly", "recvonly", "inactive"};

static void print_format(sipcheck_text media, sipcheck_text format) {
    sipcheck_sdp_line line;
    printf(" %.*s", SIPCHECK_PRINTF_ARGS(format));
    for (sipcheck_text rest = media;
         sipcheck_sdp_next_attribute(&rest, "rtpmap", &line) == SIPCHECK_OK;) {
        if (sipcheck_text_equal(line.rtpmap.payload_type.text, format)) {
            printf("=%.*s/%u/%.*s", SIPCHECK_PRINTF_ARGS(line.rtpmap.encoding),
                   line.rtpmap.clock_rate.value, SIPCHECK_PRINTF_ARGS(line.rtpmap.channels.text));
        }
    }
    while (sipcheck_sdp_next_attribute(&media, "fmtp", &line) == SIPCHECK_OK) {
        if (sipcheck_text_equal(line.fmtp.format, format)) {
            printf("(%.*s)", SIPCHECK_PRINTF_ARGS(line.fmtp.params));
        }
    }
}

/* Sofia-SIP takes a=rtpmap and a=fmtp apart only under these, and else lists them as they are. */
static bool has_typed_formats(sipcheck_text protocol) {
    return sipcheck_text_equal(protocol, sipcheck_text_of("RTP/AVP")) ||
           sipcheck_text_equal(protocol, sipcheck_text_of("RTP/SAVP"));
}

static void print_other_lines(sipcheck_text section, char type, bool is_typed) {
    sipcheck_sdp_line line;
    while (sipcheck_sdp_next_line(&section, &line) != SIPCHECK_END) {
        if (line.type != type) {
            continue;
        }
        if (line.view == SIPCHECK_SDP_VIEW_ORIGIN) {
            printf(" o=%.*s,%.*s,%.*s,%.*s", SIPCHECK_PRINTF_ARGS(line.origin.username),
                   SIPCHECK_PRINTF_ARGS(line.origin.session_id),
                   SIPCHECK_PRINTF_ARGS(line.origin.version),
                   SIPCHECK_PRINTF_ARGS(line.origin.address.host));
        } else if (line.view == SIPCHECK_SDP_VIEW_BANDWIDTH) {
            printf(" b=%u", line.bandwidth.value.value);
        } else if (line.type == 'a' && line.view != SIPCHECK_SDP_VIEW_DIRECTION &&
                   (!is_typed || (line.view != SIPCHECK_SDP_VIEW_RTPMAP &&
                                  line.view != SIPCHECK_SDP_VIEW_FMTP))) {
            printf(" a=%.*s:%.*s", SIPCHECK_PRINTF_ARGS(line.name),
                   SIPCHECK_PRINTF_ARGS(line.value));
        }
    }
}

static void print_ours(sipcheck_text sdp) {
    sipcheck_text session;
    sipcheck_text media;
    printf("%zu\t", sipcheck_sdp_check(sdp, NULL, NULL));
    sipcheck_sdp_next_section(&sdp, &session);
    print_other_lines(session, 'o', false);
    print_other_lines(session, 'b', false);
    print_other_lines(session, 'a', false);
    while (sipcheck_sdp_next_section(&sdp, &media)) {
        sipcheck_text rest = media;
        sipcheck_sdp_line line = {0};
        sipcheck_sdp_address address = {0};
        sipcheck_sdp_direction direction = SIPCHECK_SDP_DIRECTION_SENDRECV;
        sipcheck_sdp_next_line(&rest, &line);
        sipcheck_sdp_find_connection(session, &address);
        sipcheck_sdp_find_connection(media, &address);
        sipcheck_sdp_find_direction(session, &direction);
        sipcheck_sdp_find_direction(media, &direction);
        const bool is_typed = has_typed_formats(line.media.protocol);
        /* Sofia-SIP calls a refused medium inactive. */
        direction = line.media.port.value != 0 ? direction : SIPCHECK_SDP_DIRECTION_INACTIVE;
        printf(" m=%.*s,%u,%.*s,%.*s,%s", SIPCHECK_PRINTF_ARGS(line.media.type),
               line.media.port.value, SIPCHECK_PRINTF_ARGS(line.media.protocol),
               SIPCHECK_PRINTF_ARGS(address.host), direction_names[direction]);
        for (sipcheck_text format; sipcheck_sdp_next_word(&line.media.formats, &format);) {
            print_format(is_typed ? media : (sipcheck_text){0}, format);
        }
        print_other_lines(media, 'b', is_typed);
        print_other_lines(media, 'a', is_typed);
    }
}

static const char *or_empty(const char *text) {
    return text != NULL ? text : "";
}

static bool is_direction(const char *name) {
    bool is_found = false;
    for (size_t i = 0; i < COUNT_OF(direction_names); i++) {
        is_found |= strcmp(name, direction_names[i]) == 0;
    }
    return is_found;
}

static void print_their_lists(const sdp_bandwidth_t *bandwidth, const sdp_attribute_t *attribute) {
    for (; bandwidth != NULL; bandwidth = bandwidth->b_next) {
        printf(" b=%lu", bandwidth->b_value);
    }
    for (; attribute != NULL; attribute = attribute->a_next) {
        if (!is_direction(attribute->a_name)) {
            printf(" a=%s:%s", attribute->a_name, or_empty(attribute->a_value));
        }
    }
}

static void print_theirs(const sdp_session_t *session) {
    static const size_t direction_of_mode[] = {
        [sdp_sendrecv] = 0, [sdp_sendonly] = 1, [sdp_recvonly] = 2, [sdp_inactive] = 3};
    const sdp_origin_t *o = session->sdp_origin;
    printf(" o=%s,%" PRIu64 ",%" PRIu64 ",%s", o->o_username, o->o_id, o->o_version,
           o->o_address->c_address);
    print_their_lists(session->sdp_bandwidths, session->sdp_attributes);
    for (const sdp_media_t *media = session->sdp_media; media != NULL; media = media->m_next) {
        const sdp_connection_t *connection = sdp_media_connections(media);
        printf(" m=%s,%lu,%s,%s,%s", media->m_type_name, media->m_port, media->m_proto_name,
               connection != NULL ? connection->c_address : "",
               direction_names[direction_of_mode[media->m_mode]]);
        for (const sdp_rtpmap_t *map = media->m_rtpmaps; map != NULL; map = map->rm_next) {
            printf(" %u", map->rm_pt);
            if (!map->rm_predef) {
                printf("=%s/%lu/%s", map->rm_encoding, map->rm_rate, or_empty(map->rm_params));
            }
            if (map->rm_fmtp != NULL) {
                printf("(%s)", map->rm_fmtp);
            }
        }
        for (const sdp_list_t *format = media->m_format; format != NULL; format = format->l_next) {
            printf(" %s", format->l_text);
        }
        print_their_lists(media->m_bandwidths, media->m_attributes);
    }
}

static void on_message(sink *to, const found_message *found) {
    static sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
    (void)to;
    sipcheck_message message;
    sipcheck_part sdp;
    if (sipcheck_parse(&message, slots, COUNT_OF(slots), found->bytes.data, found->bytes.size,
                       NULL) != SIPCHECK_OK ||
        sipcheck_find_part(&message, "application/sdp", &sdp) != SIPCHECK_OK) {
        return;
    }
    print_ours(sdp.content);
    putchar('\n');
    sdp_parser_t *parser = sdp_parse(NULL, sdp.content.data, (issize_t)sdp.content.size, 0);
    if (sdp_session(parser) != NULL) {
        print_theirs(sdp_session(parser));
    } else {
        printf("refused: %s", sdp_parsing_error(parser));
    }
    putchar('\n');
    sdp_parser_free(parser);
}

static void on_finding(sink *to, const origin *where, const sipcheck_finding *finding) {
    (void)to, (void)where, (void)finding;
}

static void on_skip(sink *to, const skip_reason *reason, uint64_t count) {
    (void)to, (void)reason, (void)count;
}

static void on_failure(sink *to, const char *cause) {
    (void)to;
    fprintf(stderr, "%s\n", cause);
    exit(EXIT_FAILURE);
}

int main(int argc, char **argv) {
    sink reader = {.on_message = on_message,
                   .on_finding = on_finding,
                   .on_skip = on_skip,
                   .on_failure = on_failure};
    for (int i = 1; i < argc; i++) {
        byte_source *source = source_open(argv[i]);
        input_read(NULL, source, &(input_options){0}, &reader);
        source_close(source);
    }
    return EXIT_SUCCESS;
}
