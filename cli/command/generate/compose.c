#include "command/generate/compose.h"

#include "base/random.h"
#include "base/view.h"
#include "command/generate/hints.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    /* Of a method and status for a header, of a sentence in those, and of a whole message. */
    CONTEXT_TRIES = 1500,
    LINE_TRIES = 28,
    MESSAGE_TRIES = 200,
    UNAIMED_TRIES = 4,
    MAX_EXTRA_LINES = 8,
    MAX_COMPLETIONS = 5
};

static const start_rule *named(const char *name) {
    return abnf_find(sipcheck_text_of(name));
}

static const start_rule *rule_of(sipcheck_header_id id) {
    return named(sipcheck_header_describe(id)->name);
}

/* These follow from the rest of the message. */
static bool is_derived(const start_rule *from) {
    return from->header == SIPCHECK_HEADER_CSEQ || from->header == SIPCHECK_HEADER_CONTENT_LENGTH;
}

void composer_start(composer *self) {
    size_t count = 0;
    const start_rule *starts = abnf_starts(&count);
    for (const start_rule *from = starts; from < starts + count; from++) {
        if (from->header != 0 &&
            (!self->is_narrowed || sipcheck_header_set_has(&self->headers, from->header))) {
            self->roots[self->root_count++] = from;
            if (!is_derived(from)) {
                coverage_add_root(&self->used, from);
            }
        }
    }
    static const char *const entries[] = {"Request-Line", "Status-Line", "sdp-line"};
    for (size_t i = 0; i < COUNT_OF(entries) && !self->is_narrowed; i++) {
        coverage_add_root(&self->used, named(entries[i]));
    }
    self->message.pool = &self->pool;
}

static void append(draft *message, sipcheck_header_id id, stretch text) {
    draft_insert(message, message->count, (draft_line){id, text});
}

static void add_sdp(draft *message) {
    static const char *const lines[] = {"v=0",
                                        "o=- 1 1 IN IP4 192.0.2.1",
                                        "s=-",
                                        "c=IN IP4 192.0.2.1",
                                        "t=0 0",
                                        "m=audio 49170 RTP/AVP 0 96",
                                        "a=rtpmap:96 opus/48000/2"};
    append(message, SIPCHECK_HEADER_CONTENT_TYPE,
           draft_format(message, "Content-Type: application/sdp"));
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        append(message, SIPCHECK_HEADER_OTHER, draft_format(message, "%s", lines[i]));
    }
}

static unsigned choose_status(uint64_t *random, bool is_invite) {
    /* Those with headers of their own, and a few more. */
    static const unsigned statuses[] = {200, 200, 200, 200, 202, 302, 400, 401, 403, 404,
                                        405, 407, 415, 417, 420, 421, 422, 423, 424, 425,
                                        469, 470, 480, 486, 489, 494, 500, 503, 603};
    static const unsigned provisional[] = {100, 180, 183};
    return is_invite && random_one_in(random, 4)
               ? provisional[random_below(random, COUNT_OF(provisional))]
               : statuses[random_below(random, COUNT_OF(statuses))];
}

/* The serial number makes the messages distinct. */
static void begin_message(composer *self) {
    draft *message = &self->message;
    uint64_t *random = &self->random;
    sipcheck_text method = sipcheck_text_of(sipcheck_method_name(
        random_one_in(random, 4)
            ? SIPCHECK_METHOD_INVITE
            : (sipcheck_method)(1 + random_below(random, SIPCHECK_METHOD_UPDATE))));
    if (self->method_count > 0) {
        method = self->methods[random_below(random, self->method_count)];
    }
    const sipcheck_method known = sipcheck_method_lookup(method);
    const bool is_request = known == SIPCHECK_METHOD_ACK || !random_one_in(random, 3);
    const unsigned status = is_request ? 0 : choose_status(random, known == SIPCHECK_METHOD_INVITE);
    self->pool.size = self->choices.size = message->count = 0;
    message->start_line =
        is_request
            ? draft_format(message, "%.*s sip:%sexample.net SIP/2.0", SIPCHECK_PRINTF_ARGS(method),
                           known == SIPCHECK_METHOD_REGISTER ? "" : "b@")
            : draft_format(message, "SIP/2.0 %u %s", status, sipcheck_reason_phrase(status));
    const uint64_t unique = random_next(random);
    append(message, SIPCHECK_HEADER_VIA,
           draft_format(message, "Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK%" PRIx64, unique));
    append(message, SIPCHECK_HEADER_FROM, draft_format(message, "From: <sip:a@example.com>;tag=1"));
    const bool has_tag = !is_request || random_one_in(random, 3);
    append(message, SIPCHECK_HEADER_TO,
           draft_format(message, "To: <sip:b@example.net>%s", has_tag ? ";tag=2" : ""));
    append(message, SIPCHECK_HEADER_CALL_ID, draft_format(message, "Call-ID: %" PRIx64, unique));
    append(message, SIPCHECK_HEADER_CSEQ,
           draft_format(message, "CSeq: %" PRIu64 " %.*s", self->serial,
                        SIPCHECK_PRINTF_ARGS(method)));
    /* RSeq is valid only beside this. */
    if (status > 100 && status < 200 && random_one_in(random, 2)) {
        append(message, SIPCHECK_HEADER_REQUIRE, draft_format(message, "Require: 100rel"));
    }
    if (known == SIPCHECK_METHOD_INVITE && status < 300 && !random_one_in(random, 4)) {
        add_sdp(message);
    } else if (random_one_in(random, 4)) {
        append(message, SIPCHECK_HEADER_OTHER, draft_format(message, "text"));
    }
}

