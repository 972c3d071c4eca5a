/* The parts of a message that requirements speak of, and their conditions. */
#include "base/take.h"
#include "check/prose/prose.h"
#include "lex/params.h"

/* A flag has an empty value, at the end of its name. */
static sipcheck_text value_of(sipcheck_param param) {
    return param.value.data != NULL ? param.value : (sipcheck_text){text_end(param.name), 0};
}

static bool is_named(sipcheck_param param, param_reader *from, const char *name) {
    const bool may_be = param.name.size > 0 &&
                        (ascii_lower(param.name.data[0]) == name[0] || param.name.data[0] == '%');
    /* Only a URI has escapes. */
    return may_be && (from == sipcheck_next_param
                          ? is_word(param.name, sipcheck_text_of(name))
                          : sipcheck_compare_names(param.name, sipcheck_text_of(name)) == 0);
}

static sipcheck_text find_in(param_list *list, param_reader *next, const char *name) {
    for (size_t i = 0; i < COUNT_OF(list->items); i++) {
        if (i == list->count && (list->rest.size == 0 || !next(&list->rest, &list->items[i]))) {
            return (sipcheck_text){0};
        }
        list->count += i == list->count;
        if (is_named(list->items[i], next, name)) {
            return value_of(list->items[i]);
        }
    }
    sipcheck_param param;
    for (sipcheck_text rest = list->rest; next(&rest, &param);) {
        if (is_named(param, next, name)) {
            return value_of(param);
        }
    }
    return (sipcheck_text){0};
}

static sipcheck_text uri_param(placed_value *placed, const char *name) {
    return find_in(&placed->uri_params, sipcheck_uri_next_param, name);
}

/* RFC 3261 section 19.1.6: with user=phone, the user part is what follows "tel:". */
static sipcheck_text tel_param(placed_value *placed, const char *name) {
    const sipcheck_uri *uri = &placed->value.address.uri;
    if (uri->scheme == SIPCHECK_SCHEME_TEL) {
        return uri_param(placed, name);
    }
    const char *params = uri->user.size > 0 ? memchr(uri->user.data, ';', uri->user.size) : NULL;
    if (params == NULL || !is_word(uri_param(placed, "user"), LITERAL("phone"))) {
        return (sipcheck_text){0};
    }
    param_list list;
    list.count = 0;
    list.rest = text_between(params, text_end(uri->user));
    return find_in(&list, sipcheck_uri_next_param, name);
}

static sipcheck_text uri_part(placed_value *placed, const grammar_subject *subject) {
    const sipcheck_uri *uri = &placed->value.address.uri;
    sipcheck_text text = uri->text;
    switch (subject->kind) {
    case SUBJECT_URI:
        return text;
    case SUBJECT_URI_AFTER:
        return take_prefix(&text, sipcheck_text_of(subject->name)) ? text : (sipcheck_text){0};
    case SUBJECT_URI_SCHEME:
        return take_until(&text, ':');
    case SUBJECT_URI_USER:
        return uri->user;
    case SUBJECT_URI_PASSWORD:
        return uri->password;
    case SUBJECT_URI_PORT:
        return uri->port.text;
    case SUBJECT_URI_HEADERS:
        return uri->headers;
    case SUBJECT_URI_OPAQUE:
        return uri->opaque;
    case SUBJECT_URI_PARAM:
        return uri->scheme != SIPCHECK_SCHEME_TEL ? uri_param(placed, subject->name)
                                                  : (sipcheck_text){0};
    case SUBJECT_TEL_PARAM:
        return tel_param(placed, subject->name);
    default:
        return (sipcheck_text){0};
    }
}

sipcheck_text sipcheck_subject_text(placed_value *placed, const grammar_subject *subject) {
    const sipcheck_value *value = &placed->value;
    if (subject->kind == SUBJECT_MAIN) {
        return value->main;
    }
    if (subject->kind == SUBJECT_PARAM) {
        return find_in(&placed->params, sipcheck_next_param, subject->name);
    }
    return value->view == SIPCHECK_VIEW_ADDRESS && value->address.uri.text.data != NULL
               ? uri_part(placed, subject)
               : (sipcheck_text){0};
}

