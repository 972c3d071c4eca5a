/* What a session border controller does to a request on its way out: it hides the network behind
 * it, presents another From, and points the media at a relay. It reads the request on standard
 * input and writes the new one. A real one keeps what it took out, for the way back. */
#define SIPCHECK_WARN_UNUSED_RESULT
#include <sipcheck/edit.h>
#include <sipcheck/key.h>

#include <stdio.h>
#include <sys/random.h>

#define TEXT(string) ((sipcheck_text){"" string, sizeof(string) - 1})
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const sipcheck_result tried = (call);                                                      \
        if (tried != SIPCHECK_OK) {                                                                \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

#define BORDER "sbc.example.com"
#define RELAY "198.51.100.7"

/* Any other header might tell of the inside, so it goes. */
static const sipcheck_header_id passed[] = {
    SIPCHECK_HEADER_FROM,  SIPCHECK_HEADER_TO,           SIPCHECK_HEADER_CALL_ID,
    SIPCHECK_HEADER_CSEQ,  SIPCHECK_HEADER_CONTACT,      SIPCHECK_HEADER_MAX_FORWARDS,
    SIPCHECK_HEADER_ALLOW, SIPCHECK_HEADER_SUPPORTED,    SIPCHECK_HEADER_REQUIRE,
    SIPCHECK_HEADER_RACK,  SIPCHECK_HEADER_CONTENT_TYPE, SIPCHECK_HEADER_CONTENT_LENGTH};

static sipcheck_result hide_topology(sipcheck_edits *edits, const sipcheck_message *request,
                                     const sipcheck_header_set *kept, uint64_t seed) {
    sipcheck_header header;
    for (size_t i = 0; sipcheck_header_at(request, i, &header) == SIPCHECK_OK; i++) {
        if (!sipcheck_header_set_has(kept, header.id)) {
            TRY(sipcheck_edit_remove_header(edits, i));
        }
    }
    uint64_t key;
    char digits[SIPCHECK_BRANCH_SIZE];
    TRY(sipcheck_key(request, SIPCHECK_KEY_BRANCH, seed, &key));
    TRY(sipcheck_edit_push_via(edits, TEXT("SIP/2.0/UDP " BORDER),
                               sipcheck_key_as_branch(key, digits)));

    sipcheck_value value;
    TRY(sipcheck_key(request, SIPCHECK_KEY_CALL, seed, &key));
    TRY(sipcheck_first_value(request, SIPCHECK_HEADER_CALL_ID, &value));
    TRY(sipcheck_edit_replace_value(edits, &value, sipcheck_key_as_tag(key, digits)));

    sipcheck_cursor contacts = sipcheck_values(request, SIPCHECK_HEADER_CONTACT);
    while (sipcheck_next_value(&contacts, &value) == SIPCHECK_OK) {
        const sipcheck_uri ours = {
            .scheme = SIPCHECK_SCHEME_SIP, .user = value.address.uri.user, .host = TEXT(BORDER)};
        TRY(sipcheck_edit_set_uri(edits, &value, &ours));
    }
    return sipcheck_edit_decrement_max_forwards(edits);
}

static sipcheck_result present_caller(sipcheck_edits *edits, const sipcheck_message *request) {
    const sipcheck_uri switchboard = {.scheme = SIPCHECK_SCHEME_SIP,
                                      .user = TEXT("+15555550100"),
                                      .host = TEXT("example.com"),
                                      .params = TEXT(";user=phone")};
    sipcheck_value from;
    TRY(sipcheck_first_value(request, SIPCHECK_HEADER_FROM, &from));
    TRY(sipcheck_edit_set_uri(edits, &from, &switchboard));
    return sipcheck_edit_set_display_name(edits, &from, TEXT("Example, Inc."));
}

/* The relay takes RTCP on the next port, and speaks no ICE. */
static bool names_an_inner_address(const sipcheck_sdp_line *line) {
    const sipcheck_text names[] = {TEXT("rtcp"),      TEXT("candidate"),  TEXT("remote-candidates"),
                                   TEXT("ice-ufrag"), TEXT("ice-pwd"),    TEXT("ice-options"),
                                   TEXT("ssrc"),      TEXT("ssrc-group"), TEXT("altc")};
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        if (sipcheck_text_equal_nocase(line->name, names[i])) {
            return true;
        }
    }
    return false;
}

