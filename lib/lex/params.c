/* Cuts parameter lists apart. The lexers have already checked them. */
#include "lex/params.h"

#include "base/ascii.h"

#include <string.h>

static sipcheck_param split_at_equals(sipcheck_text text) {
    const char *equals = memchr(text.data, '=', text.size);
    if (equals == NULL) {
        return (sipcheck_param){.name = text};
    }
    return (sipcheck_param){text_trim(text_between(text.data, equals)),
                            text_trim(text_between(equals + 1, text_end(text)))};
}

/* The separator is ';', or ',' in credentials. Neither counts inside "..." or <...>. */
static const char *param_end(const char *p, const char *end) {
    for (char closer = '\0'; p < end; p++) {
        if (closer == '"' && *p == '\\' && p + 1 < end) {
            p++;
        } else if (closer != '\0') {
            closer = (char)(*p == closer ? '\0' : closer);
        } else if (*p == '"' || *p == '<') {
            closer = *p == '<' ? '>' : '"';
        } else if (*p == ';' || *p == ',') {
            break;
        }
    }
    return p;
}

bool sipcheck_next_param(sipcheck_text *rest, sipcheck_param *param) {
    while (rest->size > 0) {
        const char *end = text_end(*rest);
        const char *stop = param_end(rest->data, end);
        const sipcheck_text text = text_trim(text_between(rest->data, stop));
        *rest = text_between(stop < end ? stop + 1 : end, end);
        if (text.size > 0) {
            *param = split_at_equals(text);
            return true;
        }
    }
    return false;
}

static bool next_item(sipcheck_text *rest, char separator, sipcheck_param *item) {
    while (rest->size > 0) {
        const char *end = text_end(*rest);
        const char *stop = memchr(rest->data, separator, rest->size);
        const sipcheck_text text = text_between(rest->data, stop != NULL ? stop : end);
        *rest = text_between(stop != NULL ? stop + 1 : end, end);
        if (text.size > 0) {
            *item = split_at_equals(text);
            return true;
        }
    }
    return false;
}

bool sipcheck_uri_next_param(sipcheck_text *rest, sipcheck_param *param) {
    return next_item(rest, ';', param);
}

bool sipcheck_uri_next_header(sipcheck_text *rest, sipcheck_param *header) {
    return next_item(rest, '&', header);
}

bool sipcheck_find_param(const sipcheck_value *value, const char *name, sipcheck_param *param) {
    const sipcheck_text wanted = sipcheck_text_of(name);
    sipcheck_param found;
    for (sipcheck_text rest = value->params; sipcheck_next_param(&rest, &found);) {
        if (sipcheck_text_equal_nocase(found.name, wanted)) {
            if (param != NULL) {
                *param = found;
            }
            return true;
        }
    }
    return false;
}

param_repeat sipcheck_find_repeat(sipcheck_text params, param_reader *next) {
    sipcheck_text names[SIPCHECK_MAX_COMPARED_PARAMS];
    sipcheck_param param;
    for (size_t count = 0; next(&params, &param); count++) {
        if (count == COUNT_OF(names)) {
            return (param_repeat){.is_sure_none = false};
        }
        for (size_t i = 0; i < count; i++) {
            if (names[i].size == param.name.size &&
                sipcheck_text_equal_nocase(names[i], param.name)) {
                return (param_repeat){.name = param.name};
            }
        }
        names[count] = param.name;
    }
    return (param_repeat){.is_sure_none = true};
}
