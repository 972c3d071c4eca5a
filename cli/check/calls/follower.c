#include "check/calls/follower.h"

#include "base/view.h"
#include "check/results/secrets.h"

#include <stdlib.h>
#include <unistd.h>

#define NANOSECONDS 1000000000
#define FILE_LINGER (7 * 24 * 3600)
#define MAX_CALL_TEXT 256

/* A mark's place holds the frame or the line, then the merged file, then these. */
#define POSITION_BITS 40
#define FILE_BITS 20
#define PLACE_IS_LINE (UINT64_C(1) << 61)
#define PLACE_IS_WANTED (UINT64_C(1) << 62)
#define PLACE_IS_INVALID (UINT64_C(1) << 63)

struct follower {
    follower_options options;
    sipcheck_tracker *tracker;
    subject blank;
    char *const *merged_files;
    bool is_fed;
    subject *current;      /* The message being fed, if it is wanted. */
    call_account pending;  /* Of the message being checked. */
    call_account *account; /* Where findings count now. */
    size_t sentence_room;  /* What the culprits' sentences may still take. */
    /* A request with no headers, which the tracker notes on its link and follows no further. */
    sipcheck_message bare_request;
    sipcheck_slot bare_slot;
};

static uint64_t pack_place(const origin *where) {
    const uint64_t position = where->frame != 0 ? where->frame : where->line;
    return position % (UINT64_C(1) << POSITION_BITS) | (uint64_t)where->file << POSITION_BITS |
           (where->frame == 0 ? PLACE_IS_LINE : 0);
}

static uint32_t file_of(uint64_t place) {
    return (uint32_t)((place >> POSITION_BITS) % (UINT64_C(1) << FILE_BITS));
}

static message_place unpack_place(const follower *self, uint64_t number, uint64_t place) {
    const uint64_t position = place % (UINT64_C(1) << POSITION_BITS);
    const bool is_line = (place & PLACE_IS_LINE) != 0;
    const bool is_merged = file_of(place) != 0 && self->merged_files != NULL;
    return (message_place){.file = is_merged ? self->merged_files[file_of(place) - 1]
                                             : self->blank.file,
                           .number = number,
                           .frame = is_line ? 0 : position,
                           .line = is_line ? position : 0};
}

/* A capture that was made from a log has zeros where the log had no address. */
static endpoint known_end(const endpoint *point) {
    static const endpoint unknown = {0};
    return memcmp(point->address, unknown.address, sizeof unknown.address) != 0 ? *point : unknown;
}

static sipcheck_sighting sighting_of(const origin *where) {
    sipcheck_sighting seen = SIPCHECK_SIGHTING_INIT;
    seen.mark.place = pack_place(where);
    if ((where->seconds != 0 || where->nanoseconds != 0) && where->seconds >= 0 &&
        where->seconds < INT64_MAX / NANOSECONDS - 5) {
        seen.mark.time = where->seconds * NANOSECONDS + where->nanoseconds;
    }
    seen.source = known_end(&where->src);
    seen.destination = known_end(&where->dst);
    seen.is_reliable = where->transport != NULL && strcmp(where->transport, "udp") != 0;
    return seen;
}

static origin time_of(const sipcheck_mark *mark) {
    return mark->time == SIPCHECK_NO_TIME
               ? (origin){0}
               : (origin){.seconds = mark->time / NANOSECONDS,
                          .nanoseconds = (uint32_t)(mark->time % NANOSECONDS)};
}

static sipcheck_text masked(const follower *self, sipcheck_text text, char copy[MAX_CALL_TEXT]) {
    if (text.size == 0 || self->options.shows_secrets) {
        return text;
    }
    text = view_first(text, MAX_CALL_TEXT);
    memcpy(copy, text.data, text.size);
    secrets_mask(text, copy);
    return (sipcheck_text){copy, text.size};
}

static void drop_sentence(follower *self, struct culprit *of) {
    if (of->sentence != NULL) {
        self->sentence_room += strlen(of->sentence);
        free(of->sentence);
        of->sentence = NULL;
    }
}

bool follower_would_blame(const follower *self, const finding_standing *standing) {
    const unsigned rank = culprit_rank(standing->impact, standing->is_between_messages);
    return rank >= culprit_rank(IMPACT_RISKY, true) && rank > self->account->culprit.rank &&
           standing->copied_from == 0;
}

