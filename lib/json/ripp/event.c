/* One event, read or written: the draft's "Signaling - Events". docs/ripp.md names the fields. */
#include "base/utf8.h"
#include "json/ripp/ripp.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

static const struct event_kind {
    const char *name;
    sipcheck_ripp_direction direction;
    const char *fields[2]; /* That it should have. */
} kinds[] = {
    [SIPCHECK_RIPP_EVENT_OTHER] = {"", SIPCHECK_RIPP_DIRECTION_UNKNOWN, {NULL}},
    [SIPCHECK_RIPP_EVENT_ALERTING] = {"alerting", SIPCHECK_RIPP_DIRECTION_TO_CLIENT, {NULL}},
    [SIPCHECK_RIPP_EVENT_ACCEPTED] = {"accepted", SIPCHECK_RIPP_DIRECTION_TO_CLIENT, {NULL}},
    [SIPCHECK_RIPP_EVENT_REJECTED] = {"rejected", SIPCHECK_RIPP_DIRECTION_TO_CLIENT, {NULL}},
    [SIPCHECK_RIPP_EVENT_FAILED] = {"failed",
                                    SIPCHECK_RIPP_DIRECTION_TO_CLIENT,
                                    {"code", "reason"}},
    [SIPCHECK_RIPP_EVENT_NOANSWER] = {"noanswer", SIPCHECK_RIPP_DIRECTION_TO_CLIENT, {NULL}},
    [SIPCHECK_RIPP_EVENT_END] = {"end", SIPCHECK_RIPP_DIRECTION_UNKNOWN, {"reason"}},
    [SIPCHECK_RIPP_EVENT_MIGRATE] = {"migrate", SIPCHECK_RIPP_DIRECTION_TO_CLIENT, {"uri"}},
    [SIPCHECK_RIPP_EVENT_OPEN_REVERSE] = {"open-reverse",
                                          SIPCHECK_RIPP_DIRECTION_TO_CLIENT,
                                          {NULL}},
    /* From consumer to provider, and either may be the client. */
    [SIPCHECK_RIPP_EVENT_TNT] = {"tnt", SIPCHECK_RIPP_DIRECTION_UNKNOWN, {"number"}},
};

static const char *const direction_names[] = {
    [SIPCHECK_RIPP_DIRECTION_TO_SERVER] = "c2s", [SIPCHECK_RIPP_DIRECTION_TO_CLIENT] = "s2c"};

static const struct text_field {
    const char *key;
    size_t offset;
} text_fields[] = {
    {"timestamp", offsetof(sipcheck_ripp_event, timestamp)},
    {"call", offsetof(sipcheck_ripp_event, call)},
    {"reason", offsetof(sipcheck_ripp_event, reason)},
    {"uri", offsetof(sipcheck_ripp_event, uri)},
    {"number", offsetof(sipcheck_ripp_event, number)},
};

typedef struct event_check {
    placed_json json;
    event_history *history;
    sipcheck_ripp_event *event;
    sipcheck_reporter *reporter;
} event_check;

static sipcheck_text place_of(const event_check *c, const char *key) {
    return sipcheck_json_member(c->json, key).text;
}

/* A field that is not there is no fault here. */
static bool require_field(const event_check *c, const char *key, bool is_right,
                          const char *expected) {
    if (!is_right && json_object_get(c->json.value, key) != NULL) {
        const sipcheck_text at = place_of(c, key);
        REPORT(c->reporter, RULE(RIPP_EVENT_FIELD), at, NULL,
               "the event's \"%s\" is %.*s; expected %s", key, SIPCHECK_PRINTF_ARGS(at), expected);
    }
    return is_right;
}

static bool is_between(const json_t *value, json_int_t least, json_int_t most) {
    return json_is_integer(value) && json_integer_value(value) >= least &&
           json_integer_value(value) <= most;
}

static void read_fields(const event_check *c) {
    const json_t *object = c->json.value;
    sipcheck_ripp_event *event = c->event;
    for (size_t i = 0; i < COUNT_OF(text_fields); i++) {
        const char *key = text_fields[i].key;
        sipcheck_text *text = (sipcheck_text *)(void *)((char *)event + text_fields[i].offset);
        /* The draft does not say whether these are numbers or strings. */
        const bool may_be_number = text == &event->timestamp || text == &event->reason;
        const json_t *value = json_object_get(object, key);
        *text = may_be_number && json_is_number(value) ? place_of(c, key) : string_of(value);
        require_field(c, key, text->data != NULL, "a string");
    }
    const json_t *sequence = json_object_get(object, "seq");
    event->has_sequence =
        require_field(c, "seq", is_between(sequence, 0, INT64_MAX), "a number from 0");
    event->sequence = event->has_sequence ? (uint64_t)json_integer_value(sequence) : 0;
    const json_t *code = json_object_get(object, "code");
    const bool is_failure = event->type == SIPCHECK_RIPP_EVENT_FAILED;
    if (require_field(c, "code", is_between(code, is_failure ? 300 : 0, 699),
                      "a status code of SIP")) {
        event->code = (uint16_t)json_integer_value(code);
    }
    const sipcheck_text direction = string_at(object, "direction");
    for (size_t i = SIPCHECK_RIPP_DIRECTION_TO_SERVER; i < COUNT_OF(direction_names); i++) {
        if (sipcheck_text_equal(direction, sipcheck_text_of(direction_names[i]))) {
            event->direction = (sipcheck_ripp_direction)i;
        }
    }
    require_field(c, "direction", event->direction != SIPCHECK_RIPP_DIRECTION_UNKNOWN,
                  "\"c2s\" or \"s2c\"");
}

