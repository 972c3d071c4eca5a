#include "check/checker.h"

#include "check/results/secrets.h"
#include "check/rules/content.h"
#include "check/rules/cut.h"
#include "check/rules/profile.h"
#include "check/rules/rule_list.h"

#include <stdlib.h>

#define MAX_SENTENCE 512

static const skip_reason filtered = {"filtered", "no message passed the filters"};

static rule_count *count_of(checker *self, const sipcheck_rule *rule) {
    rule_count *row = tally_find_rule(&self->counts, rule);
    if (row == NULL) {
        row = tally_add_rule(&self->counts, rule);
        for (size_t i = 0; i < self->asked->ignored_count; i++) {
            row->is_ignored |= rule_matches(rule, self->asked->ignored[i]);
        }
    }
    return row;
}

static void prepare_report(checker *self) {
    if (self->before_report != NULL) {
        self->before_report(self);
    }
}

static const char *masked_sentence(subject *about, size_t offset, const char *sentence,
                                   char copy[MAX_SENTENCE]) {
    if (sentence == NULL || about->found == NULL || about->shows_secrets) {
        return sentence;
    }
    *(char *)mempcpy(copy, sentence, strnlen(sentence, MAX_SENTENCE - 1)) = '\0';
    secrets_mask_sentence(about->found->bytes, subject_bytes(about).data, offset, copy);
    return copy;
}

static void take_finding(void *context, const sipcheck_finding *finding) {
    checker *self = context;
    const report_format *format = self->asked->format;
    const sipcheck_severity severity = finding->rule->severity;
    rule_count *row = count_of(self, finding->rule);
    if (row->is_ignored) {
        self->counts.ignored++;
        return;
    }
    row->count++;
    self->counts.findings[severity]++;
    self->is_invalid |= severity == SIPCHECK_SEVERITY_ERROR;
    if (severity != SIPCHECK_SEVERITY_NOTE) {
        if (self->sender == NULL) {
            self->sender = tally_sender(&self->counts, &self->about);
        }
        self->sender->findings[severity]++;
    }
    if (format->wants == NULL || format->wants(self->report, row)) {
        char text[MAX_SENTENCE];
        char fix[MAX_SENTENCE];
        sipcheck_finding shown = *finding;
        shown.text = masked_sentence(&self->about, finding->offset, finding->text, text);
        shown.fix = masked_sentence(&self->about, finding->offset, finding->fix, fix);
        prepare_report(self);
        format->finding(self->report, &self->about, &shown, row);
    }
}

/* False if it does not pass the filters. */
static bool take_up(checker *self, const origin *where, const found_message *found,
                    const sipcheck_message *message) {
    self->about = (subject){.file = self->file,
                            .origin = where,
                            .number = found != NULL ? ++self->file_messages : 0,
                            .found = found,
                            .message = message,
                            .shows_secrets = self->asked->report_options.shows_secrets,
                            .masked = &self->masked};
    self->sender = NULL;
    self->is_invalid = false;
    return self->asked->filter.count == 0 || filter_passes(&self->asked->filter, &self->about);
}

static void check_message(checker *self, const found_message *found,
                          const sipcheck_message *message) {
    for (size_t i = 0; i < found->finding_count; i++) {
        take_finding(self, &found->findings[i]);
    }
    if (found->is_cut) {
        cut_validate(found, message, take_finding, self);
    } else {
        sipcheck_validate(message, take_finding, self);
    }
    content_check(found, message, take_finding, self);
    if (self->asked->rue != NULL) {
        profile_check(self->asked->rue, found, message, take_finding, self);
    }
}

static void on_message(sink *to, const found_message *found) {
    checker *self = (checker *)to;
    const report_format *format = self->asked->format;
    sipcheck_message parsed;
    const sipcheck_message *message = found->indexed;
    if (message == NULL) {
        self->parsing.framing = found->framing;
        sipcheck_parse(&parsed, self->slots, input_max_headers(&self->asked->input_options),
                       found->bytes.data, found->bytes.size, &self->parsing);
        message = &parsed;
    }
    /* A file's findings do not depend on the files before it. */
    if (self->asked->rue != NULL && self->file_messages == 0) {
        sipcheck_rue_reset(self->asked->rue);
    }
    if (!take_up(self, &found->origin, found, message)) {
        /* The profile learns from it all the same, such as who has registered. */
        if (self->asked->rue != NULL) {
            profile_check(self->asked->rue, found, message, NULL, NULL);
        }
        tally_skip(&self->counts, &filtered, 1);
        return;
    }
    self->counts.messages++;
    if (self->asked->report_options.lists_messages && format->message != NULL) {
        prepare_report(self);
        format->message(self->report, &self->about);
    }
    check_message(self, found, message);
    self->counts.invalid += self->is_invalid;
    if (format->message_end != NULL) {
        format->message_end(self->report, &self->about);
    }
}

static void on_finding(sink *to, const origin *where, const sipcheck_finding *finding) {
    static const origin unknown = {0};
    checker *self = (checker *)to;
    if (take_up(self, where != NULL ? where : &unknown, NULL, NULL)) {
        take_finding(self, finding);
    }
}

static void on_document(sink *to, const found_document *document) {
    checker *self = (checker *)to;
    const found_message found = {.origin = {.line = 1}, .bytes = document->bytes};
    take_up(self, &found.origin, &found, NULL);
    self->counts.documents++;
    if (document->check != NULL) {
        document->check(document->asked, document->bytes, take_finding, self);
    }
    self->about = (subject){0};
}

static void on_skip(sink *to, const skip_reason *reason, uint64_t count) {
    tally_skip(&((checker *)to)->counts, reason, count);
}

void checker_start(checker *self, const check_settings *asked) {
    *self = (checker){
        .sink = {.on_message = on_message,
                 .on_finding = on_finding,
                 .on_skip = on_skip,
                 .on_document = on_document},
        .asked = asked,
        .report = asked->format->start(&asked->report_options),
        .parsing = SIPCHECK_OPTIONS_INIT,
        .slots = allocate(input_max_headers(&asked->input_options), sizeof(sipcheck_slot)),
    };
    self->parsing.max_size = asked->input_options.max_size;
}

exit_status checker_status(const checker *self) {
    if (self->counts.unreadable > 0) {
        return EXIT_TROUBLE;
    }
    for (unsigned severity = self->asked->report_options.fail_on; severity < SEVERITY_COUNT;
         severity++) {
        if (self->counts.findings[severity] > 0) {
            return EXIT_FINDINGS;
        }
    }
    return self->counts.messages + self->counts.documents > 0 ? EXIT_PASSED : EXIT_NO_SIP;
}

bool checker_finish(checker *self) {
    tally_sort(&self->counts);
    const bool is_whole =
        self->asked->format->finish(self->report, &self->counts, checker_status(self));
    tally_free(&self->counts);
    free(self->slots);
    free(self->masked.data);
    return is_whole;
}
