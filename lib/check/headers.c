/* Every header line against its own rule: by the fast lexers, and if they refuse, with care. */
#include "base/ascii.h"
#include "check/check.h"
#include "check/explain.h"
#include "index/names.h"
#include "kernel/kernel.h"
#include "lex/read.h"

static void report_not_a_header(check *c, size_t index) {
    const sipcheck_text line = slot_value(c->message, index);
    if (c->message->fault == SIPCHECK_FAULT_LEADING_FOLD && index == 0) {
        return;
    }
    const size_t size = header_name_size(line);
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

/* No requirement speaks of an unknown header. */
static void doubt_line(check *c, sipcheck_header_id id) {
    if (id != SIPCHECK_HEADER_OTHER) {
        doubt_header(c, id);
    }
}

static sipcheck_result read_carefully(check *c, value_place *place, lexed_text lexed,
                                      sipcheck_value *value) {
    doubt_line(c, lexed.header);
    lex_trace trace;
    const bool is_at_start = place->p == bytes_of(lexed.text.data);
    trace_init(&trace, c->message->internal.max_nesting);
    const sipcheck_result result = sipcheck_read_value_carefully(place, value, &trace);
    if (result != SIPCHECK_OK && result != SIPCHECK_END) {
        sipcheck_explain_failure(&c->reporter, &trace, lexed);
        return result;
    }
    if (result == SIPCHECK_OK && is_at_start && place->p == place->end &&
        c->slow_line_count < COUNT_OF(c->slow_lines)) {
        value->header_index = lexed.header_number - 1;
        c->slow_lines[c->slow_line_count++] = *value;
    }
    const size_t before = c->reporter.errors;
    sipcheck_explain_deviations(&c->reporter, &trace, lexed);
    c->readable_errors += c->reporter.errors - before;
    sipcheck_explain_repeats(&c->reporter, &trace, lexed);
    return result;
}

static void check_values(check *c, size_t index, sipcheck_header_id id, kept_value keep) {
    const lexed_text lexed = {slot_value(c->message, index), id, index + 1};
    value_place place = {bytes_of(lexed.text.data), bytes_of(text_end(lexed.text)), id};
    const uint8_t *fault = bytes_of(c->message->internal.input) + c->message->fault_offset;
    /* A bare CR is reported once, as a fault of the framing. */
    if ((lexed.text.size == 0 && sipcheck_headers[id].may_be_empty) ||
        (c->message->fault == SIPCHECK_FAULT_BARE_CR && fault >= place.p && fault < place.end)) {
        doubt_line(c, id);
        return;
    }
    do {
        sipcheck_value *value = &c->kept.values[keep];
        if (!kernel_in_use()->read->value(c->message, &place, value) &&
            read_carefully(c, &place, lexed, value) != SIPCHECK_OK) {
            return;
        }
        /* Screening leaves Digest to this place as a matter of course, not out of doubt. */
        if (value->view != SIPCHECK_VIEW_AUTH || !sipcheck_check_digest(c, value, index) ||
            find_first(c->message, id) != index) {
            doubt_line(c, id);
        }
        if (UNLIKELY(value->params.size > 2 * (size_t)SIPCHECK_MAX_COMPARED_PARAMS)) {
            c->has_long_params = true;
        }
        c->has_contact_star |= value->view == SIPCHECK_VIEW_ADDRESS && value->address.is_star;
        c->kept.present |= 1U << keep;
        keep = KEPT_NONE;
    } while (place.p < place.end);
}

static unsigned place_of(const sipcheck_message *message) {
    /* With no branch, as a response has no method. */
    return 1U << ((unsigned)message->method + IN_RESPONSE * (unsigned)!message->is_request);
}

NOINLINE static void check_line(check *c, size_t index) {
    const uint32_t slot_id = c->message->internal.slots[index].internal.id;
    const sipcheck_header_id id = (sipcheck_header_id)slot_id;
    if (slot_id == SLOT_NOT_A_HEADER) {
        report_not_a_header(c, index);
        return;
    }
    if (!is_wanted(c, id)) {
        return;
    }
    const size_t refusing_errors = c->reporter.errors - c->readable_errors;
    const bool is_first = find_first(c->message, id) == index;
    if (!is_first && sipcheck_headers[id].info.is_single) {
        report_repeated(c, index);
    }
    if (is_first && (sipcheck_placement[id] & place_of(c->message)) != 0) {
        sipcheck_report_out_of_place(c, index);
    }
    check_values(c, index, id, is_first ? kept_for(id) : KEPT_NONE);
    /* A header that has got its identifier since the first release was admitted as an unknown one.
     */
    if (id > SIPCHECK_HEADER_RESPONSE_KEY && id < SIPCHECK_HEADER_ID_PRIVATE) {
        c->readable_errors = c->reporter.errors - refusing_errors;
    }
}

static uint64_t wanted_lines(const check *c, size_t count) {
    uint64_t lines = 0;
    for (size_t index = count; index-- > 0;) {
        const uint32_t id = c->message->internal.slots[index].internal.id;
        lines = lines * 2 + (id == SLOT_NOT_A_HEADER || is_wanted(c, (sipcheck_header_id)id));
    }
    return lines;
}

static uint64_t screen(check *c, uint64_t lines) {
    const sipcheck_message *message = c->message;
    if (LIKELY(message->fault == SIPCHECK_FAULT_NONE)) {
        /* The index has read it. */
        lines &= ~line_bit(message, SIPCHECK_HEADER_CONTENT_LENGTH);
    }
    sipcheck_value *values = c->kept.values;
    values[KEPT_VIA].via.branch = values[KEPT_FROM].address.tag = values[KEPT_TO].address.tag =
        (sipcheck_text){0};
    /* A header out of place is a warning, which only a handler would hear. */
    const unsigned place = c->reporter.handler != NULL ? place_of(message) : 0;
    const header_filter leave_open = {sipcheck_placement, place | HAS_MORE_RULES,
                                      c->wanted == NULL};
    return kernel_in_use()->read->screen(message, lines, leave_open, &c->kept);
}

/* Most lines are valid and need no more than the kernel's screening. The rest follow in order. */
void sipcheck_check_lines(check *c) {
    const sipcheck_message *message = c->message;
    const size_t whole =
        message->header_count - (UNLIKELY(is_head_oversized(message)) && message->header_count > 0);
    const size_t count = whole < SCREENED_LINES ? whole : SCREENED_LINES;
    const uint64_t lines = c->wanted != NULL ? wanted_lines(c, count) : (UINT64_C(1) << count) - 1;
    const uint64_t open = screen(c, lines);
    if (UNLIKELY((open & START_LINE_BIT) != 0)) {
        doubt_header(c, SIPCHECK_HEADER_OTHER);
        sipcheck_check_start_line(c);
    }
    for (uint64_t rest = open & ~START_LINE_BIT; rest != 0; rest &= rest - 1) {
        check_line(c, (size_t)__builtin_ctzll(rest));
    }
    for (size_t index = count; index < whole; index++) {
        check_line(c, index);
    }
}
