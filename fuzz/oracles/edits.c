#include "fuzz/oracles/edits.h"

#include "fuzz/target.h"

#include <sipcheck/edit.h>

#include <string.h>

enum {
    SLOTS = 64,
    MAX_EDITS = 12,
    /* A message may grow by this many lines with each edit. */
    LINES_PER_EDIT = 2
};

typedef struct edit {
    edit_kind kind;
    const sipcheck_message *message;
    size_t line;
    uint8_t number;
    const sipcheck_value *value; /* NULL if the line has no such value. */
    const char *name;
    sipcheck_text whole, text;
} edit;

static sipcheck_result apply_to_value(sipcheck_edits *edits, const edit *e) {
    switch (e->kind) {
    case INSERT_BEFORE:
        return sipcheck_edit_insert_value(edits, e->value, SIPCHECK_EDIT_SIDE_BEFORE, e->whole);
    case INSERT_AFTER:
        return sipcheck_edit_insert_value(edits, e->value, SIPCHECK_EDIT_SIDE_AFTER, e->whole);
    case REPLACE_VALUE:
        return sipcheck_edit_replace_value(edits, e->value, e->whole);
    case REMOVE_VALUE:
        return sipcheck_edit_remove_value(edits, e->value);
    case SET_PARAM:
        return sipcheck_edit_set_param(edits, e->value, e->name, e->text);
    default:
        return sipcheck_edit_remove_param(edits, e->value, e->name);
    }
}

static sipcheck_result set_uri(sipcheck_edits *edits, const edit *e) {
    sipcheck_uri uri;
    sipcheck_request_uri(e->message, &uri);
    uri = e->value != NULL && e->value->view == SIPCHECK_VIEW_ADDRESS ? e->value->address.uri : uri;
    sipcheck_text *const parts[] = {&uri.user, &uri.host, &uri.password, &uri.params, &uri.headers};
    const size_t choice = e->number / 4U % 8;
    if (choice < COUNT_OF(parts)) {
        *parts[choice] = e->whole;
    } else {
        uri.scheme = (sipcheck_scheme)(choice - COUNT_OF(parts) + 1);
        uri.port.value = e->number;
    }
    return sipcheck_edit_set_uri(edits, e->value, &uri);
}

static sipcheck_result apply_to_part(sipcheck_edits *edits, const edit *e) {
    sipcheck_part part;
    sipcheck_body(e->message, &part);
    /* Each bit pair of the number picks a part, one level further down. */
    for (unsigned path = e->number; path % 4 != 0; path /= 4) {
        sipcheck_part_cursor cursor = sipcheck_parts(&part);
        for (unsigned i = 0; i < path % 4; i++) {
            sipcheck_next_part(&cursor, &part);
        }
    }
    return e->kind == SET_PART ? sipcheck_edit_set_part(edits, &part, e->whole)
                               : sipcheck_edit_remove_part(edits, &part);
}

static sipcheck_result apply_to_sdp(sipcheck_edits *edits, const edit *e) {
    sipcheck_part sdp;
    sipcheck_sdp_line line;
    sipcheck_find_part(e->message, "application/sdp", &sdp);
    for (size_t i = 0; i <= e->line; i++) {
        sipcheck_sdp_next_line(&sdp.content, &line);
    }
    sipcheck_text places[] = {line.text, line.value, line.text, line.text};
    sipcheck_sdp_next_section(&sdp.content, &places[2]);
    const sipcheck_text place = places[e->number % 4];
    switch (e->kind) {
    case SET_SDP_ADDRESS:
        return sipcheck_edit_set_sdp_address(edits, &line, e->whole);
    case SET_SDP_PORT:
        return sipcheck_edit_set_sdp_port(edits, &line, (uint16_t)(e->number * e->number));
    case REPLACE_SDP:
        return sipcheck_edit_replace_sdp(edits, place, e->whole);
    default:
        return sipcheck_edit_insert_sdp(edits, place, (sipcheck_edit_side)(e->number / 4 % 2),
                                        e->whole);
    }
}

