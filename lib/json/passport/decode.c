/* A PASSporT is a JWS in compact serialization: RFC 8225 section 6, RFC 7515 section 7.1. */
#include "base/base64.h"
#include "json/passport/passport.h"

#include <stdlib.h>

static const char *const segment_names[SEGMENT_COUNT] = {"header", "payload", "signature"};

void sipcheck_passport_free(sipcheck_passport *passport) {
    if (passport != NULL) {
        json_decref(passport->objects[SEGMENT_HEADER].value);
        json_decref(passport->objects[SEGMENT_CLAIMS].value);
        free(passport);
    }
}

static bool split_token(sipcheck_text rest, passport_token *token) {
    *token = (passport_token){0};
    for (size_t i = 0; i < SEGMENT_COUNT && rest.data != NULL; i++) {
        token->segments[i] = take_until(&rest, '.');
    }
    return rest.data == NULL && token->segments[SEGMENT_SIGNATURE].size > 0 &&
           (token->segments[SEGMENT_HEADER].size > 0) == (token->segments[SEGMENT_CLAIMS].size > 0);
}

static sipcheck_result load_object(sipcheck_passport *passport, size_t index, sipcheck_text json,
                                   sipcheck_text segment, sipcheck_reporter *reporter) {
    load_fault fault;
    passport->objects[index] = sipcheck_json_load(json, &fault);
    const json_t *value = passport->objects[index].value;
    if (value == NULL) {
        REPORT(reporter,
               fault.result == SIPCHECK_MALFORMED ? RULE(PASSPORT_FORM) : RULE(PASSPORT_LIMIT),
               segment, NULL, "the PASSporT's %s cannot be read as JSON: %s", segment_names[index],
               fault.words);
        return fault.result;
    }
    if (!json_is_object(value)) {
        REPORT(reporter, RULE(PASSPORT_FORM), segment, NULL,
               "the PASSporT's %s is %s; expected an object", segment_names[index],
               sipcheck_json_type_name(json_typeof(value)));
        return SIPCHECK_MALFORMED;
    }
    passport->objects[index].text = json;
    return SIPCHECK_OK;
}

static sipcheck_result decode_segments(sipcheck_passport *passport, passport_token *token,
                                       sipcheck_reporter *reporter) {
    char *out = passport->decoded;
    sipcheck_result result = SIPCHECK_OK;
    for (size_t i = 0; i < SEGMENT_COUNT && result == SIPCHECK_OK; i++) {
        const sipcheck_text segment = token->segments[i];
        size_t size = 0;
        result = sipcheck_base64_decode(segment, SIPCHECK_BASE64_URL, (uint8_t *)out, segment.size,
                                        &size);
        if (result != SIPCHECK_OK) {
            REPORT(reporter, RULE(PASSPORT_FORM),
                   text_between(segment.data + size, text_end(segment)),
                   "use '-' and '_' for '+' and '/', and no padding",
                   "the PASSporT's %s is not base64url", segment_names[i]);
        } else if (i == SEGMENT_SIGNATURE) {
            token->signature_size = size;
        } else if (size > 0) {
            result = load_object(passport, i, (sipcheck_text){out, size}, segment, reporter);
            out += size;
        }
    }
    return result == SIPCHECK_OK && out == passport->decoded ? SIPCHECK_END : result;
}

sipcheck_result sipcheck_passport_read(sipcheck_text text, passport_token *token,
                                       sipcheck_passport **passport, sipcheck_reporter *reporter) {
    *passport = NULL;
    if (!split_token(text, token)) {
        REPORT(reporter, RULE(PASSPORT_FORM), text, NULL,
               "the PASSporT is neither 'header.payload.signature' nor '..signature'");
        return SIPCHECK_MALFORMED;
    }
    if (text.size > SIPCHECK_PASSPORT_MAX_SIZE) {
        REPORT(reporter, RULE(PASSPORT_LIMIT), text, NULL,
               "the PASSporT is larger than the limit of 16 KiB, and was not checked");
        return SIPCHECK_OVER_LIMIT;
    }
    sipcheck_passport *made = calloc(1, sizeof *made + text.size);
    if (made == NULL) {
        REPORT(reporter, RULE(PASSPORT_LIMIT), text, NULL, "memory ran out for the PASSporT");
        return SIPCHECK_NO_MEMORY;
    }
    const sipcheck_result result = decode_segments(made, token, reporter);
    if (result == SIPCHECK_OK) {
        *passport = made;
    } else {
        sipcheck_passport_free(made);
    }
    return result;
}

sipcheck_result sipcheck_passport_new(sipcheck_passport **passport, sipcheck_text token) {
    return sipcheck_passport_read(token, &(passport_token){0}, passport, &(sipcheck_reporter){0});
}

sipcheck_text sipcheck_passport_get(const sipcheck_passport *passport,
                                    sipcheck_passport_field field, size_t index) {
    static const struct {
        size_t segment;
        const char *path[2];
    } places[] = {
        [SIPCHECK_PASSPORT_FIELD_HEADER] = {SEGMENT_HEADER, {NULL}},
        [SIPCHECK_PASSPORT_FIELD_CLAIMS] = {SEGMENT_CLAIMS, {NULL}},
        [SIPCHECK_PASSPORT_FIELD_ALG] = {SEGMENT_HEADER, {"alg"}},
        [SIPCHECK_PASSPORT_FIELD_PPT] = {SEGMENT_HEADER, {"ppt"}},
        [SIPCHECK_PASSPORT_FIELD_X5U] = {SEGMENT_HEADER, {"x5u"}},
        [SIPCHECK_PASSPORT_FIELD_ORIG_TN] = {SEGMENT_CLAIMS, {"orig", "tn"}},
        [SIPCHECK_PASSPORT_FIELD_ORIG_URI] = {SEGMENT_CLAIMS, {"orig", "uri"}},
        [SIPCHECK_PASSPORT_FIELD_DEST_TN] = {SEGMENT_CLAIMS, {"dest", "tn"}},
        [SIPCHECK_PASSPORT_FIELD_DEST_URI] = {SEGMENT_CLAIMS, {"dest", "uri"}},
        [SIPCHECK_PASSPORT_FIELD_ATTEST] = {SEGMENT_CLAIMS, {"attest"}},
        [SIPCHECK_PASSPORT_FIELD_ORIGID] = {SEGMENT_CLAIMS, {"origid"}},
    };
    if ((size_t)field >= COUNT_OF(places)) {
        return (sipcheck_text){0};
    }
    const placed_json object = passport->objects[places[field].segment];
    const json_t *value = object.value;
    for (size_t i = 0; i < 2 && places[field].path[i] != NULL; i++) {
        value = json_object_get(value, places[field].path[i]);
    }
    if (json_is_array(value) || index > 0) {
        return string_of(json_array_get(value, index));
    }
    return value == object.value ? object.text : string_of(value);
}

bool sipcheck_passport_issued_at(const sipcheck_passport *passport, int64_t *seconds) {
    const json_t *iat = json_object_get(passport->objects[SEGMENT_CLAIMS].value, "iat");
    *seconds = json_integer_value(iat);
    return json_is_integer(iat);
}
