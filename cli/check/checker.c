#include "check/checker.h"

#include "base/view.h"
#include "check/results/secrets.h"
#include "check/rules/content.h"
#include "check/rules/cut.h"
#include "check/rules/profile.h"
#include "check/rules/rule_list.h"

#include <sipcheck/key.h>

#include <stdlib.h>

#define MAX_SENTENCE 512

static const skip_reason filtered = {"filtered", "no message passed the filters"};

static bool is_ignored(const check_settings *asked, const sipcheck_rule *rule) {
    for (size_t i = 0; i < asked->ignored_count; i++) {
        if (rule_matches(rule, asked->ignored[i])) {
            return true;
        }
    }
    return false;
}

static rule_count *count_of(checker *self, const sipcheck_rule *rule) {
    rule_count *row = tally_find_rule(&self->counts, rule);
    if (row == NULL) {
        row = tally_add_rule(&self->counts, rule);
        row->is_ignored = is_ignored(self->asked, rule);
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
    if (sentence == NULL || about->shows_secrets) {
        return sentence;
    }
    *(char *)mempcpy(copy, sentence, strnlen(sentence, MAX_SENTENCE - 1)) = '\0';
    if (about->found != NULL) {
        secrets_mask_sentence(about->found->bytes, subject_bytes(about).data, offset, copy);
    } else {
        secrets_mask_text(copy);
    }
    return copy;
}

/* Notes on the input stay, since they tell what could not be checked. */
static bool is_below_least_impact(const checker *self, const subject *about, rule_impact level) {
    const rule_impact least = self->asked->least_impact;
    return level != IMPACT_NONE ? level < least : least > IMPACT_COSMETIC && about->found != NULL;
}

static sender_count *sender_of(checker *self, subject *about) {
    if (about != &self->about) {
        return tally_sender(&self->counts, about);
    }
    if (self->sender == NULL) {
        self->sender = tally_sender(&self->counts, about);
    }
    return self->sender;
}

/* Finds where the fault began, and counts the finding for the sender there. `first` may be NULL. */
static void trace_fault(checker *self, subject *about, const sipcheck_finding *finding,
                        original *first, finding_standing *standing) {
    const sipcheck_severity severity = finding->rule->severity;
    original found = first != NULL ? *first : (original){0};
    if (found.number != 0 && found.number != about->number) {
        standing->copied_from = found.number;
    } else {
        found.number = about->number;
        found.fault_key = fault_key_of(about, finding);
        found.sender = severity != SIPCHECK_SEVERITY_NOTE ? sender_of(self, about) : NULL;
    }
    if (first != NULL) {
        *first = found;
    }
    standing->fault_key = found.fault_key;
    if (found.sender != NULL) {
        found.sender->findings[severity]++;
    }
}

static void take(checker *self, subject *about, const sipcheck_finding *finding,
                 finding_standing *standing) {
    const report_format *format = self->asked->format;
    rule_count *row = count_of(self, finding->rule);
    standing->impact = row->is_ignored ? IMPACT_NONE : impact_of(finding->rule, finding->header);
    if (row->is_ignored || is_below_least_impact(self, about, standing->impact)) {
        self->counts.ignored++;
        return;
    }
    if (finding->rule->severity == SIPCHECK_SEVERITY_ERROR && !about->is_invalid) {
        about->is_invalid = true;
        self->counts.invalid +=
            about->number != 0 && (about->message != NULL || about->call != NULL);
    }
    trace_fault(self, about, finding,
                !standing->is_between_messages ? copies_find(&self->copies, about, finding) : NULL,
                standing);
    tally_finding(&self->counts, row, finding, standing);
    about->standing = standing;
    char text[MAX_SENTENCE];
    if (self->follower != NULL) {
        follower_count(self->follower, about, finding->rule, standing,
                       follower_would_blame(self->follower, standing)
                           ? masked_sentence(about, finding->offset, finding->text, text)
                           : NULL);
    }
    if (format->wants == NULL || format->wants(self->report, about, row)) {
        char fix[MAX_SENTENCE];
        sipcheck_finding shown = *finding;
        shown.text = masked_sentence(about, finding->offset, finding->text, text);
        shown.fix = masked_sentence(about, finding->offset, finding->fix, fix);
        prepare_report(self);
        format->finding(self->report, about, &shown, row);
    }
    about->standing = NULL;
}

static void take_finding(void *context, const sipcheck_finding *finding) {
    checker *self = context;
    take(self, &self->about, finding, &(finding_standing){0});
}

/* The tracker reports each cause once, so none of these is a copy. */
static void take_exchange(void *context, subject *about, const sipcheck_finding *finding,
                          finding_standing *standing) {
    checker *self = context;
    /* An ICMP error is no message, so it has not met the filters yet. */
    if (about->number != 0 || filter_passes(&self->asked->filter, about)) {
        take(self, about, finding, standing);
    }
}

static void take_call(void *context, const call_result *result) {
    checker *self = context;
    if (self->asked->format->call != NULL) {
        prepare_report(self);
        self->asked->format->call(self->report, result);
    }
}

/* What has no Call-ID belongs to the first share. `message` may be NULL. */
static bool is_in_share(checker *self, const sipcheck_message *message) {
    uint64_t key = 0;
    if (self->asked->share_count <= 1) {
        return true;
    }
    if (message != NULL) {
        sipcheck_key(message, SIPCHECK_KEY_CALL, 0, &key);
    }
    return key % self->asked->share_count == self->asked->share;
}

/* False if it does not pass the filters. */
static bool take_up(checker *self, const origin *where, const found_message *found,
                    const sipcheck_message *message) {
    const bool is_merged = where->file != 0 && self->merged_files != NULL;
    self->about = self->blank;
    self->about.file = is_merged ? self->merged_files[where->file - 1] : self->file;
    self->about.origin = where;
    self->about.number = found != NULL ? ++self->file_messages : 0;
    self->about.found = found;
    self->about.message = message;
    self->sender = NULL;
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
    if (self->asked->credentials != NULL) {
        credentials_check(self->asked->credentials, &self->about, take_finding, self);
    }
    if (self->asked->stir != NULL) {
        stir_check(self->asked->stir, &self->about, take_finding, self);
    }
}

/* The profile and the tracker learn from it all the same, such as who has registered. */
static void leave_out(checker *self, bool is_ours, bool passes_filters) {
    const found_message *found = self->about.found;
    const sipcheck_message *message = self->about.message;
    if (self->asked->rue != NULL) {
        profile_check(self->asked->rue, found, message, NULL, NULL);
    }
    if (self->follower != NULL && is_ours) {
        follower_feed(self->follower, &self->about, false);
    } else if (self->follower != NULL) {
        follower_pass_over(self->follower, &found->origin, message->is_request);
    }
    tally_skip(&self->counts, &filtered, is_ours);
    self->has_other_shares |= passes_filters;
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
    const bool passes_filters = take_up(self, &found->origin, found, message);
    const bool is_ours = is_in_share(self, message);
    if (!passes_filters || !is_ours) {
        leave_out(self, is_ours, passes_filters);
        return;
    }
    self->counts.messages++;
    if (self->asked->report_options.lists_messages && format->message != NULL) {
        prepare_report(self);
        format->message(self->report, &self->about);
    }
    check_message(self, found, message);
    if (self->follower != NULL) {
        follower_feed(self->follower, &self->about, true);
    }
    if (format->message_end != NULL) {
        format->message_end(self->report, &self->about);
    }
}

static void on_finding(sink *to, const origin *where, const sipcheck_finding *finding) {
    static const origin unknown = {0};
    checker *self = (checker *)to;
    if (is_in_share(self, NULL) && take_up(self, where != NULL ? where : &unknown, NULL, NULL)) {
        take_finding(self, finding);
    }
}

static void on_document(sink *to, const found_document *document) {
    checker *self = (checker *)to;
    const found_message found = {.origin = {.line = 1}, .bytes = document->bytes};
    take_up(self, &found.origin, &found, NULL);
    const bool is_ours = is_in_share(self, NULL);
    self->has_other_shares |= !is_ours;
    self->counts.documents += is_ours;
    if (is_ours && document->check != NULL) {
        document->check(document->asked, document->bytes, take_finding, self);
    }
    self->about = (subject){0};
}

static void on_skip(sink *to, const skip_reason *reason, uint64_t count) {
    checker *self = (checker *)to;
    if (is_in_share(self, NULL)) {
        tally_skip(&self->counts, reason, count);
    }
}

static bool on_bounce(sink *to, const origin *where, sipcheck_text quoted, const char *cause) {
    return follower_bounce(((checker *)to)->follower, where, quoted, cause);
}

static void on_gap(sink *to) {
    follower_gap(((checker *)to)->follower);
}

static bool checks_exchanges(const check_settings *asked) {
    const sipcheck_rule *rule = NULL;
    for (size_t i = 0; asked->ignored_count > 0 && (rule = sipcheck_rule_at(i)) != NULL; i++) {
        if (view_starts_with(view_of(rule->name), "exchange-") && !is_ignored(asked, rule)) {
            return true;
        }
    }
    return asked->ignored_count == 0;
}

static void start_following(checker *self) {
    const check_settings *asked = self->asked;
    const bool is_checking = !asked->is_one_sided && checks_exchanges(asked);
    if (!is_checking && !asked->report_options.lists_calls) {
        return;
    }
    const size_t max_memory = asked->input_options.max_memory;
    self->follower = follower_new(&(follower_options){
        .on_exchange = is_checking ? take_exchange : NULL,
        .on_call = take_call,
        .context = self,
        .counts = &self->counts,
        .max_memory = max_memory != 0 ? max_memory : SIPCHECK_TRACKER_DEFAULT_MAX_MEMORY,
        .is_endless = asked->input_options.interface != NULL,
        .tells_sound_calls = asked->report_options.lists_calls || asked->format->wants_sound_calls,
        .shows_secrets = asked->report_options.shows_secrets,
    });
    self->sink.on_bounce = on_bounce;
    self->sink.on_gap = on_gap;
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
    self->blank =
        (subject){.shows_secrets = asked->report_options.shows_secrets, .masked = &self->masked};
    start_following(self);
}

void checker_begin_input(checker *self, const char *name, char *const *merged_files, bool is_live) {
    self->file = self->blank.file = name;
    self->blank.input++;
    self->blank.is_live = is_live;
    self->merged_files = merged_files;
    self->file_messages = 0;
    self->counts.files++;
    if (self->follower != NULL) {
        follower_begin_input(self->follower, &self->blank, merged_files);
    }
}

void checker_end_input(checker *self, const char *failure) {
    const report_format *format = self->asked->format;
    if (self->follower != NULL) {
        follower_end_input(self->follower);
    }
    if (format->file_end != NULL) {
        format->file_end(self->report,
                         &(file_outcome){self->blank.file, self->file_messages, failure});
    }
}

void checker_pass_time(checker *self, int64_t seconds) {
    if (self->follower != NULL) {
        follower_pass_over(self->follower, &(origin){.seconds = seconds}, false);
    }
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
    const bool has_found =
        self->counts.messages + self->counts.documents > 0 || self->has_other_shares;
    return has_found ? EXIT_PASSED : EXIT_NO_SIP;
}

bool checker_finish(checker *self) {
    const exit_status status = checker_status(self);
    /* Each share reads every file, but their summaries are to add up. */
    if (!is_in_share(self, NULL)) {
        self->counts.files = self->counts.unreadable = 0;
    }
    tally_sort(&self->counts);
    const bool is_whole = self->asked->format->finish(self->report, &self->counts, status);
    follower_free(self->follower);
    free(self->copies.slots);
    tally_free(&self->counts);
    free(self->slots);
    free(self->masked.data);
    return is_whole;
}
