/* What a value means, where its view gives only the text. The lexers have checked that text. */
#include "base/take.h"
#include "fields/date.h"

#include <sipcheck/fields.h>

sipcheck_result sipcheck_param_number(const sipcheck_value *value, const char *name,
                                      uint64_t *number) {
    sipcheck_param param;
    if (!sipcheck_find_param(value, name, &param)) {
        return SIPCHECK_END;
    }
    const sipcheck_text digits = unwrapped(param.value, '"', '"');
    uint64_t read = 0;
    if (!read_decimal(digits, &read)) {
        return SIPCHECK_MALFORMED;
    }
    *number = read;
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_value_q(const sipcheck_value *value, unsigned *thousandths) {
    sipcheck_param q;
    if (!sipcheck_find_param(value, "q", &q)) {
        return SIPCHECK_END;
    }
    /* To most headers it is a generic parameter, so the lexers have not held it to its form. */
    const sipcheck_text text = q.value;
    bool is_sound = text.size > 0 && text.size <= strlen("0.000");
    unsigned read = 0;
    for (size_t i = 0; is_sound && i < strlen("0.000"); i++) {
        const char byte = (i < text.size ? text.data : "0.000")[i];
        is_sound = i == 1 ? byte == '.' : ascii_is_digit(byte);
        read = i == 1 ? read : read * 10 + (unsigned)(byte - '0');
    }
    if (!is_sound || read > 1000) {
        return SIPCHECK_MALFORMED;
    }
    *thousandths = read;
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_value_date(const sipcheck_value *value, int64_t *seconds) {
    return value->main.size > 0 && !value->is_deviant && sipcheck_read_date(value->text, seconds)
               ? SIPCHECK_OK
               : SIPCHECK_MALFORMED;
}

sipcheck_result sipcheck_value_warning(const sipcheck_value *value, sipcheck_warning *warning) {
    sipcheck_text rest = value->text;
    sipcheck_value read;
    if (sipcheck_next_value_as(&rest, SIPCHECK_HEADER_WARNING, &read) != SIPCHECK_OK) {
        return SIPCHECK_MALFORMED;
    }
    rest = text_between(text_end(read.number.text), text_end(read.text));
    const sipcheck_text agent = take_until(&rest, '"');
    *warning = (sipcheck_warning){read.number, text_trim(agent),
                                  text_between(text_end(agent), text_end(read.text))};
    return SIPCHECK_OK;
}

sipcheck_result sipcheck_authentication_info(const sipcheck_message *message, sipcheck_auth *info) {
    const struct {
        sipcheck_text name;
        sipcheck_text *member;
    } params[] = {
        {LITERAL("nextnonce"), &info->nonce}, {LITERAL("rspauth"), &info->response},
        {LITERAL("cnonce"), &info->cnonce},   {LITERAL("qop"), &info->qop},
        {LITERAL("nc"), &info->nc},
    };
    *info = (sipcheck_auth){0};
    sipcheck_cursor cursor = sipcheck_values(message, SIPCHECK_HEADER_AUTHENTICATION_INFO);
    sipcheck_result outcome = SIPCHECK_END;
    sipcheck_value value;
    for (sipcheck_result result; (result = sipcheck_next_value(&cursor, &value)) != SIPCHECK_END;) {
        sipcheck_param param;
        if (result != SIPCHECK_OK || !sipcheck_next_param(&value.text, &param)) {
            *info = (sipcheck_auth){0};
            return SIPCHECK_MALFORMED;
        }
        for (size_t i = 0; i < COUNT_OF(params); i++) {
            if (params[i].member->data == NULL && is_word(param.name, params[i].name)) {
                *params[i].member = param.value;
            }
        }
        outcome = SIPCHECK_OK;
    }
    return outcome;
}
