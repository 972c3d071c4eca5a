/* Edits of a URI and of a display name. */
#include "base/take.h"
#include "compose/uri.h"
#include "edit/changes.h"
#include "edit/vet.h"

#include <sipcheck/build.h>

bool sipcheck_changes_find_uri(const sipcheck_message *message, const sipcheck_value *value,
                               sipcheck_uri *uri) {
    if (value == NULL) {
        return sipcheck_request_uri(message, uri) == SIPCHECK_OK;
    }
    if (!sipcheck_vet_place(message, value) || value->view != SIPCHECK_VIEW_ADDRESS) {
        return false;
    }
    *uri = value->address.uri;
    return uri->text.data != NULL;
}

sipcheck_result sipcheck_changes_ensure_brackets(sipcheck_edits *edits,
                                                 const sipcheck_value *value) {
    const sipcheck_text uri = value->address.uri.text;
    const size_t next = sipcheck_changes_find(edits, ADD_OPENING_BRACKET, uri.data);
    const change *const earlier = &changes_of(edits)[next];
    if (uri.data != value->text.data ||
        (next < edits->internal.count && earlier->kind == ADD_OPENING_BRACKET &&
         target_of(edits, earlier).data == uri.data)) {
        return SIPCHECK_OK;
    }
    const sipcheck_result result =
        sipcheck_changes_add(edits, ADD_OPENING_BRACKET, text_at(uri.data), PIECES(LITERAL("<")));
    return result != SIPCHECK_OK
               ? result
               : sipcheck_changes_add(edits, ADD_CLOSING_BRACKET, text_at(text_end(uri)),
                                      PIECES(LITERAL(">")));
}

sipcheck_result sipcheck_edit_set_request_uri(sipcheck_edits *edits, sipcheck_text uri) {
    const sipcheck_text old = edits->internal.message->request_uri;
    sipcheck_uri parsed;
    if (old.size == 0 || !sipcheck_vet_uri(uri, &parsed) || parsed.headers.data != NULL) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    size_t size;
    const text_output to = sipcheck_changes_scratch(edits, &size);
    sipcheck_output_request_uri(&to, &parsed);
    return sipcheck_changes_add_joined(edits, REPLACE_URI, old, sipcheck_changes_keep(&to));
}

/* How much of a URI's text its parameters and headers are. */
static size_t tail_size(const sipcheck_uri *uri) {
    return uri->params.size + (uri->headers.data != NULL ? uri->headers.size + 1 : 0);
}

static sipcheck_result replace_uri(sipcheck_edits *edits, const sipcheck_value *value,
                                   const sipcheck_uri *old, const sipcheck_uri *uri) {
    size_t size;
    const text_output to = sipcheck_changes_scratch(edits, &size);
    sipcheck_result result = sipcheck_build_uri(uri, to.bytes, to.capacity, &size);
    sipcheck_uri read;
    if (result != SIPCHECK_OK) {
        return result;
    }
    if (!sipcheck_vet_uri(output_so_far(&to), &read) || (read.is_deviant && !old->is_deviant) ||
        (value == NULL && (read.headers.data != NULL || sipcheck_has_method_param(&read)))) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    /* A tail that stays is left to the edits of parameters, if their grammar stays too. */
    const bool keeps_tail =
        read.scheme != SIPCHECK_SCHEME_OTHER && old->scheme != SIPCHECK_SCHEME_OTHER &&
        (read.scheme == SIPCHECK_SCHEME_TEL) == (old->scheme == SIPCHECK_SCHEME_TEL) &&
        sipcheck_text_equal(read.params, old->params) &&
        sipcheck_text_equal(read.headers, old->headers);
    /* RFC 8217 section 3 */
    const bool needs_brackets = memchr(to.bytes, ',', size) != NULL ||
                                memchr(to.bytes, ';', size) != NULL ||
                                memchr(to.bytes, '?', size) != NULL;
    const size_t kept = keeps_tail ? tail_size(old) : 0;
    size -= kept;
    result = sipcheck_changes_add_joined(edits, keeps_tail ? REPLACE_URI_HEAD : REPLACE_URI,
                                         (sipcheck_text){old->text.data, old->text.size - kept},
                                         sipcheck_changes_keep(&to));
    return result == SIPCHECK_OK && value != NULL && needs_brackets
               ? sipcheck_changes_ensure_brackets(edits, value)
               : result;
}

sipcheck_result sipcheck_edit_set_uri(sipcheck_edits *edits, const sipcheck_value *value,
                                      const sipcheck_uri *uri) {
    sipcheck_uri old;
    if (!sipcheck_changes_find_uri(edits->internal.message, value, &old)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_edits before = *edits;
    return sipcheck_vet_and_settle(edits, &before, value, replace_uri(edits, value, &old, uri));
}

static sipcheck_result replace_name(sipcheck_edits *edits, const sipcheck_value *value,
                                    sipcheck_text name) {
    const char *const uri = value->address.uri.text.data;
    size_t size;
    const text_output to = sipcheck_changes_scratch(edits, &size);
    if (name.data != NULL && !sipcheck_output_quoted(&to, name)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    output_text(&to, name.data != NULL ? LITERAL(" ") : LITERAL(""));
    return sipcheck_changes_add_joined(
        edits, SET_NAME, text_between(value->text.data, uri == value->text.data ? uri : uri - 1),
        sipcheck_changes_keep(&to));
}

sipcheck_result sipcheck_edit_set_display_name(sipcheck_edits *edits, const sipcheck_value *value,
                                               sipcheck_text name) {
    sipcheck_uri uri;
    if (!sipcheck_changes_find_uri(edits->internal.message, value, &uri)) {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    const sipcheck_edits before = *edits;
    sipcheck_result result = replace_name(edits, value, name);
    if (result == SIPCHECK_OK && name.data != NULL) {
        result = sipcheck_changes_ensure_brackets(edits, value);
    }
    return sipcheck_vet_and_settle(edits, &before, value, result);
}
