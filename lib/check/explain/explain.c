#include "check/explain.h"

#include "base/ascii.h"
#include "check/rules.h"
#include "finding/sentence.h"

#include <string.h>

enum {
    MAX_LISTED = 8
};

static sipcheck_draft draft_for(lexed_text lexed, const sipcheck_rule *rule, sipcheck_text at) {
    return (sipcheck_draft){
        .rule = rule, .at = at, .header = lexed.header, .header_number = lexed.header_number};
}

/* "a, b or c", each once. */
static void list_expected(sipcheck_sentence *sentence, const lex_failure *failure) {
    sipcheck_text items[MAX_LISTED] = {{0}};
    size_t count = 0;
    for (size_t i = 0; i < failure->expected_count; i++) {
        for (const char *rest = failure->expected[i]; *rest != '\0' && count < MAX_LISTED;) {
            items[count] = (sipcheck_text){rest, strcspn(rest, "\n")};
            rest += items[count].size + (rest[items[count].size] != '\0');
            size_t first = 0;
            while (!sipcheck_text_equal(items[first], items[count])) {
                first++;
            }
            count += first == count;
        }
    }
    for (size_t i = 0; i < count; i++) {
        sipcheck_sentence_add(sentence, i == 0 ? "; expected " : i + 1 < count ? ", " : " or ");
        for (size_t byte = 0; byte < items[i].size; byte++) {
            sipcheck_sentence_add_byte(sentence, items[i].data[byte]);
        }
    }
}

static void name_place(sipcheck_sentence *sentence, trace_context context, lexed_text lexed) {
    if (context.name.data != NULL) {
        sipcheck_sentence_add(sentence, "the ");
        sipcheck_sentence_add_captured(sentence, context.name);
        sipcheck_sentence_add(sentence, " parameter");
    } else if (context.part != NULL) {
        sipcheck_sentence_add(sentence, context.part->words);
    } else {
        sipcheck_sentence_add(sentence, "the ");
        sipcheck_sentence_add(sentence, sipcheck_headers[lexed.header].info.name);
        sipcheck_sentence_add(sentence, " header");
    }
}

static void name_byte(sipcheck_sentence *sentence, char byte) {
    if (ascii_is_space(byte)) {
        sipcheck_sentence_add(sentence, "white space");
    } else if (byte > ' ' && byte <= '~') {
        const char quoted[] = {'\'', byte, '\'', '\0'};
        sipcheck_sentence_add(sentence, quoted);
    } else {
        sipcheck_sentence_add(sentence, "byte 0x");
        sipcheck_sentence_add_hex(sentence, byte);
    }
}

/* From `start` to the end of the word in which `at` stands. */
static sipcheck_text word_around(const char *start, const char *at, const char *end) {
    while (at < end && !ascii_is_space(*at) && (*at == '\0' || strchr(",;=<>]\"", *at) == NULL)) {
        at++;
    }
    return text_between(start, at);
}

static bool is_alphanumeric(char byte) {
    return ascii_is_digit(byte) || (ascii_lower(byte) >= 'a' && ascii_lower(byte) <= 'z');
}

/* The whole word, if the fault is at the start of one. */
static void name_found(sipcheck_sentence *sentence, sipcheck_text lexed, const char *at) {
    if (is_alphanumeric(*at) && (at == lexed.data || !is_alphanumeric(at[-1]))) {
        sipcheck_sentence_add(sentence, "'");
        sipcheck_sentence_add_captured(sentence, word_around(at, at, text_end(lexed)));
        sipcheck_sentence_add(sentence, "'");
    } else {
        name_byte(sentence, *at);
    }
}

static void word_failure(sipcheck_sentence *text, const lex_failure *failure, const char *place,
                         sipcheck_text lexed) {
    const char *end = text_end(lexed);
    const char *at = (const char *)failure->at;
    const char *start = (const char *)failure->start;
    if (failure->kind == FAILURE_RANGE) {
        sipcheck_sentence_add_captured(text, text_between(start, at));
        sipcheck_sentence_add(text, " is out of range for ");
        sipcheck_sentence_add(text, place);
        sipcheck_sentence_add(text, "; expected ");
        sipcheck_sentence_add_number(text, failure->min);
        sipcheck_sentence_add(text, " to ");
        sipcheck_sentence_add_number(text, failure->max);
        return;
    }
    if (failure->kind == FAILURE_INSIDE && failure->expected_count > 0) {
        sipcheck_sentence_add(text, "found '");
        sipcheck_sentence_add_captured(text, word_around(start, at, end));
        sipcheck_sentence_add(text, "' in ");
        sipcheck_sentence_add(text, place);
    } else if (at == end) {
        sipcheck_sentence_add(text, place);
        sipcheck_sentence_add(text, " ends too early");
    } else {
        sipcheck_sentence_add(text, "unexpected ");
        name_found(text, lexed, at);
        sipcheck_sentence_add(text, " in ");
        sipcheck_sentence_add(text, place);
    }
    list_expected(text, failure);
}

/* Gives the draft the slip's rule and place, and `wording` its sentences. */
static void take_slip(const fault_found *fault, sipcheck_draft *draft, grammar_site *wording) {
    sipcheck_text found;
    const grammar_slip *slip = sipcheck_find_slip(fault, &found);
    if (slip == NULL) {
        return;
    }
    if (slip->site != NULL) {
        draft->rule = slip->site->rule;
        draft->reference = slip->site->reference;
    }
    draft->at = found.data != NULL ? found : draft->at;
    wording->words = slip->words != NULL ? slip->words : wording->words;
    wording->fix = slip->fix;
}