static void check_completeness(const event_check *c) {
    const char *const *own = kinds[c->event->type].fields;
    const char *const keys[] = {"seq", "direction", "timestamp", "call", own[0], own[1]};
    char missing[80] = "";
    size_t size = 0;
    for (size_t i = 0; i < COUNT_OF(keys) && keys[i] != NULL; i++) {
        if (json_object_get(c->json.value, keys[i]) == NULL) {
            size += (size_t)snprintf(missing + size, sizeof missing - size, "%s\"%s\"",
                                     size > 0 ? ", " : "", keys[i]);
        }
    }
    if (size > 0) {
        REPORT(c->reporter, RULE(RIPP_EVENT_INCOMPLETE), c->json.text, NULL,
               "the event '%.*s' lacks %s", SIPCHECK_PRINTF_ARGS(c->event->name), missing);
    }
}

static void check_direction(const event_check *c) {
    sipcheck_ripp_event *event = c->event;
    const sipcheck_ripp_direction byway = c->history->byway;
    const sipcheck_ripp_direction usual = kinds[event->type].direction;
    event->direction =
        event->direction != SIPCHECK_RIPP_DIRECTION_UNKNOWN ? event->direction : byway;
    if (byway != SIPCHECK_RIPP_DIRECTION_UNKNOWN && event->direction != byway) {
        REPORT(c->reporter, RULE(RIPP_EVENT_DIRECTION), place_of(c, "direction"), NULL,
               "the event says %s, but its byway is %s", direction_names[event->direction],
               direction_names[byway]);
    } else if (usual == SIPCHECK_RIPP_DIRECTION_TO_CLIENT &&
               event->direction == SIPCHECK_RIPP_DIRECTION_TO_SERVER) {
        REPORT(c->reporter, RULE(RIPP_EVENT_DIRECTION), place_of(c, "name"), NULL,
               "the client sends '%s', which is the server's to send", kinds[event->type].name);
    }
    event->direction =
        event->direction != SIPCHECK_RIPP_DIRECTION_UNKNOWN ? event->direction : usual;
}

static void check_sequence(const event_check *c) {
    sipcheck_ripp_event *event = c->event;
    struct one_way *way = &c->history->ways[event->direction];
    const uint64_t sequence = event->has_sequence ? event->sequence : way->next_sequence;
    event->is_repeat = sequence < way->next_sequence;
    if (event->is_repeat) {
        if (sequence + 1 == way->next_sequence && event->type != way->last_type) {
            REPORT(c->reporter, RULE(RIPP_EVENT_SEQUENCE), place_of(c, "seq"), NULL,
                   "the event '%.*s' has the number of the different event before it",
                   SIPCHECK_PRINTF_ARGS(event->name));
        }
        return;
    }
    /* With no direction, it is not known which sequence it belongs to. */
    if (sequence > way->next_sequence && event->direction != SIPCHECK_RIPP_DIRECTION_UNKNOWN) {
        const sipcheck_text at = place_of(c, "seq");
        REPORT(c->reporter, RULE(RIPP_EVENT_SEQUENCE), at, NULL,
               "the event has the number %.*s; expected %zu", SIPCHECK_PRINTF_ARGS(at),
               (size_t)way->next_sequence);
    }
    if (way->has_ended && event->direction != SIPCHECK_RIPP_DIRECTION_UNKNOWN) {
        REPORT(c->reporter, RULE(RIPP_EVENT_AFTER_END), c->json.text, NULL,
               "the event '%.*s' follows the end of the call", SIPCHECK_PRINTF_ARGS(event->name));
    }
    *way = (struct one_way){sequence + 1, event->type,
                            way->has_ended || event->type == SIPCHECK_RIPP_EVENT_END};
}