void follower_count(follower *self, const subject *about, const sipcheck_rule *rule,
                    const finding_standing *standing, const char *sentence) {
    call_account *account = self->account;
    if (about->message == NULL && !standing->is_between_messages) {
        return;
    }
    account->errors += rule->severity == SIPCHECK_SEVERITY_ERROR;
    account->warnings += rule->severity == SIPCHECK_SEVERITY_WARNING;
    if (sentence == NULL) {
        return;
    }
    drop_sentence(self, &account->culprit);
    account->culprit =
        (struct culprit){.rule = rule,
                         .number = about->number,
                         .place = pack_place(about->origin),
                         .rank = culprit_rank(standing->impact, standing->is_between_messages)};
    if (strlen(sentence) <= self->sentence_room) {
        self->sentence_room -= strlen(sentence);
        account->culprit.sentence = view_copy(view_of(sentence));
    }
}

/* A finding that shows only after its message has gone by, or one on an ICMP error. */
static void tell_late(follower *self, const sipcheck_exchange *exchange,
                      finding_standing *standing) {
    const sipcheck_mark *mark = &exchange->mark;
    const message_place place = unpack_place(self, mark->number, mark->place);
    call_account *account = exchange->call->user;
    origin where = time_of(mark);
    where.frame = place.frame;
    where.line = place.line;
    where.file = file_of(mark->place);
    where.src = exchange->source;
    where.dst = exchange->destination;
    char call_id[MAX_CALL_TEXT];
    subject about = self->blank;
    about.file = place.file;
    about.origin = &where;
    about.number = mark->number;
    about.call = exchange->call;
    about.shown_call_id = masked(self, exchange->call->call_id, call_id);
    about.is_invalid = (mark->place & PLACE_IS_INVALID) != 0;
    /* An ICMP error is wanted with the message that it is about. */
    const sipcheck_mark *judged = mark->number != 0 ? mark : exchange->related;
    const bool is_wanted = judged != NULL && judged->number != 0
                               ? (judged->place & PLACE_IS_WANTED) != 0
                               : account->is_wanted;
    if (is_wanted) {
        self->account = account;
        self->options.on_exchange(self->options.context, &about, exchange->finding, standing);
        self->account = &self->pending;
    }
}

static void on_finding(void *context, const sipcheck_exchange *exchange) {
    follower *self = context;
    message_place related;
    finding_standing standing = {.is_between_messages = true,
                                 .related_header = exchange->related_header};
    if (exchange->related != NULL && exchange->related->number != 0) {
        related = unpack_place(self, exchange->related->number, exchange->related->place);
        standing.related = &related;
    }
    if (!exchange->is_current) {
        tell_late(self, exchange, &standing);
    } else if (self->current != NULL) {
        self->options.on_exchange(self->options.context, self->current, exchange->finding,
                                  &standing);
    }
}

static void tell_call(const follower *self, const sipcheck_call *call) {
    const call_account *account = call->user;
    const struct culprit *culprit = &account->culprit;
    call_result result = {
        .call = *call,
        .key = call_key_of(self->blank.input, call->call_id),
        .input = self->blank.input,
        .is_live = self->blank.is_live,
        .first = unpack_place(self, call->first.number, call->first.place),
        .start = time_of(&call->first),
        .errors = account->errors,
        .warnings = account->warnings,
        .culprit = culprit->rule,
        .culprit_sentence = culprit->sentence,
        .culprit_place = unpack_place(self, culprit->number, culprit->place),
        .has_failed = call->outcome == SIPCHECK_OUTCOME_REJECTED ||
                      call->outcome == SIPCHECK_OUTCOME_UNANSWERED ||
                      culprit->rank == culprit_rank(IMPACT_BREAKS, true),
    };
    sipcheck_text *const texts[] = {&result.call.call_id, &result.call.method, &result.call.from,
                                    &result.call.to,      &result.call.reason, &result.call.cause};
    char copies[COUNT_OF(texts)][MAX_CALL_TEXT];
    tally *counts = self->options.counts;
    counts->calls[call->outcome < OUTCOME_COUNT ? call->outcome : SIPCHECK_OUTCOME_UNKNOWN]++;
    counts->failed_calls += result.has_failed;
    if (!result.has_failed && !self->options.tells_sound_calls) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        *texts[i] = masked(self, *texts[i], copies[i]);
    }
    self->options.on_call(self->options.context, &result);
}

