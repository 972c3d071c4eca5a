/* Edits of the parameters of a value or of a URI. */
#include "edit/changes.h"
#include "edit/vet.h"

/* Whose parameters are edited. */
typedef struct owner {
    sipcheck_text text, params;
    const char *params_end; /* Where a new one goes. */
    sipcheck_text separator;
    bool is_uri;
} owner;

static owner owner_of_value(const sipcheck_value *value) {
    const char *end = text_end(value->text);
    while (end > value->text.data && is_between_values(end[-1])) {
        end--;
    }
    return (owner){value->text, value->params, end,
                   value->view == SIPCHECK_VIEW_AUTH ? LITERAL(", ") : LITERAL(";"), false};
}

static owner owner_of_uri(const sipcheck_uri *uri) {
    const char *const end = uri->headers.data != NULL ? uri->headers.data - 1 : text_end(uri->text);
    return (owner){uri->text, uri->params, end, LITERAL(";"), true};
}

/* Takes parameters off `rest` up to one of that name, and returns its "name=value", or NO_TEXT. */
static sipcheck_text take_named(bool is_uri, sipcheck_text *rest, const char *name) {
    sipcheck_param param;
    if (is_uri) {
        if (!sipcheck_uri_find_param(&(sipcheck_uri){.params = *rest}, name, &param)) {
            return NO_TEXT;
        }
    } else {
        const sipcheck_text wanted = sipcheck_text_of(name);
        do {
            if (!sipcheck_next_param(rest, &param)) {
                return NO_TEXT;
            }
        } while (!sipcheck_text_equal_nocase(param.name, wanted));
    }
    const char *const end = text_end(param.value.data != NULL ? param.value : param.name);
    if (is_uri) {
        *rest = text_between(end, text_end(*rest));
    }
    return text_between(param.name.data, end);
}

/* With the white space around it. Empty for a first parameter that has none, as in credentials. */
static sipcheck_text separator_before(const owner *of, const char *param) {
    const char *const end = text_end(text_trim(text_between(of->text.data, param)));
    return end > of->text.data && end[-1] == of->separator.data[0]
               ? text_between(text_end(text_trim(text_between(of->text.data, end - 1))), param)
               : text_at(param);
}

static sipcheck_result remove_one(sipcheck_edits *edits, const owner *of, sipcheck_text param) {
    const sipcheck_text separator = separator_before(of, param.data);
    const bool is_gone = separator.size > 0 && sipcheck_changes_remove(edits, separator.data);
    return sipcheck_changes_add(edits, REPLACE_PARAM,
                                is_gone ? param : text_between(separator.data, text_end(param)),
                                NO_PIECES);
}

/* Where the first parameter has no separator before it, the one that takes its place must lose its
 * own. SIPCHECK_END if none is left to do so. */
static sipcheck_result keep_first_bare(sipcheck_edits *edits, const owner *of) {
    sipcheck_param param;
    sipcheck_text rest = of->params;
    if (!sipcheck_next_param(&rest, &param) || separator_before(of, param.name.data).size > 0) {
        return SIPCHECK_OK;
    }
    while (sipcheck_changes_remove(edits, param.name.data)) {
        if (!sipcheck_next_param(&rest, &param)) {
            return SIPCHECK_END;
        }
    }
    const sipcheck_text separator = separator_before(of, param.name.data);
    return separator.size == 0 || sipcheck_changes_remove(edits, separator.data)
               ? SIPCHECK_OK
               : sipcheck_changes_add(edits, REPLACE_PARAM, separator, NO_PIECES);
}

/* All of that name: the next hop might read any of them. SIPCHECK_END if there is none. */
static sipcheck_result remove_all(sipcheck_edits *edits, const owner *of, sipcheck_text rest,
                                  const char *name) {
    sipcheck_result result = SIPCHECK_END;
    sipcheck_text param;
    while ((param = take_named(of->is_uri, &rest, name)).data != NULL) {
        if ((result = remove_one(edits, of, param)) != SIPCHECK_OK) {
            break;
        }
    }
    return result;
}

static sipcheck_text equals_sign(sipcheck_text text) {
    return text.data != NULL ? LITERAL("=") : NO_TEXT;
}

static sipcheck_result append(sipcheck_edits *edits, const owner *of, const char *name,
                              sipcheck_text text) {
    const change_kind kind = of->is_uri ? ADD_URI_PARAM : ADD_PARAM;
    const char *const input = edits->internal.message->internal.input;
    for (size_t i = sipcheck_changes_find(edits, kind, of->params_end); i < edits->internal.count;
         i++) {
        const change *const earlier = &changes_of(edits)[i];
        if (earlier->kind != kind || input + earlier->begin != of->params_end) {
            break;
        }
        sipcheck_text appended = text_of_change(edits, earlier);
        if (take_named(of->is_uri, &appended, name).data != NULL) {
            return SIPCHECK_CONFLICT;
        }
    }
    return sipcheck_changes_add(
        edits, kind, text_at(of->params_end),
        PIECES(of->separator, sipcheck_text_of(name), equals_sign(text), text));
}

