#include "check/results/tally.h"

#include "base/view.h"

#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define SENDER_SLOTS (2 * MAX_SENDERS)

rule_count *tally_find_rule(tally *counts, const sipcheck_rule *rule) {
    for (size_t i = 0; i < counts->rule_count; i++) {
        if (counts->rules[i].rule == rule) {
            return &counts->rules[i];
        }
    }
    return NULL;
}

rule_count *tally_add_rule(tally *counts, const sipcheck_rule *rule) {
    const size_t index = counts->rule_count++;
    counts->rules = reallocate(counts->rules, counts->rule_count * sizeof *counts->rules);
    counts->rules[index] = (rule_count){.rule = rule, .index = index};
    return &counts->rules[index];
}

static void count_again(fault *known, sipcheck_header_id header, bool is_copy) {
    known->copies += is_copy;
    known->repeats += !is_copy;
    bool is_news = header != known->header && header != SIPCHECK_HEADER_OTHER;
    for (size_t i = 0; i < known->other_header_count; i++) {
        is_news &= header != known->other_headers[i];
    }
    if (is_news && !is_copy && known->other_header_count < MAX_OTHER_HEADERS) {
        known->other_headers[known->other_header_count++] = header;
    }
}

void tally_finding(tally *counts, rule_count *row, const sipcheck_finding *finding,
                   finding_standing *standing) {
    struct impact_count *share = &row->by_impact[standing->impact];
    const bool is_copy = standing->copied_from != 0;
    counts->findings[row->rule->severity]++;
    row->count++;
    share->count++;
    share->copies += is_copy;
    for (size_t i = 0; i < share->fault_count; i++) {
        if (share->faults[i]->key == standing->fault_key) {
            count_again(share->faults[i], finding->header, is_copy);
            return;
        }
    }
    if (share->fault_count < SHOWN_PER_RULE) {
        fault *begun = allocate(1, sizeof *begun);
        *begun = (fault){.key = standing->fault_key, .header = finding->header};
        standing->begun = share->faults[share->fault_count++] = begun;
    }
}

static int compare_senders(const sender *a, const sender *b) {
    const int order = memcmp(&a->address, &b->address, sizeof a->address);
    return order != 0 ? order : memcmp(a->agent, b->agent, sizeof a->agent);
}

static bool is_sender(const sender *known, const endpoint *from, sipcheck_text agent) {
    return endpoint_same_host(&known->address, from) &&
           sipcheck_text_equal((sipcheck_text){known->agent, known->agent_size}, agent);
}

sender_count *tally_sender(tally *counts, subject *about) {
    if (counts->senders == NULL) {
        counts->senders = allocate(MAX_SENDERS, sizeof *counts->senders);
        counts->sender_slots = allocate(SENDER_SLOTS, sizeof *counts->sender_slots);
    }
    const endpoint *from = &about->origin->src;
    const sipcheck_text named = subject_agent(about);
    const sipcheck_text agent =
        named.data != NULL ? view_first(named, MAX_AGENT_SIZE) : view_of("");
    const uint64_t seed = XXH3_64bits(from->address, sizeof from->address);
    size_t slot = XXH3_64bits_withSeed(agent.data, agent.size, seed) % SENDER_SLOTS;
    for (; counts->sender_slots[slot] != 0; slot = (slot + 1) % SENDER_SLOTS) {
        sender_count *row = &counts->senders[counts->sender_slots[slot] - 1];
        if (is_sender(&row->sender, from, agent)) {
            return row;
        }
    }
    if (counts->sender_count == MAX_SENDERS) {
        return &counts->other_senders;
    }
    sender *added = &counts->senders[counts->sender_count].sender;
    *added = (sender){.address = *from, .agent_size = agent.size};
    added->address.port = 0;
    memcpy(added->agent, agent.data, agent.size);
    memcpy(added->shown_agent, agent.size > 0 ? subject_shown(about, agent).data : "", agent.size);
    counts->sender_slots[slot] = (uint16_t)++counts->sender_count;
    return &counts->senders[counts->sender_count - 1];
}

void tally_skip(tally *counts, const skip_reason *reason, uint64_t count) {
    if (count == 0) {
        return;
    }
    for (size_t i = 0; i < counts->skip_count; i++) {
        if (counts->skips[i].reason == reason) {
            counts->skips[i].count += count;
            return;
        }
    }
    counts->skips = reallocate(counts->skips, (counts->skip_count + 1) * sizeof *counts->skips);
    counts->skips[counts->skip_count++] = (skip_count){reason, count};
}

static int more_first(uint64_t a, uint64_t b) {
    return (a < b) - (a > b);
}

static int compare_rule_counts(const void *left, const void *right) {
    const rule_count *a = left;
    const rule_count *b = right;
    int order = more_first(a->rule->severity, b->rule->severity);
    order = order != 0 ? order : more_first(a->count, b->count);
    return order != 0 ? order : strcmp(a->rule->name, b->rule->name);
}

static int compare_sender_counts(const void *left, const void *right) {
    const sender_count *a = left;
    const sender_count *b = right;
    for (size_t severity = SEVERITY_COUNT; severity-- > 0;) {
        if (a->findings[severity] != b->findings[severity]) {
            return more_first(a->findings[severity], b->findings[severity]);
        }
    }
    return compare_senders(&a->sender, &b->sender);
}

static int compare_skip_counts(const void *left, const void *right) {
    return strcmp(((const skip_count *)left)->reason->name,
                  ((const skip_count *)right)->reason->name);
}

static void sort(void *rows, size_t count, size_t size,
                 int (*compare)(const void *, const void *)) {
    if (count > 1) {
        qsort(rows, count, size, compare);
    }
}

/* Two inputs may each have a reason of one name. */
static void merge_skips(tally *counts) {
    size_t kept = 0;
    for (size_t i = 0; i < counts->skip_count; i++) {
        if (kept > 0 && compare_skip_counts(&counts->skips[kept - 1], &counts->skips[i]) == 0) {
            counts->skips[kept - 1].count += counts->skips[i].count;
        } else {
            counts->skips[kept++] = counts->skips[i];
        }
    }
    counts->skip_count = kept;
}

static void drop_uncounted_rules(tally *counts) {
    size_t kept = 0;
    for (size_t i = 0; i < counts->rule_count; i++) {
        if (counts->rules[i].count > 0) {
            counts->rules[kept++] = counts->rules[i];
        }
    }
    counts->rule_count = kept;
}

void tally_sort(tally *counts) {
    drop_uncounted_rules(counts);
    sort(counts->rules, counts->rule_count, sizeof *counts->rules, compare_rule_counts);
    sort(counts->senders, counts->sender_count, sizeof *counts->senders, compare_sender_counts);
    sort(counts->skips, counts->skip_count, sizeof *counts->skips, compare_skip_counts);
    merge_skips(counts);
}

sender_count tally_senders_from(const tally *counts, size_t index) {
    sender_count sum = counts->other_senders;
    for (; index < counts->sender_count; index++) {
        for (size_t severity = 0; severity < SEVERITY_COUNT; severity++) {
            sum.findings[severity] += counts->senders[index].findings[severity];
        }
    }
    return sum;
}

void tally_free(tally *counts) {
    for (size_t i = 0; i < counts->rule_count; i++) {
        for (size_t level = 0; level < IMPACT_LEVELS; level++) {
            const struct impact_count *share = &counts->rules[i].by_impact[level];
            for (size_t j = 0; j < share->fault_count; j++) {
                free(share->faults[j]);
            }
        }
    }
    free(counts->rules);
    free(counts->senders);
    free(counts->sender_slots);
    free(counts->skips);
}