static void add_needed_params(composer *self, const value_hint *hint, size_t begin) {
    for (size_t i = 0; i < COUNT_OF(hint->needs) && hint->needs[i] != NULL; i++) {
        const sipcheck_text line = draft_text(&self->message, draft_since(&self->message, begin));
        const char *name = hint->needs[i] + strspn(hint->needs[i], ";, ");
        if (memmem(line.data, line.size, name, strcspn(name, "=")) == NULL) {
            bytes_add_string(&self->pool, hint->needs[i]);
        }
    }
}

static stretch add_sentence_line(composer *self, const start_rule *from, guide *way) {
    const size_t begin = self->pool.size;
    if (from->header != 0) {
        const bool is_compact = from->compact != NULL && random_one_in(&self->random, 3);
        bytes_add_string(&self->pool, is_compact ? from->compact : from->name);
        bytes_add_string(&self->pool, ": ");
    }
    add_guided_sentence(&self->pool, &from->body, &self->random, way);
    if (from->header != 0 && !random_one_in(&self->random, 4)) {
        add_needed_params(self, hint_for(from->header), begin);
    }
    return draft_since(&self->message, begin);
}

static stretch add_plain_line(composer *self, const start_rule *from) {
    const char *plain = hint_for(from->header)->plain;
    guide way;
    way.length = 0;
    return plain != NULL ? draft_format(&self->message, "%s: %s", from->name, plain)
                         : add_sentence_line(self, from, &way);
}

/* Adds the headers that validation misses. */
static judgement complete(composer *self, draft *message) {
    for (size_t added = 0;; added++) {
        draft_write(message, &self->text);
        const judgement found = judge(bytes_view(&self->text));
        if (found.count == 0 || !found.is_missing || added == MAX_COMPLETIONS) {
            return found;
        }
        append(message, found.header, add_plain_line(self, rule_of(found.header)));
    }
}

/* A sentence of the start line has a method or a status of its own, so only its other part is
 * taken. */
static void place_start_line(composer *self, draft *message, stretch sentence) {
    sipcheck_text old = draft_text(message, message->start_line);
    sipcheck_text new = draft_text(message, sentence);
    const bool is_response = view_starts_with(old, "SIP/");
    for (size_t words = is_response ? 2 : 1; words > 0; words--) {
        view_take_until(&old, ' ');
        view_take_until(&new, ' ');
    }
    byte_string line = {0};
    bytes_add(&line, draft_text(message, (stretch){message->start_line.begin,
                                                   message->start_line.end - old.size}));
    bytes_add(&line, new);
    const size_t begin = self->pool.size;
    bytes_add(&self->pool, bytes_view(&line));
    message->start_line = draft_since(message, begin);
    free(line.data);
}

static void place_line(composer *self, draft *message, const start_rule *from, stretch text) {
    const sipcheck_header_id id = (sipcheck_header_id)from->header;
    if (id == SIPCHECK_HEADER_OTHER && from != named("sdp-line")) {
        place_start_line(self, message, text);
        return;
    }
    size_t index = draft_find(message, id);
    if (id == SIPCHECK_HEADER_OTHER) {
        index += random_below(&self->random, message->count + 1 - index);
    }
    if (index < message->count && message->lines[index].header == id &&
        (id != SIPCHECK_HEADER_OTHER
             ? sipcheck_header_describe(id)->is_single || !random_one_in(&self->random, 4)
             : random_one_in(&self->random, 2))) {
        draft_remove(message, index);
    } else if (id != SIPCHECK_HEADER_OTHER) {
        index = random_below(&self->random, message->count + 1);
    }
    draft_insert(message, index, (draft_line){id, text});
}

/* Keeps a new line of `from` if the message is valid with it. */
static bool try_line(composer *self, const start_rule *from, size_t tries, bool may_be_plain) {
    guide way;
    for (; tries > 0; tries--) {
        draft changed = self->message;
        const bool is_plain = may_be_plain && tries == 1;
        way.choice_count = 0;
        /* Some alternatives are valid only in other headers, so the last tries are not aimed. */
        if (is_plain || tries <= UNAIMED_TRIES ||
            !coverage_aim(&self->used, from, &way, &self->random)) {
            way.length = 0;
        }
        place_line(self, &changed, from,
                   is_plain ? add_plain_line(self, from) : add_sentence_line(self, from, &way));
        const judgement found = complete(self, &changed);
        if (found.count == 0) {
            self->message = changed;
            bytes_add(&self->choices, (sipcheck_text){(const char *)way.choices,
                                                      way.choice_count * sizeof(void *)});
            return true;
        }
        if (view_starts_with(sipcheck_text_of(found.rule->name), "header-not-for-")) {
            return false;
        }
        coverage_miss(&self->used, &way);
    }
    return false;
}