static sipcheck_result apply(sipcheck_edits *edits, const edit *e) {
    switch (e->kind) {
    case INSERT_HEADER:
        return sipcheck_edit_insert_header(edits, e->line, e->name, e->text);
    case REPLACE_HEADER:
        return sipcheck_edit_replace_header(edits, e->line, e->whole);
    case REMOVE_HEADER:
        return sipcheck_edit_remove_header(edits, e->line);
    case SET_URI_PARAM:
        return sipcheck_edit_set_uri_param(edits, e->value, e->name, e->text);
    case REMOVE_URI_PARAM:
        return sipcheck_edit_remove_uri_param(edits, e->value, e->name);
    case SET_REQUEST_URI:
        return sipcheck_edit_set_request_uri(edits, e->whole);
    case SET_BODY:
        return sipcheck_edit_set_body(edits, e->whole);
    case ENSURE_LENGTH:
        return sipcheck_edit_ensure_length(edits);
    case PUSH_VIA:
        return sipcheck_edit_push_via(edits, sipcheck_text_of(e->name), e->text);
    case PUSH_RECORD_ROUTE:
        return sipcheck_edit_push_record_route(edits, e->whole);
    case POP_VIA:
        return sipcheck_edit_pop_via(edits);
    case POP_ROUTE:
        return sipcheck_edit_pop_route(edits);
    case SET_RECEIVED:
        return sipcheck_edit_set_received(edits, e->whole, e->number);
    case DECREMENT_MAX_FORWARDS:
        return sipcheck_edit_decrement_max_forwards(edits);
    case RESPOND:
        return e->message->is_request ? sipcheck_edit_respond(edits, 4U * e->number, e->text,
                                                              sipcheck_text_of(e->name))
                                      : sipcheck_edit_set_status(edits, 4U * e->number, e->text);
    case SET_URI:
        return set_uri(edits, e);
    case SET_DISPLAY_NAME:
        return e->value != NULL ? sipcheck_edit_set_display_name(edits, e->value, e->text)
                                : SIPCHECK_END;
    case FROM_STRICT_ROUTER:
        return sipcheck_edit_from_strict_router(edits, NULL);
    case TO_STRICT_ROUTER:
        return sipcheck_edit_to_strict_router(edits, NULL);
    case SET_PART:
    case REMOVE_PART:
        return apply_to_part(edits, e);
    default:
        if (e->kind >= SET_SDP_ADDRESS) {
            return apply_to_sdp(edits, e);
        }
        return e->value != NULL ? apply_to_value(edits, e) : SIPCHECK_END;
    }
}

/* Absent if the library refuses to write. Requires that both ways of writing agree. */
static byte_string written(const sipcheck_edits *edits) {
    size_t size = 0;
    size_t count = 0;
    if (sipcheck_edit_write(edits, NULL, 0, &size) == SIPCHECK_MALFORMED) {
        return (byte_string){0};
    }
    byte_string out = {reallocate(NULL, size), size, size};
    sipcheck_edit_write_iovec(edits, NULL, 0, &count);
    struct iovec *pieces = allocate(count, sizeof *pieces);
    REQUIRE(sipcheck_edit_write(edits, out.data, size, &size) == SIPCHECK_OK && size == out.size &&
                sipcheck_edit_write_iovec(edits, pieces, count, &count) == SIPCHECK_OK,
            "the room that writing asked for does not do");
    sipcheck_text rest = bytes_view(&out);
    for (size_t i = 0; i < count; i++) {
        const sipcheck_text piece = {pieces[i].iov_base, pieces[i].iov_len};
        REQUIRE(sipcheck_text_equal(take_bytes(&rest, piece.size), piece), "piece %zu differs", i);
    }
    REQUIRE(rest.size == 0, "the pieces end early");
    free(pieces);
    return out;
}

/* How sound a message is, each level with all before it. */
typedef enum soundness {
    IS_FRAMED,
    IS_READABLE,    /* All its values can be read. */
    IS_GRAMMATICAL, /* None is deviant, nor is the start line. */
    LACKS_HEADERS,  /* Validation finds no error but that something is missing. */
    IS_VALID
} soundness;

static void judge(void *context, const sipcheck_finding *finding) {
    soundness *const level = context;
    const char *const name = finding->rule->name;
    if (finding->rule->severity == SIPCHECK_SEVERITY_ERROR ||
        strcmp(name, "record-route-in-response") == 0) {
        const bool is_in_start_line = strcmp(name, "reason-phrase") == 0 ||
                                      strcmp(name, "request-uri-method") == 0 ||
                                      strcmp(name, "request-uri-headers") == 0;
        /* Whether the body suits the method is for the caller who sets it. */
        const bool is_lacking = strstr(name, "-missing") != NULL ||
                                strcmp(name, "publish-body") == 0 ||
                                strcmp(name, "refer-notify-body") == 0;
        const soundness now = is_in_start_line ? IS_READABLE
                              : is_lacking     ? LACKS_HEADERS
                                               : IS_GRAMMATICAL;
        *level = now < *level ? now : *level;
    }
}

