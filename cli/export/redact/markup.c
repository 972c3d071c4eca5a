#include "export/redact/documents.h"
#include "export/redact/values.h"

#include <stdlib.h>

static bool is_xml_name_byte(char byte) {
    return is_alphanumeric(byte) || is_one_of(byte, "-_.:");
}

/* Takes up to `end`, which stays in `rest`. */
static span take_until(span *rest, const char *end) {
    return span_take(rest, view_find(span_view(*rest), end));
}

static void redact_xml_content(stand_ins *book, span text, privacy level) {
    while (text.size > 0) {
        redact_value(book, take_until(&text, "&#"), level);
        if (span_take(&text, 2).size > 0) {
            /* A character reference becomes one to a fixed letter. */
            const span code = span_take_while(&text, is_alphanumeric);
            memset(code.data, '0', code.size);
            memset(code.data + code.size - smaller(code.size, 2), '8', smaller(code.size, 2));
        }
    }
}

static void redact_xml_attribute(stand_ins *book, sipcheck_text name, span value) {
    if (view_starts_with(name, "xmlns") || is_listed(name, "srsName uom ")) {
        const sipcheck_text space = span_view(value);
        const bool is_public = view_starts_with(space, "urn:") ||
                               view_starts_with(space, "http://www.w3.org/") ||
                               view_starts_with(space, "http://www.opengis.net/");
        redact_words(book, value, is_public ? KEEP_TECHNICAL : KEEP_VOCABULARY);
    } else if (is_listed(name, "digits ")) {
        /* RFC 4730: the keys that were pressed. */
        blank_text(value);
    } else {
        redact_xml_content(book, value, parameter_privacy(name));
    }
}

/* From after the '<' to after the '>'. */
static void take_xml_tag(stand_ins *book, span *rest) {
    sipcheck_text name = {rest->data, 0};
    for (bool is_element = true; rest->size > 0 && rest->data[0] != '>';) {
        const char quote[] = {rest->data[0], '\0'};
        if (is_xml_name_byte(quote[0])) {
            const span word = span_take_while(rest, is_xml_name_byte);
            const sipcheck_text after =
                view_from(span_view(*rest), view_span(span_view(*rest), is_space));
            name = span_view(word);
            if (!is_element && !view_starts_with(after, "=")) {
                redact_words(book, word, KEEP_VOCABULARY);
            } else if (is_digit(word.data[0]) || view_contains(name, ".")) {
                redact_value(book, word, KEEP_VOCABULARY);
            }
            /* As in <sip:alice@host>, which is no tag. */
            if (view_starts_with(after, "@")) {
                redact_value(book, (span){word.data, word.size + take_until(rest, ">").size},
                             KEEP_NO_NAME);
            }
            is_element = false;
        } else if (quote[0] == '"' || quote[0] == '\'') {
            span_take(rest, 1);
            redact_xml_attribute(book, name, take_until(rest, quote));
            span_take(rest, 1);
        } else {
            redact_words(book, span_take(rest, 1), KEEP_VOCABULARY);
        }
    }
    span_take(rest, 1);
}

void redact_xml(stand_ins *book, span xml) {
    while (xml.size > 0) {
        redact_xml_content(book, take_until(&xml, "<"), KEEP_VOCABULARY);
        span_take(&xml, 1);
        if (view_starts_with(span_view(xml), "!--")) {
            span_take(&xml, strlen("!--"));
            blank_text(take_until(&xml, "-->"));
        } else if (view_starts_with(span_view(xml), "![")) {
            span_take(&xml, view_starts_with(span_view(xml), "![CDATA[") ? strlen("![CDATA[") : 2);
            blank_text(take_until(&xml, "]]>"));
        } else {
            take_xml_tag(book, &xml);
        }
    }
}

static void redact_json_string(stand_ins *book, span text, privacy level) {
    while (text.size > 0) {
        redact_value(book, take_until(&text, "\\"), level);
        const span escape = span_take(&text, view_starts_with(span_view(text), "\\u") ? 6 : 2);
        if (escape.size > 2) {
            memcpy(escape.data + 2, "00c1", escape.size - 2);
        }
        /* The rest of a URL whose slashes are escaped. */
        level = view_starts_with(span_view(escape), "\\/") ? KEEP_NOTHING : level;
    }
}

void redact_json(stand_ins *book, span json) {
    bool is_time = false;
    while (json.size > 0) {
        redact_words(book, take_until(&json, "\""), is_time ? KEEP_NUMBERS : KEEP_VOCABULARY);
        const size_t close = line_closing_quote(&(secret_line){.text = span_view(json)}, 0);
        const span string = span_from(span_first(span_take(&json, close + 1), close), 1);
        is_time = is_listed(span_view(string), "iat ");
        redact_json_string(book, string, KEEP_VOCABULARY);
    }
}

static const char base64url[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

static bool is_base64_byte(char byte) {
    return is_alphanumeric(byte) || is_one_of(byte, "-_+/");
}

static unsigned base64_value(char byte) {
    return byte == '+' ? 62U : byte == '/' ? 63U : (unsigned)(strchr(base64url, byte) - base64url);
}

static void redact_encoded_json(stand_ins *book, span encoded) {
    span json = {allocate(encoded.size + 2, 1), 0};
    unsigned bits = 0;
    unsigned count = 0;
    for (size_t i = 0; i < encoded.size; i++) {
        bits = (bits << 6 | base64_value(encoded.data[i])) & 0xFFFF;
        if ((count += 6) >= 8) {
            count -= 8;
            json.data[json.size++] = (char)(bits >> count);
        }
    }
    if (view_starts_with(view_from(span_view(json), view_span(span_view(json), is_space)), "{")) {
        redact_json(book, json);
    } else {
        memset(json.data, 0, json.size);
    }
    for (size_t i = 0; i < encoded.size; i++) {
        const uint8_t *pair = (const uint8_t *)json.data + 6 * i / 8;
        encoded.data[i] = base64url[(pair[0] << 8 | pair[1]) >> (10 - 6 * i % 8) & 0x3F];
    }
    free(json.data);
}

void redact_passport(stand_ins *book, span token) {
    for (size_t dots = 0; token.size > 0;) {
        const span part = span_take_while(&token, is_base64_byte);
        if (dots < 2) {
            redact_encoded_json(book, part);
        } else {
            memset(part.data, 'A', part.size);
        }
        const span separator = span_take(&token, 1);
        dots += view_starts_with(span_view(separator), ".");
        redact_words(book, separator, KEEP_NOTHING);
    }
}