static sipcheck_result relay_media(sipcheck_edits *edits, sipcheck_text sdp, uint16_t *port) {
    sipcheck_sdp_line line;
    sipcheck_result result;
    while ((result = sipcheck_sdp_next_line(&sdp, &line)) == SIPCHECK_OK) {
        if (line.type == 'o' || line.type == 'c') {
            TRY(sipcheck_edit_set_sdp_address(edits, &line, TEXT(RELAY)));
        } else if (line.type == 'm' && line.media.port.value != 0) {
            TRY(sipcheck_edit_set_sdp_port(edits, &line, *port));
            *port = (uint16_t)(*port + 2);
        } else if (names_an_inner_address(&line)) {
            TRY(sipcheck_edit_replace_sdp(edits, line.text, (sipcheck_text){NULL, 0}));
        }
    }
    return result == SIPCHECK_END ? SIPCHECK_OK : result;
}

/* What cannot be read might hold an inner address, so it is refused. */
static sipcheck_result relay_part(sipcheck_edits *edits, const sipcheck_part *part, uint16_t *port,
                                  unsigned levels) {
    if (part->media_type.type.data == NULL || part->encoding.data != NULL || levels == 0) {
        return SIPCHECK_UNSUPPORTED;
    }
    if (sipcheck_part_is(part, "application/sdp")) {
        return relay_media(edits, part->content, port);
    }
    sipcheck_part_cursor parts = sipcheck_parts(part);
    sipcheck_part inner;
    sipcheck_result result;
    while ((result = sipcheck_next_part(&parts, &inner)) == SIPCHECK_OK) {
        TRY(relay_part(edits, &inner, port, levels - 1));
    }
    return result == SIPCHECK_END ? SIPCHECK_OK : result;
}

static sipcheck_result rewrite(sipcheck_edits *edits, const sipcheck_message *request,
                               uint64_t seed) {
    sipcheck_header_set kept = {{{0}}};
    for (size_t i = 0; i < sizeof passed / sizeof passed[0]; i++) {
        sipcheck_header_set_add(&kept, passed[i]);
    }
    if (!request->is_request || sipcheck_admit(request, &kept, NULL, NULL) != 0) {
        return SIPCHECK_MALFORMED;
    }
    TRY(hide_topology(edits, request, &kept, seed));
    TRY(present_caller(edits, request));
    sipcheck_part body;
    uint16_t first_port = 40000;
    return sipcheck_body(request, &body) == SIPCHECK_OK ? relay_part(edits, &body, &first_port, 4)
                                                        : SIPCHECK_OK;
}

int main(void) {
    static char in[65536], out[2 * sizeof in], room[16384];
    static sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS];
    uint64_t seed;
    if (getentropy(&seed, sizeof seed) != 0) {
        perror("sbc");
        return 1;
    }
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.max_size = sizeof in - 1;
    sipcheck_message request;
    sipcheck_edits edits;
    size_t size = fread(in, 1, sizeof in, stdin);
    sipcheck_parse(&request, slots, SIPCHECK_DEFAULT_MAX_HEADERS, in, size, &options);
    sipcheck_edit_init(&edits, &request, room, sizeof room);
    sipcheck_result result = rewrite(&edits, &request, seed);
    if (result != SIPCHECK_OK ||
        (result = sipcheck_edit_write(&edits, out, sizeof out, &size)) != SIPCHECK_OK) {
        fprintf(stderr, "sbc: the request is refused: %s\n",
                result == SIPCHECK_END ? "it has no hops left" : sipcheck_result_name(result));
        return 1;
    }
    return fwrite(out, 1, size, stdout) != size;
}