static soundness soundness_of(const sipcheck_message *message) {
    sipcheck_uri uri;
    sipcheck_result result = sipcheck_request_uri(message, &uri);
    bool is_deviant = uri.is_deviant;
    result = result == SIPCHECK_OK ? SIPCHECK_END : result;
    for (size_t i = 0; i < message->header_count && result == SIPCHECK_END; i++) {
        sipcheck_cursor cursor = sipcheck_line_values(message, i);
        sipcheck_value value;
        while ((result = sipcheck_next_value(&cursor, &value)) == SIPCHECK_OK) {
            is_deviant |= value.is_deviant;
        }
    }
    soundness level = result != SIPCHECK_END ? IS_FRAMED : is_deviant ? IS_READABLE : IS_VALID;
    sipcheck_validate(message, judge, &level);
    return level;
}

/* What an edit that succeeds leaves of a message's soundness. Less than IS_VALID is for what the
 * caller wrote, removed, or has still to add. */
static soundness kept_by(const edit *e) {
    sipcheck_uri uri;
    switch (e->kind) {
    case INSERT_HEADER:
    case REPLACE_HEADER:
        return IS_FRAMED;
    case SET_REQUEST_URI:
        return sipcheck_uri_parse(e->whole, &uri) == SIPCHECK_OK && uri.is_deviant ? IS_READABLE
                                                                                   : IS_GRAMMATICAL;
    case RESPOND:
    case SET_BODY:
        return LACKS_HEADERS;
    case ENSURE_LENGTH:
    case SET_RECEIVED:
    case DECREMENT_MAX_FORWARDS:
    case POP_ROUTE:
    case SET_DISPLAY_NAME:
    case FROM_STRICT_ROUTER:
    case TO_STRICT_ROUTER:
        return IS_VALID;
    default:
        return e->kind >= SET_SDP_ADDRESS ? IS_VALID : IS_GRAMMATICAL;
    }
}

/* Whether every multipart is closed, and each Content-Length and line of SDP is right. */
static bool is_sound_part(const sipcheck_part *part, unsigned levels) {
    bool is_sound = true;
    sipcheck_header header;
    sipcheck_value value;
    for (sipcheck_text rest = part->headers; sipcheck_body_next_header(&rest, &header);) {
        is_sound &= header.id != SIPCHECK_HEADER_CONTENT_LENGTH ||
                    (sipcheck_body_next_value(&header, &value) == SIPCHECK_OK &&
                     value.number.value == part->content.size);
    }
    sipcheck_sdp_line line;
    sipcheck_result result = SIPCHECK_END;
    for (sipcheck_text rest = part->content;
         sipcheck_part_is(part, "application/sdp") && rest.size > 0;) {
        is_sound &= sipcheck_sdp_next_line(&rest, &line) != SIPCHECK_MALFORMED && !line.is_deviant;
    }
    sipcheck_part inner;
    sipcheck_part_cursor cursor = sipcheck_parts(part);
    while (is_sound && (result = sipcheck_next_part(&cursor, &inner)) == SIPCHECK_OK) {
        is_sound = levels > 0 && is_sound_part(&inner, levels - 1);
    }
    return is_sound && result == SIPCHECK_END;
}

static bool has_sound_body(const sipcheck_message *message) {
    sipcheck_part body;
    return sipcheck_body(message, &body) == SIPCHECK_END ||
           is_sound_part(&body, SIPCHECK_DEFAULT_MAX_NESTING);
}

typedef struct expectation {
    size_t edit_count;
    soundness level;
    sipcheck_text body;
    bool is_body_known, is_body_sound;
} expectation;

static void expect_edit(expectation *expected, const edit *e) {
    const bool drops_body = e->kind == RESPOND && e->message->is_request;
    expected->edit_count++;
    expected->level = kept_by(e) < expected->level ? kept_by(e) : expected->level;
    expected->body = e->kind == SET_BODY ? e->whole
                     : drops_body        ? (sipcheck_text){0}
                                         : expected->body;
    expected->is_body_known &= e->kind < SET_SDP_ADDRESS;
    /* Any edit of a header may change the body's type. */
    expected->is_body_sound &= kept_by(e) == IS_VALID && e->kind != SET_PART;
}