static void on_call(void *context, const sipcheck_call *call) {
    call_account *account = call->user;
    if (account->is_wanted) {
        tell_call(context, call);
    }
    drop_sentence(context, &account->culprit);
}

follower *follower_new(const follower_options *options) {
    follower *self = allocate(1, sizeof *self);
    self->options = *options;
    self->account = &self->pending;
    self->sentence_room = options->max_memory / 32;
    sipcheck_tracker_options asked = SIPCHECK_TRACKER_OPTIONS_INIT;
    asked.on_finding = options->on_exchange != NULL ? on_finding : NULL;
    asked.on_call = on_call;
    asked.context = self;
    /* The rest is for the sentences, and for what malloc adds to each block. */
    asked.max_memory = larger(options->max_memory / 4 * 3, 1);
    asked.user_size = sizeof(call_account);
    asked.linger = options->is_endless ? 0 : FILE_LINGER;
    if (getentropy(&asked.seed, sizeof asked.seed) != 0) {
        asked.seed = (uintptr_t)self;
    }
    sipcheck_tracker_new(&self->tracker, &asked, NULL);
    allocated(self->tracker);
    const sipcheck_text bare = view_of("OPTIONS sip:x SIP/2.0\r\n\r\n");
    sipcheck_parse(&self->bare_request, &self->bare_slot, 1, bare.data, bare.size, NULL);
    return self;
}

void follower_free(follower *self) {
    if (self != NULL) {
        sipcheck_tracker_free(self->tracker);
        free(self);
    }
}

void follower_begin_input(follower *self, const subject *blank, char *const *merged_files) {
    self->blank = *blank;
    self->merged_files = merged_files;
}

void follower_end_input(follower *self) {
    if (self->is_fed) {
        sipcheck_tracker_finish(self->tracker);
    }
    self->is_fed = false;
    self->options.counts->evicted = sipcheck_tracker_evictions(self->tracker);
}

static void settle_account(follower *self, call_account *of_call) {
    call_account *pending = &self->pending;
    if (of_call != NULL) {
        of_call->is_wanted = true;
        of_call->errors += pending->errors;
        of_call->warnings += pending->warnings;
        if (pending->culprit.rank > of_call->culprit.rank) {
            const struct culprit lesser = of_call->culprit;
            of_call->culprit = pending->culprit;
            pending->culprit = lesser;
        }
    }
    drop_sentence(self, &pending->culprit);
    *pending = (call_account){0};
}

void follower_feed(follower *self, subject *about, bool is_wanted) {
    const found_message *found = about->found;
    sipcheck_sighting seen = sighting_of(about->origin);
    seen.mark.number = about->number;
    seen.mark.place |=
        (is_wanted ? PLACE_IS_WANTED : 0) | (about->is_invalid ? PLACE_IS_INVALID : 0);
    seen.is_head_altered =
        found->is_head_edited || (found->is_cut && !view_contains(found->bytes, "\n\r\n"));
    /* The tracker reads a body line by line, so one that is only retyped still counts. */
    seen.is_body_altered = found->is_cut || found->body == BODY_EDITED;
    self->is_fed = true;
    self->current = is_wanted ? about : NULL;
    const sipcheck_call *call = NULL;
    const sipcheck_result result =
        sipcheck_tracker_feed(self->tracker, about->message, &seen, &call);
    self->current = NULL;
    about->call = call;
    if (is_wanted) {
        self->options.counts->unfollowed += result != SIPCHECK_OK;
        settle_account(self, call != NULL ? call->user : NULL);
    }
}

void follower_pass_over(follower *self, const origin *where, bool is_request) {
    const sipcheck_sighting seen = sighting_of(where);
    self->is_fed = true;
    /* NULL would count as a response, and so as proof that this direction is being captured. */
    sipcheck_tracker_feed(self->tracker, is_request ? &self->bare_request : NULL, &seen, NULL);
}

bool follower_bounce(follower *self, const origin *where, sipcheck_text quoted, const char *cause) {
    const sipcheck_sighting seen = sighting_of(where);
    self->is_fed = true;
    return sipcheck_tracker_bounce(self->tracker, quoted, &seen, cause);
}

void follower_gap(follower *self) {
    self->is_fed = true;
    sipcheck_tracker_gap(self->tracker);
}