static bool begin_with_subject(composer *self) {
    for (size_t tries = 0; tries < CONTEXT_TRIES; tries++) {
        begin_message(self);
        if (complete(self, &self->message).count == 0 &&
            (is_derived(self->subject) || try_line(self, self->subject, LINE_TRIES, tries > 20))) {
            return true;
        }
    }
    return false;
}

static void add_variety(composer *self) {
    for (size_t left = random_below(&self->random, MAX_EXTRA_LINES + 1); left > 0; left--) {
        const start_rule *other = self->roots[random_below(&self->random, self->root_count)];
        if (!is_derived(other)) {
            try_line(self, other, LINE_TRIES, false);
        }
    }
    const draft *message = &self->message;
    if (self->is_narrowed) {
        return;
    }
    if (random_one_in(&self->random, 2)) {
        const bool is_response = view_starts_with(draft_text(message, message->start_line), "SIP/");
        try_line(self, named(is_response ? "Status-Line" : "Request-Line"), LINE_TRIES, false);
    }
    const size_t body = draft_find(message, SIPCHECK_HEADER_OTHER);
    const size_t type = draft_find(message, SIPCHECK_HEADER_CONTENT_TYPE);
    const bool has_sdp = body < message->count && type < message->count &&
                         sipcheck_text_equal(draft_text(message, message->lines[type].text),
                                             sipcheck_text_of("Content-Type: application/sdp"));
    for (size_t left = has_sdp ? MAX_EXTRA_LINES : 0; left > 0; left--) {
        try_line(self, named("sdp-line"), 4 * LINE_TRIES, false);
    }
}

/* A header that cannot stand in the methods that were asked for leaves the rota. */
static bool compose(composer *self) {
    while (self->root_count > 0) {
        const size_t turn = self->turn++ % self->root_count;
        self->subject = self->roots[turn];
        if (begin_with_subject(self)) {
            add_variety(self);
            draft_write(&self->message, &self->text);
            return true;
        }
        self->roots[turn] = self->roots[--self->root_count];
    }
    return false;
}

static void count_as_used(composer *self) {
    coverage_take(&self->used, (const void *)self->choices.data,
                  self->choices.size / sizeof(void *));
    sipcheck_header_set_add(&self->seen, SIPCHECK_HEADER_CONTENT_LENGTH);
    for (size_t i = 0; i < self->message.count; i++) {
        sipcheck_header_set_add(&self->seen, self->message.lines[i].header);
    }
}

bool compose_valid(composer *self) {
    self->serial++;
    for (size_t tries = 0; tries < MESSAGE_TRIES && compose(self); tries++) {
        if (reads_back(bytes_view(&self->text))) {
            count_as_used(self);
            return true;
        }
        /* The same header tries again, for a while. */
        self->turn -= tries < MESSAGE_TRIES / 2;
    }
    return false;
}

/* As a rule a near miss of the subject, and else a line that is missing or stands twice. */
static void spoil(composer *self, draft *message) {
    const sipcheck_header_id id = (sipcheck_header_id)self->subject->header;
    const size_t own = draft_find(message, id);
    const size_t index = self->is_narrowed ? own : random_below(&self->random, message->count);
    const size_t kind = random_below(&self->random, 64);
    const size_t begin = self->pool.size;
    if (kind == 0 && index < message->count) {
        draft_insert(message, index, message->lines[index]);
    } else if (kind == 1 && !self->is_narrowed) {
        draft_remove(message, index);
    } else if (kind < 5 && !self->is_narrowed) {
        const bool is_response = view_starts_with(draft_text(message, message->start_line), "SIP/");
        add_near_miss(&self->pool, &named(is_response ? "Status-Line" : "Request-Line")->body,
                      &self->random);
        place_start_line(self, message, draft_since(message, begin));
    } else {
        add_line(&self->pool, self->subject, &self->random);
        if (own < message->count) {
            draft_remove(message, own);
        }
        draft_insert(message, smaller(own, message->count),
                     (draft_line){id, draft_since(message, begin)});
    }
}

bool compose_faulty(composer *self, judgement *fault) {
    self->serial++;
    for (size_t tries = 0; tries < MESSAGE_TRIES && compose(self); tries++) {
        for (size_t faults = 0; faults < MESSAGE_TRIES; faults++) {
            draft changed = self->message;
            spoil(self, &changed);
            draft_write(&changed, &self->text);
            *fault = judge(bytes_view(&self->text));
            if (fault->count == 1 && fault->rule->severity == SIPCHECK_SEVERITY_ERROR &&
                reads_back(bytes_view(&self->text))) {
                return true;
            }
        }
    }
    return false;
}

void composer_free(composer *self) {
    coverage_free(&self->used);
    free(self->pool.data);
    free(self->text.data);
    free(self->choices.data);
}