/* Reads the URI in a field, and holds its path to that of the call. */
static bool read_call_uri(const event_check *c, const char *key, sipcheck_text text,
                          https_uri *uri) {
    finding_mover mover = {c->reporter, place_of(c, key)};
    sipcheck_reporter moved = sipcheck_moved_reporter(&mover, text);
    if (text.data == NULL || !sipcheck_ripp_read_call_uri(text, uri, &moved)) {
        return false;
    }
    const uint64_t hash = uri->path.data != NULL ? XXH64(uri->path.data, uri->path.size, 0) : 0;
    if (!c->history->has_call) {
        c->history->has_call = true;
        c->history->call_hash = hash;
    } else if (hash != c->history->call_hash) {
        REPORT(c->reporter, RULE(RIPP_EVENT_CALL), mover.at, NULL,
               "the path '%.*s' is not that of this call", SIPCHECK_PRINTF_ARGS(uri->path));
    }
    return true;
}

static void check_uris(const event_check *c) {
    https_uri call = {0};
    https_uri next = {0};
    const bool has_call = read_call_uri(c, "call", c->event->call, &call);
    if (c->event->type == SIPCHECK_RIPP_EVENT_MIGRATE &&
        read_call_uri(c, "uri", c->event->uri, &next) && has_call &&
        sipcheck_text_equal_nocase(call.authority, next.authority)) {
        REPORT(c->reporter, RULE(RIPP_EVENT_CALL), place_of(c, "uri"), NULL,
               "the call migrates to '%.*s', where it is already",
               SIPCHECK_PRINTF_ARGS(next.authority));
    }
}

bool sipcheck_ripp_read_event(placed_json json, event_history *history, sipcheck_ripp_event *event,
                              sipcheck_reporter *reporter) {
    const event_check c = {json, history, event, reporter};
    *event = (sipcheck_ripp_event){.json = json.text, .name = string_at(json.value, "name")};
    if (event->name.size == 0) {
        REPORT(reporter, RULE(RIPP_EVENT_FIELD), json.text, NULL,
               "the event has no string for \"name\"");
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (sipcheck_text_equal(event->name, sipcheck_text_of(kinds[i].name))) {
            event->type = (sipcheck_ripp_event_type)i;
        }
    }
    /* So the draft's example spells it. */
    if (sipcheck_text_equal(event->name, LITERAL("terminated"))) {
        event->type = SIPCHECK_RIPP_EVENT_END;
    }
    if (event->type == SIPCHECK_RIPP_EVENT_OTHER) {
        REPORT(reporter, RULE(RIPP_EVENT_NAME), place_of(&c, "name"), NULL,
               "the draft defines no event '%.*s'", SIPCHECK_PRINTF_ARGS(event->name));
    }
    read_fields(&c);
    check_completeness(&c);
    check_direction(&c);
    check_sequence(&c);
    check_uris(&c);
    return true;
}

/* Keeps the first failure in `*result`. */
static void put(json_t *object, const char *key, json_t *value, sipcheck_result *result) {
    if (json_object_set_new(object, key, value) != 0 && *result == SIPCHECK_OK) {
        *result = SIPCHECK_NO_MEMORY;
    }
}

static void put_text(json_t *object, const char *key, sipcheck_text text, sipcheck_result *result) {
    if (text.data != NULL && (!is_utf8(text) || memchr(text.data, '\0', text.size) != NULL)) {
        *result = SIPCHECK_INVALID_ARGUMENT;
    } else if (text.data != NULL) {
        put(object, key, json_stringn_nocheck(text.data, text.size), result);
    }
}

sipcheck_result sipcheck_ripp_event_write(const sipcheck_ripp_event *event, char *out,
                                          size_t capacity, size_t *size) {
    *size = 0;
    const bool is_other = event->type == SIPCHECK_RIPP_EVENT_OTHER;
    if ((size_t)event->type >= COUNT_OF(kinds) || (is_other && event->name.size == 0) ||
        (size_t)event->direction >= COUNT_OF(direction_names) || event->sequence > INT64_MAX) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    sipcheck_result result = SIPCHECK_OK;
    json_t *object = json_object();
    put_text(object, "name", is_other ? event->name : sipcheck_text_of(kinds[event->type].name),
             &result);
    if (event->has_sequence) {
        put(object, "seq", json_integer((json_int_t)event->sequence), &result);
    }
    if (event->direction != SIPCHECK_RIPP_DIRECTION_UNKNOWN) {
        put(object, "direction", json_string(direction_names[event->direction]), &result);
    }
    if (event->code != 0) {
        put(object, "code", json_integer(event->code), &result);
    }
    for (size_t i = 0; i < COUNT_OF(text_fields); i++) {
        const void *text = (const char *)event + text_fields[i].offset;
        put_text(object, text_fields[i].key, *(const sipcheck_text *)text, &result);
    }
    if (result == SIPCHECK_OK) {
        *size = json_dumpb(object, out, capacity, JSON_COMPACT | JSON_ENSURE_ASCII);
        result = *size == 0 ? SIPCHECK_NO_MEMORY : *size > capacity ? SIPCHECK_NO_SPACE : result;
    }
    json_decref(object);
    return result;
}
