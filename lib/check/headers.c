/* Every header line against its own rule: by the fast lexers, and if they refuse, with care. */
#include "base/ascii.h"
#include "check/check.h"
#include "check/explain.h"
#include "index/names.h"
#include "lex/read.h"

static const uint8_t kept_for[SIPCHECK_HEADER_ID_COUNT] = {
    [SIPCHECK_HEADER_VIA] = KEPT_VIA,
    [SIPCHECK_HEADER_FROM] = KEPT_FROM,
    [SIPCHECK_HEADER_TO] = KEPT_TO,
    [SIPCHECK_HEADER_CSEQ] = KEPT_CSEQ,
};

static void report_not_a_header(check *c, size_t index) {
    const sipcheck_text line = slot_value(c->message, index);
    if (c->message->fault == SIPCHECK_FAULT_LEADING_FOLD && index == 0) {
        return;
    }
    size_t size = 0;
    while (size < line.size && is_header_name_byte((uint8_t)line.data[size])) {
        size++;
    }
    const sipcheck_draft draft = {
        .rule = sipcheck_sites[SITE_HEADER_NAME].rule,
        .at = {line.data + size, size < line.size},
        .header_number = index + 1,
        .fix = "write 'Name: value', or indent the line if it continues the header above"};
    sipcheck_report(&c->reporter, &draft, "the line '%.*s' is no header; expected a name and ':'",
                    SIPCHECK_PRINTF_ARGS(line));
}

static void report_repeated(check *c, size_t index) {
    sipcheck_header header;
    sipcheck_header_at(c->message, index, &header);
    if (header.id == SIPCHECK_HEADER_CONTENT_LENGTH &&
        c->message->fault == SIPCHECK_FAULT_LENGTH_CONFLICT) {
        return;
    }
    sipcheck_draft draft = sipcheck_draft_in(c, RULE_HEADER_REPEATED, header.id, header.name);
    draft.header_number = index + 1;
    draft.fix = "send it once";
    sipcheck_report(&c->reporter, &draft, "%s is repeated, but a message may have only one",
                    sipcheck_headers[header.id].info.name);
}

static void check_carefully(check *c, size_t index, sipcheck_header_id id, kept_value keep) {
    const lexed_text lexed = {slot_value(c->message, index), id, index + 1};
    value_place place = {bytes_of(lexed.text.data), bytes_of(text_end(lexed.text)), id};
    if (lexed.text.size == 0 && sipcheck_headers[id].may_be_empty) {
        return;
    }
    do {
        lex_trace trace;
        trace_init(&trace, c->message->internal.max_nesting);
        sipcheck_value *value = &c->kept[keep];
        const sipcheck_result result = sipcheck_read_value_carefully(&place, value, &trace);
        if (result != SIPCHECK_OK && result != SIPCHECK_END) {
            sipcheck_explain_failure(&c->reporter, &trace, lexed);
            return;
        }
        const size_t before = c->reporter.errors;
        sipcheck_explain_deviations(&c->reporter, &trace, lexed);
        c->readable_errors += c->reporter.errors - before;
        sipcheck_explain_repeats(&c->reporter, &trace, lexed);
        if (value->view == SIPCHECK_VIEW_AUTH) {
            sipcheck_check_digest(c, value, index);
        }
        c->has_contact_star |= value->view == SIPCHECK_VIEW_ADDRESS && value->address.is_star;
        c->is_kept |= 1U << keep;
        keep = KEPT_NONE;
    } while (place.p < place.end);
}

/* The fast lexers only store, so what the rules will look for must be cleared first. */
static inline void clear_for_rules(sipcheck_value *value, sipcheck_view view) {
    if (view == SIPCHECK_VIEW_AUTH) {
        value->auth = (sipcheck_auth){0};
    }
    value->via.branch = value->address.tag = value->address.uri.params = (sipcheck_text){0};
    value->address.is_star = false;
}

static inline bool is_usual(check *c, lexer *lx, const lexer_set *lexers, size_t index,
                            sipcheck_header_id id, kept_value keep) {
    const sipcheck_text text = slot_value(c->message, index);
    const uint8_t *p = bytes_of(text.data);
    const uint8_t *end = p + text.size;
    if (id == SIPCHECK_HEADER_OTHER) {
        return lexers->entries[SIPCHECK_ENTRY_HEADER_VALUE](lx, p, end) == end;
    }
    const sipcheck_view view = sipcheck_headers[id].view;
    const header_lexers *header = &lexers->headers[id];
    for (lx->value = &c->kept[keep];; lx->value = &c->kept[KEPT_NONE]) {
        clear_for_rules(lx->value, view);
        lexer_restart(lx);
        lx->suspect_names = 0;
        p = header->value(lx, p, end);
        if (p == NULL || (lx->suspect_names != 0 && !sipcheck_names_differ(lx, id, p))) {
            return false;
        }
        c->has_contact_star |= (id == SIPCHECK_HEADER_CONTACT) & lx->value->address.is_star;
        if (p == end) {
            break;
        }
        p = header->separator != NULL ? header->separator(lx, p, end) : NULL;
        if (p == NULL || p == end) {
            return false;
        }
    }
    c->is_kept |= 1U << keep;
    if (view == SIPCHECK_VIEW_AUTH) {
        lx->value->text = text;
        sipcheck_check_digest(c, lx->value, index);
    }
    return true;
}

void sipcheck_check_headers(check *c) {
    const sipcheck_message *message = c->message;
    const lexer_set *lexers = &kernel_for(message->internal.input_size)->lexers;
    const unsigned place = 1U << (message->is_request ? (unsigned)message->method : IN_RESPONSE);
    lexer lx;
    lexer_init(&lx, bytes_of(text_end(whole_input(message))), NULL);
    for (size_t index = 0; index < message->header_count; index++) {
        const uint32_t slot_id = message->internal.slots[index].internal.id;
        const sipcheck_header_id id = (sipcheck_header_id)slot_id;
        if (slot_id == SLOT_NOT_A_HEADER) {
            report_not_a_header(c, index);
            continue;
        }
        if (!is_wanted(c, id)) {
            continue;
        }
        const bool is_first = find_first(message, id) == index;
        if (!is_first & sipcheck_headers[id].info.is_single) {
            report_repeated(c, index);
        }
        if (is_first & ((sipcheck_out_of_place[id] & place) != 0)) {
            sipcheck_report_out_of_place(c, index);
        }
        const kept_value keep = is_first ? (kept_value)kept_for[id] : KEPT_NONE;
        if (!is_usual(c, &lx, lexers, index, id, keep)) {
            lx.uri = &lx.other_uri;
            check_carefully(c, index, id, keep);
        }
    }
}
