#include "agreement.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const FACT_NAMES[FACT_COUNT] = {
    [FACT_CALL_ID] = "Call-ID",         [FACT_CSEQ_NUMBER] = "CSeq number",
    [FACT_CSEQ_METHOD] = "CSeq method", [FACT_BRANCH] = "branch",
    [FACT_FROM_TAG] = "From tag",
};

/* Messages that one parser refused or read differently, and the first of them. */
typedef struct tally {
    size_t count;
    size_t first;
    fact difference;
} tally;

typedef struct record {
    tally refused, differs;
} record;

static void note(tally *seen, size_t message, fact difference) {
    if (seen->count++ == 0) {
        seen->first = message;
        seen->difference = difference;
    }
}

/* FACT_COUNT if there is none. */
static fact first_difference(const facts *a, const facts *b) {
    fact which = 0;
    while (which < FACT_COUNT && strcmp(a->text[which], b->text[which]) == 0) {
        which++;
    }
    return which;
}

static bool all_agree(const workload *load, size_t message, const parser *const *parsers,
                      size_t count, record *records) {
    facts ours = {0};
    const bool have_ours = route_parser.parse(load->messages[message], &ours);
    size_t refusing = 0, agreeing = 0, differing = 0;
    fact difference = FACT_COUNT;
    for (size_t i = 0; i < count; i++) {
        facts theirs = {0};
        if (!parsers[i]->parse(load->messages[message], &theirs)) {
            note(&records[i].refused, message, FACT_COUNT);
            refusing++;
        } else if (have_ours && parsers[i]->reads_facts && parsers[i] != &route_parser) {
            const fact which = first_difference(&ours, &theirs);
            if (which == FACT_COUNT) {
                agreeing++;
            } else {
                note(&records[i].differs, message, which);
                difference = which;
                differing++;
            }
        }
    }
    if (differing > 1 && agreeing == 0) {
        bench_fail("%s: no peer reads the %s as libsipcheck does", load->names[message],
                   FACT_NAMES[difference]);
    }
    return refusing + differing == 0;
}

static void report(const workload *load, const char *name, const record *seen) {
    if (seen->refused.count) {
        printf("  %s refuses %zu, first %s\n", name, seen->refused.count,
               load->names[seen->refused.first]);
    }
    if (seen->differs.count) {
        printf("  %s reads %zu differently, first the %s of %s\n", name, seen->differs.count,
               FACT_NAMES[seen->differs.difference], load->names[seen->differs.first]);
    }
}

void keep_agreed_messages(workload *load, const parser *const *parsers, size_t count) {
    record *records = bench_allocate(count, sizeof *records);
    bool *is_left_out = bench_allocate(load->count, sizeof *is_left_out);
    size_t left_out = 0;
    for (size_t message = 0; message < load->count; message++) {
        is_left_out[message] = !all_agree(load, message, parsers, count, records);
        left_out += is_left_out[message];
    }
    printf("Same Call-ID, CSeq, branch and From tag in %zu of %zu messages; %zu left out for all\n",
           load->count - left_out, load->count, left_out);
    for (size_t i = 0; i < count; i++) {
        report(load, parsers[i]->name, &records[i]);
    }
    workload_leave_out(load, is_left_out);
    free(is_left_out);
    free(records);
    if (load->count == 0) {
        bench_fail("no message is left to measure");
    }
}