static sipcheck_result set(sipcheck_edits *edits, const owner *of, const char *name,
                           sipcheck_text text) {
    sipcheck_text rest = of->params;
    const sipcheck_text old = take_named(of->is_uri, &rest, name);
    if (old.data == NULL) {
        return append(edits, of, name, text);
    }
    const sipcheck_result result = sipcheck_changes_add(
        edits, REPLACE_PARAM, old, PIECES(sipcheck_text_of(name), equals_sign(text), text));
    const sipcheck_result others =
        result == SIPCHECK_OK ? remove_all(edits, of, rest, name) : result;
    return others == SIPCHECK_END ? SIPCHECK_OK : others;
}

sipcheck_result sipcheck_changes_set_param(sipcheck_edits *edits, const sipcheck_value *value,
                                           const char *name, sipcheck_text text) {
    const owner of = owner_of_value(value);
    return set(edits, &of, name, text);
}

/* Sets the parameter in a copy of its owner, and lexes that: it must read back as exactly the one
 * parameter, so that no text can bring a second one, or another value. */
static sipcheck_result try_out(const sipcheck_edits *edits, const owner *of, sipcheck_header_id id,
                               bool was_deviant, const char *name, sipcheck_text text) {
    const sipcheck_text name_text = sipcheck_text_of(name);
    if (!sipcheck_is_token(name_text) || !sipcheck_is_one_line(text)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    sipcheck_text rest = of->params;
    const sipcheck_text old = take_named(of->is_uri, &rest, name);
    const sipcheck_text target = old.data != NULL ? old : text_at(of->params_end);
    const sipcheck_text copy = sipcheck_changes_join(
        edits, PIECES(text_between(of->text.data, target.data),
                      old.data != NULL ? NO_TEXT : of->separator, name_text, equals_sign(text),
                      text, text_between(text_end(target), text_end(of->text))));
    if (copy.data == NULL) {
        return SIPCHECK_NO_SPACE;
    }
    sipcheck_value value;
    sipcheck_uri uri;
    if (of->is_uri ? sipcheck_uri_parse(copy, &uri) != SIPCHECK_OK
                   : sipcheck_count_values(id, copy, &value) != 1) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    rest = of->is_uri ? uri.params : value.params;
    const bool is_deviant = of->is_uri ? uri.is_deviant : value.is_deviant;
    const size_t size = name_text.size + equals_sign(text).size + text.size;
    return take_named(of->is_uri, &rest, name).size == size && (was_deviant || !is_deviant)
               ? SIPCHECK_OK
               : SIPCHECK_INVALID_ARGUMENT;
}

sipcheck_result sipcheck_edit_set_param(sipcheck_edits *edits, const sipcheck_value *value,
                                        const char *name, sipcheck_text text) {
    const sipcheck_message *const message = edits->internal.message;
    if (!sipcheck_vet_place(message, value)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_edits before = *edits;
    const owner of = owner_of_value(value);
    const sipcheck_result result =
        try_out(edits, &of, line_id(message, value->header_index), value->is_deviant, name, text);
    if (result != SIPCHECK_OK) {
        return result;
    }
    return sipcheck_changes_settle(edits, &before, set(edits, &of, name, text));
}

sipcheck_result sipcheck_edit_remove_param(sipcheck_edits *edits, const sipcheck_value *value,
                                           const char *name) {
    if (!sipcheck_vet_place(edits->internal.message, value)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_edits before = *edits;
    const owner of = owner_of_value(value);
    sipcheck_result result = remove_all(edits, &of, of.params, name);
    if (result == SIPCHECK_OK && (result = keep_first_bare(edits, &of)) == SIPCHECK_END) {
        sipcheck_changes_settle(edits, &before, result);
        return value->main.size == 0 ? sipcheck_edit_remove_value(edits, value)
                                     : SIPCHECK_INVALID_ARGUMENT;
    }
    return sipcheck_vet_and_settle(edits, &before, value, result);
}

static bool find_uri(const sipcheck_edits *edits, const sipcheck_value *value, sipcheck_uri *uri) {
    return sipcheck_changes_find_uri(edits->internal.message, value, uri) &&
           uri->scheme != SIPCHECK_SCHEME_OTHER;
}

sipcheck_result sipcheck_edit_set_uri_param(sipcheck_edits *edits, const sipcheck_value *value,
                                            const char *name, sipcheck_text text) {
    sipcheck_uri uri;
    if (!find_uri(edits, value, &uri)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_edits before = *edits;
    const owner of = owner_of_uri(&uri);
    sipcheck_result result = try_out(edits, &of, SIPCHECK_HEADER_OTHER, uri.is_deviant, name, text);
    if (result == SIPCHECK_OK && value != NULL) {
        result = sipcheck_changes_ensure_brackets(edits, value);
    }
    if (result == SIPCHECK_OK) {
        result = set(edits, &of, name, text);
    }
    return sipcheck_vet_and_settle(edits, &before, value, result);
}

sipcheck_result sipcheck_edit_remove_uri_param(sipcheck_edits *edits, const sipcheck_value *value,
                                               const char *name) {
    sipcheck_uri uri;
    if (!find_uri(edits, value, &uri)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_edits before = *edits;
    const owner of = owner_of_uri(&uri);
    const sipcheck_result result = remove_all(edits, &of, of.params, name);
    return sipcheck_vet_and_settle(edits, &before, value, result);
}