/* No text that an edit is given can change where the message or one of its lines ends. */
static void check_result(sipcheck_text out, const sipcheck_message *original,
                         const expectation *expected) {
    sipcheck_slot slots[SLOTS + MAX_EDITS * LINES_PER_EDIT];
    sipcheck_message message;
    REQUIRE(sipcheck_parse(&message, slots, COUNT_OF(slots), out.data, out.size, NULL) ==
                    SIPCHECK_OK &&
                message.text.size == out.size,
            "the edited message does not parse as one: fault %d", (int)message.fault);
    REQUIRE(message.header_count <= original->header_count + expected->edit_count * LINES_PER_EDIT,
            "the edits have added %zu lines", message.header_count - original->header_count);
    REQUIRE(!expected->is_body_known || sipcheck_text_equal(message.body, expected->body),
            "the body is not the one meant");
    REQUIRE(!expected->is_body_sound || has_sound_body(&message), "an edit has spoilt\n%.*s",
            SIPCHECK_PRINTF_ARGS(message.body));
    REQUIRE(soundness_of(&message) >= expected->level,
            "soundness has fallen from %d to %d in\n%.*s", (int)expected->level,
            (int)soundness_of(&message), SIPCHECK_PRINTF_ARGS(out));
}

static edit read_edit(sipcheck_text field, const sipcheck_message *message, sipcheck_value *value,
                      char **name) {
    edit e = {.kind = (edit_kind)(take_byte(&field) % EDIT_KINDS), .message = message};
    e.line = take_byte(&field);
    e.line %= e.kind >= SET_SDP_ADDRESS ? SLOTS : message->header_count + 2;
    e.number = take_byte(&field);
    e.whole = field;
    const sipcheck_text before = view_take_until(&field, '=');
    e.name = *name = view_copy(before);
    e.text = before.size < e.whole.size ? field : (sipcheck_text){0};
    sipcheck_cursor cursor = sipcheck_line_values(message, e.line);
    for (unsigned i = 0; i <= e.number % 4U; i++) {
        e.value = sipcheck_next_value(&cursor, value) == SIPCHECK_OK ? value : NULL;
    }
    return e;
}

void require_sound_edits(sipcheck_text input, size_t made[EDIT_KINDS]) {
    uint64_t *random = SEEDED_BY(input);
    const sipcheck_text text = view_take_until(&input, FIELD_SEPARATOR);
    char *copy = exact_copy(text);
    sipcheck_slot slots[SLOTS];
    sipcheck_message message;
    const bool is_parsed =
        sipcheck_parse(&message, slots, SLOTS, copy, text.size, NULL) == SIPCHECK_OK;
    const size_t room_size = random_below(random, random_one_in(random, 4) ? 200 : 8192);
    char *room = reallocate(NULL, room_size);
    sipcheck_edits edits;
    sipcheck_edit_init(&edits, &message, room, room_size);

    byte_string last = written(&edits);
    REQUIRE(is_parsed ? sipcheck_text_equal(bytes_view(&last), message.text) : last.data == NULL,
            "with no edit, what comes out is not what went in");
    const soundness at_first = soundness_of(&message);
    expectation expected = {0, at_first, message.body, true, has_sound_body(&message)};
    for (size_t count = 1; input.size > 0 && count <= MAX_EDITS; count++) {
        sipcheck_value value;
        char *name = NULL;
        const edit e = read_edit(view_take_until(&input, FIELD_SEPARATOR), &message, &value, &name);
        const sipcheck_result result = apply(&edits, &e);
        free(name);
        byte_string now = written(&edits);
        if (result != SIPCHECK_OK) {
            REQUIRE(sipcheck_text_equal(bytes_view(&now), bytes_view(&last)),
                    "edit %zu fails, but changes the message", count);
            REQUIRE(result != SIPCHECK_CONFLICT || expected.edit_count > 0,
                    "edit %zu conflicts with itself", count);
        } else {
            made[e.kind] += at_first == IS_VALID;
            expect_edit(&expected, &e);
        }
        if (result == SIPCHECK_OK && now.data != NULL) {
            check_result(bytes_view(&now), &message, &expected);
        }
        free(last.data);
        last = now;
    }
    free(last.data);
    free(room);
    free(copy);
}