static void explain_deviation(sipcheck_reporter *reporter, const lex_deviation *deviation,
                              lexed_text lexed) {
    grammar_site wording = *deviation->site;
    if (reporter->handler == NULL) {
        count_finding(reporter, wording.rule);
        return;
    }
    sipcheck_draft draft = draft_for(
        lexed, wording.rule, sipcheck_whole_character(deviation->text, text_end(lexed.text)));
    draft.reference = wording.reference;
    /* A line may have a deviation in each value, so a slip must not read on to its end. */
    const lexed_text alone = {draft.at, lexed.header, lexed.header_number};
    take_slip(&(fault_found){alone, draft.rule, draft.at.data, NULL, true}, &draft, &wording);
    const blanks filling = {.found = draft.at, .header = lexed.header};
    sipcheck_sentence text = {0};
    sipcheck_sentence fix = {0};
    draft.fix = sipcheck_fill_in(&fix, wording.fix, &filling);
    sipcheck_report(reporter, &draft, "%s", sipcheck_fill_in(&text, wording.words, &filling));
}

void sipcheck_explain_failure(sipcheck_reporter *reporter, const lex_trace *trace,
                              lexed_text lexed) {
    if (trace->refused != NULL) {
        explain_deviation(reporter, trace->refused, lexed);
        return;
    }
    if (trace->too_deep != NULL) {
        const sipcheck_draft draft =
            draft_for(lexed, &sipcheck_message_rules[RULE_NESTING_TOO_DEEP],
                      span(trace->too_deep, trace->too_deep + 1));
        sipcheck_report(reporter, &draft, "comments nest deeper than the limit of %u",
                        trace->max_depth);
        return;
    }
    lex_failure failure = trace->failure;
    if (failure.at == NULL) {
        failure.at = bytes_of(lexed.text.data);
        failure.first = failure.last = trace->context;
    }
    const char *end = text_end(lexed.text);
    const bool is_at_end = failure.at == bytes_of(end);
    const bool is_range = failure.kind == FAILURE_RANGE;
    /* A stray byte spoils what it cut short; what is missing is the fault of what needed it. */
    const trace_context context =
        failure.kind == FAILURE_EXPECTED && !is_at_end ? failure.first : failure.last;

    const grammar_header *header = &sipcheck_headers[lexed.header];
    sipcheck_draft draft = draft_for(lexed, is_range ? header->range_rule : header->syntax_rule,
                                     is_range ? span(failure.start, failure.at)
                                              : span(failure.at, failure.at + !is_at_end));
    if (context.part != NULL) {
        draft.rule = context.part->rule;
        draft.reference = context.part->reference;
    }
    if (reporter->handler == NULL) {
        count_finding(reporter, draft.rule);
        return;
    }
    draft.at = sipcheck_whole_character(draft.at, end);
    grammar_site wording = {.fix = context.part != NULL ? context.part->fix : NULL};
    take_slip(&(fault_found){lexed, draft.rule, draft.at.data, &failure, wording.fix != NULL},
              &draft, &wording);
    const blanks filling = {.found = draft.at, .header = lexed.header};
    sipcheck_sentence fix = {0};
    sipcheck_sentence text = {0};
    draft.fix = sipcheck_fill_in(&fix, wording.fix, &filling);
    if (sipcheck_fill_in(&text, wording.words, &filling) == NULL) {
        sipcheck_sentence place = {0};
        name_place(&place, context, lexed);
        word_failure(&text, &failure, place.bytes, lexed.text);
    }
    sipcheck_report(reporter, &draft, "%s", text.bytes);
}

void sipcheck_explain_deviations(sipcheck_reporter *reporter, const lex_trace *trace,
                                 lexed_text lexed) {
    if (trace->empty_element != NULL) {
        sipcheck_draft draft = draft_for(lexed, &sipcheck_message_rules[RULE_LIST_EMPTY_ELEMENT],
                                         span(trace->empty_element, trace->empty_element + 1));
        draft.fix = "remove the extra separator";
        sipcheck_report(reporter, &draft, "the list in %s has an empty element",
                        sipcheck_headers[lexed.header].info.name);
    }
    for (size_t i = 0; i < trace->deviation_count; i++) {
        explain_deviation(reporter, &trace->deviations[i], lexed);
    }
}

void sipcheck_explain_repeats(sipcheck_reporter *reporter, const lex_trace *trace,
                              lexed_text lexed) {
    const struct {
        sipcheck_text name;
        rule_id rule;
    } repeats[] = {{trace->repeated_uri_param, RULE_URI_PARAM_REPEATED},
                   {trace->repeated_param, RULE_PARAM_REPEATED}};
    for (size_t i = 0; i < COUNT_OF(repeats); i++) {
        if (repeats[i].name.data != NULL) {
            sipcheck_draft draft =
                draft_for(lexed, &sipcheck_message_rules[repeats[i].rule], repeats[i].name);
            draft.fix = "send it once";
            sipcheck_report(reporter, &draft, "the parameter '%.*s' is repeated",
                            SIPCHECK_PRINTF_ARGS(repeats[i].name));
        }
    }
}