/* In any case, and whatever the quotes and white space. An absent text is an empty word, and ".*"
 * ends a prefix. */
static bool is_among(sipcheck_text text, const char *words) {
    for (;; words++) {
        const char *word = words;
        size_t at = 0;
        for (; at < text.size; at++) {
            if (*words != '\0' && ascii_lower(text.data[at]) == ascii_lower(*words)) {
                words++;
            } else if (text.data[at] != '"' && !ascii_is_space(text.data[at])) {
                break;
            }
        }
        const bool is_prefix = words > word && words[0] == '*' && words[-1] == '.';
        if (is_prefix || (at == text.size && (*words == '|' || *words == '\0'))) {
            return true;
        }
        words = strchr(words, '|');
        if (words == NULL) {
            return false;
        }
    }
}

/* Each word has three characters, with 'x' for any digit. */
static bool has_status(unsigned status, const char *words) {
    for (;; words += 4) {
        if (words[0] - '0' == (int)(status / 100) &&
            (words[1] == 'x' || words[1] - '0' == (int)(status / 10 % 10)) &&
            (words[2] == 'x' || words[2] - '0' == (int)(status % 10))) {
            return true;
        }
        if (words[3] == '\0') {
            return false;
        }
    }
}

/* A value that cannot be read might be any, so then neither the condition holds nor its opposite.
 */
static bool header_meets(const sipcheck_message *message, const grammar_subject *condition) {
    if (condition->words == NULL || !has_header(message, condition->header)) {
        return has_header(message, condition->header) != condition->is_negated;
    }
    sipcheck_cursor values = sipcheck_values(message, condition->header);
    sipcheck_value value;
    sipcheck_result result;
    while ((result = sipcheck_next_value(&values, &value)) == SIPCHECK_OK) {
        if (is_among(value.main, condition->words)) {
            return !condition->is_negated;
        }
    }
    return result == SIPCHECK_END && condition->is_negated;
}

bool sipcheck_lacks_value(const sipcheck_message *message, sipcheck_header_id id,
                          const char *words) {
    return header_meets(message,
                        &(grammar_subject){.header = id, .words = words, .is_negated = true});
}

bool sipcheck_message_meets(const sipcheck_message *message, const grammar_subject *conditions) {
    bool holds = true;
    for (const grammar_subject *next = conditions; holds && next->kind != SUBJECT_NONE; next++) {
        if (next->kind == SUBJECT_STATUS) {
            holds = has_status(message->status, next->words) != next->is_negated;
        } else if (next->kind == SUBJECT_BODY) {
            /* A body that was cut off may have been there. */
            holds = message->fault == SIPCHECK_FAULT_NONE &&
                    (message->body.size > 0) != next->is_negated;
        } else if (next->kind == SUBJECT_OTHER_HEADER) {
            holds = header_meets(message, next);
        }
    }
    return holds;
}

bool sipcheck_value_meets(placed_value *placed, const grammar_subject *conditions) {
    for (const grammar_subject *next = conditions; next->kind != SUBJECT_NONE; next++) {
        if (next->kind < SUBJECT_MAIN) {
            continue;
        }
        const sipcheck_text text = sipcheck_subject_text(placed, next);
        if ((next->words != NULL ? is_among(text, next->words) : text.data != NULL) ==
            next->is_negated) {
            return false;
        }
    }
    return true;
}

void sipcheck_name_subject(sipcheck_sentence *sentence, const grammar_subject *subject) {
    if (subject->name != NULL) {
        sipcheck_sentence_add(sentence, "the ");
        sipcheck_sentence_add(sentence, subject->name);
        sipcheck_sentence_add(sentence, " parameter");
    } else {
        sipcheck_sentence_add(sentence, subject->kind == SUBJECT_URI_PORT      ? "a port"
                                        : subject->kind == SUBJECT_URI_HEADERS ? "a '?' header"
                                                                               : "this part");
    }
}
