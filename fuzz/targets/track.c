/* Input: messages with the field separator between them. Each starts with two bytes: one for its
 * ends and what is done with it, and one for the time that has passed. */
#include "fuzz/oracles/message.h"
#include "fuzz/target.h"

#include <sipcheck/track.h>

#include <string.h>

enum {
    SLOTS = 64
};

typedef struct run {
    uint64_t calls; /* The sum of their hashes, as they may end in any order. */
    sipcheck_text current;
    uint64_t fed, followed, summarised;
} run;

static void require_printable(const char *text) {
    for (; *text != '\0'; text++) {
        REQUIRE(*text >= ' ' && *text <= '~', "a sentence has the byte %d", *text);
    }
}

static void on_finding(void *context, const sipcheck_exchange *exchange) {
    const run *r = context;
    const sipcheck_finding *finding = exchange->finding;
    REQUIRE(strncmp(finding->rule->name, "exchange-", strlen("exchange-")) == 0, "another's rule");
    require_printable(finding->text);
    REQUIRE(exchange->mark.number - 1 < r->fed, "a finding is on no message");
    REQUIRE(exchange->related == NULL || exchange->related->number - 1 < r->fed,
            "%s names no message", finding->rule->name);
    REQUIRE(!exchange->is_current || (finding->offset <= r->current.size &&
                                      finding->size <= r->current.size - finding->offset),
            "%s lies outside its message", finding->rule->name);
}

static void on_call(void *context, const sipcheck_call *call) {
    run *r = context;
    const sipcheck_text texts[] = {call->call_id, call->method, call->from,
                                   call->to,      call->reason, call->cause};
    uint64_t hash = (uint64_t)call->outcome << 16 | call->status;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        REQUIRE(texts[i].size <= 256, "a text of %zu bytes", texts[i].size);
        hash = (hash ^ (texts[i].size > 0 ? hash_of(texts[i]) : 0)) * UINT64_C(0x9E3779B97F4A7C15);
    }
    REQUIRE(*(const uint64_t *)call->user == call->messages, "the call's own data is lost");
    r->summarised += call->messages;
    r->calls += hash ^ hash >> 32;
}

static sipcheck_endpoint end_numbered(unsigned number) {
    static const sipcheck_endpoint ends[] = {{{0}, 0, 0},
                                             {{192, 0, 2, 1}, 5060, 4},
                                             {{192, 0, 2, 2}, 5060, 4},
                                             {{198, 51, 100, 1}, 5060, 4}};
    return ends[number % COUNT_OF(ends)];
}

static int64_t later(int64_t time, uint8_t step) {
    static const int64_t jumps[] = {SIPCHECK_NO_TIME, INT64_MAX, INT64_MIN + 1, 0};
    if (step >= 256 - COUNT_OF(jumps)) {
        return jumps[255 - step];
    }
    const int64_t milliseconds = (int64_t)(step % 16) << step / 16 * 2;
    return (int64_t)((uint64_t)time + (uint64_t)milliseconds * 1000000);
}

static void feed(run *r, sipcheck_tracker *tracker, sipcheck_text field, int64_t *time) {
    const uint8_t how = take_byte(&field);
    sipcheck_sighting where = SIPCHECK_SIGHTING_INIT;
    *time = later(*time, take_byte(&field));
    where.mark = (sipcheck_mark){++r->fed, 0, *time};
    where.source = end_numbered(how);
    where.destination = end_numbered(how >> 2U);
    where.is_reliable = (how & 0x10) != 0;
    where.is_head_altered = how >> 5 == 5;
    where.is_body_altered = how >> 5 == 6;
    char *copy = exact_copy(field);
    r->current = (sipcheck_text){copy, field.size};
    if (how >> 5 == 7) {
        sipcheck_tracker_bounce(tracker, r->current, &where, "an error");
    } else {
        sipcheck_message message;
        sipcheck_slot slots[SLOTS];
        const sipcheck_call *call = NULL;
        sipcheck_parse(&message, slots, SLOTS, copy, field.size, NULL);
        sipcheck_tracker_feed(tracker, &message, &where, &call);
        if (call != NULL) {
            ++*(uint64_t *)call->user;
            r->followed++;
        }
    }
    free(copy);
}

static void follow(record *to, sipcheck_text input, bool checks, size_t limit,
                   memory_meter *meter) {
    run r = {0};
    sipcheck_tracker_options options = SIPCHECK_TRACKER_OPTIONS_INIT;
    options.on_finding = checks ? on_finding : NULL;
    options.on_call = on_call;
    options.context = &r;
    options.max_memory = limit;
    options.user_size = sizeof(uint64_t);
    const sipcheck_allocator allocator = metered_allocator(meter);
    sipcheck_tracker *tracker = NULL;
    if (sipcheck_tracker_new(&tracker, &options, &allocator) != SIPCHECK_OK) {
        return;
    }
    const size_t fixed = meter->in_use;
    for (int64_t time = 0; input.size > 0;) {
        feed(&r, tracker, view_take_until(&input, FIELD_SEPARATOR), &time);
    }
    sipcheck_tracker_finish(tracker);
    sipcheck_tracker_free(tracker);
    record_number(to, "the calls", r.calls);
    REQUIRE(r.followed == r.summarised, "a message is in no call's summary");
    REQUIRE(limit == 0 || meter->peak - fixed <= limit, "%zu bytes pass the limit", meter->peak);
    REQUIRE(meter->in_use == 0, "%zu bytes were not freed", meter->in_use);
}

void fuzz_target(sipcheck_text input) {
    record checked = {0};
    record unchecked = {0};
    record starved = {0};
    memory_meter meter = {0};
    follow(&checked, input, true, 0, &meter);
    follow(&unchecked, input, false, 0, &(memory_meter){0});
    require_same(&checked, &unchecked, "the calls without the checks");
    follow(&starved, input, true, 0,
           &(memory_meter){.failing_call = 1 + hash_of(input) % meter.calls});
    follow(&starved, input, true, 1 + hash_of(input) % 8000, &(memory_meter){0});
    record_free(&checked);
    record_free(&starved);
}
