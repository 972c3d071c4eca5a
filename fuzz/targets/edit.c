/* Input: a message, then after each separator one edit: a byte for its kind, one for its line, one
 * for its value in that line, and "name=text". */
#include "fuzz/target.h"

#include <sipcheck/edit.h>

enum {
    SLOTS = 64,
    MAX_EDITS = 12,
    /* A message may grow by this many lines with each edit. */
    LINES_PER_EDIT = 2
};

typedef enum edit_kind {
    /* These hold a text to no header's grammar. */
    INSERT_HEADER,
    REPLACE_HEADER,
    /* These do. */
    REMOVE_HEADER,
    INSERT_BEFORE,
    INSERT_AFTER,
    REPLACE_VALUE,
    REMOVE_VALUE,
    SET_PARAM,
    REMOVE_PARAM,
    SET_URI_PARAM,
    REMOVE_URI_PARAM,
    SET_REQUEST_URI,
    SET_BODY,
    ENSURE_LENGTH,
    PUSH_VIA,
    PUSH_RECORD_ROUTE,
    POP_VIA,
    POP_ROUTE,
    SET_RECEIVED,
    DECREMENT_MAX_FORWARDS,
    RESPOND, /* A response gets another status instead. */
    EDIT_KINDS
} edit_kind;

typedef struct edit {
    edit_kind kind;
    bool is_of_request;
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
        return e->is_of_request ? sipcheck_edit_respond(edits, 4U * e->number, e->text,
                                                        sipcheck_text_of(e->name))
                                : sipcheck_edit_set_status(edits, 4U * e->number, e->text);
    default:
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

static bool all_values_read(const sipcheck_message *message) {
    sipcheck_result result = SIPCHECK_END;
    for (size_t i = 0; i < message->header_count && result == SIPCHECK_END; i++) {
        sipcheck_cursor cursor = sipcheck_line_values(message, i);
        sipcheck_value value;
        while ((result = sipcheck_next_value(&cursor, &value)) == SIPCHECK_OK) {
        }
    }
    sipcheck_uri uri;
    return result == SIPCHECK_END && sipcheck_request_uri(message, &uri) != SIPCHECK_MALFORMED;
}

/* No text that an edit is given can change where the message or one of its lines ends. */
static void check_result(sipcheck_text out, const sipcheck_message *original, size_t edit_count,
                         sipcheck_text body, bool must_read) {
    sipcheck_slot slots[SLOTS + MAX_EDITS * LINES_PER_EDIT];
    sipcheck_message message;
    REQUIRE(sipcheck_parse(&message, slots, COUNT_OF(slots), out.data, out.size, NULL) ==
                    SIPCHECK_OK &&
                message.text.size == out.size,
            "the edited message does not parse as one: fault %d", (int)message.fault);
    REQUIRE(message.header_count <= original->header_count + edit_count * LINES_PER_EDIT,
            "the edits have added %zu lines", message.header_count - original->header_count);
    REQUIRE(sipcheck_text_equal(message.body, body), "the body is not the one meant");
    REQUIRE(!must_read || all_values_read(&message), "an edit has spoilt a value");
}

static edit read_edit(sipcheck_text field, const sipcheck_message *message, sipcheck_value *value,
                      char **name) {
    edit e = {.kind = (edit_kind)(take_byte(&field) % EDIT_KINDS),
              .is_of_request = message->is_request};
    e.line = take_byte(&field) % (message->header_count + 2);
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

void fuzz_target(sipcheck_text input) {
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
    sipcheck_text body = message.body;
    bool must_read = all_values_read(&message);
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
        } else {
            must_read &= e.kind > REPLACE_HEADER;
            body = e.kind == SET_BODY                     ? e.whole
                   : e.kind == RESPOND && e.is_of_request ? (sipcheck_text){0}
                                                          : body;
        }
        if (result == SIPCHECK_OK && now.data != NULL) {
            check_result(bytes_view(&now), &message, count, body, must_read);
        }
        free(last.data);
        last = now;
    }
    free(last.data);
    free(room);
    free(copy);
}
