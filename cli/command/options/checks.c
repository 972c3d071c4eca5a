/* The options that say what to check, and what fails. */
#include "command/options/groups.h"

#include "base/complain.h"
#include "base/view.h"
#include "command/options/ignore.h"
#include "input/documents/documents.h"

#include <sipcheck/ripp.h>

#include <stdlib.h>

#define MAX_SHARES 1000000

static const char *fail_on_choice(size_t index) {
    static const char *const names[] = {"error", "warning", "note", "never", NULL};
    return names[index];
}

static bool set_fail_on(settings *asked, const option_row *row, const char *value) {
    size_t index = 0;
    const bool is_found = find_choice(row, value, &index);
    asked->check.report_options.fail_on =
        index < SEVERITY_COUNT ? SIPCHECK_SEVERITY_ERROR - (unsigned)index : SEVERITY_NEVER;
    return is_found;
}

static const char *impact_choice(size_t index) {
    return index < IMPACT_BREAKS ? impact_name((rule_impact)(IMPACT_BREAKS - index)) : NULL;
}

static bool set_impact(settings *asked, const option_row *row, const char *value) {
    asked->check.least_impact = impact_named(value);
    return find_choice(row, value, &(size_t){0});
}

static bool set_shard(settings *asked, const option_row *row, const char *value) {
    (void)row;
    sipcheck_text rest = sipcheck_text_of(value);
    sipcheck_text first = view_take_until(&rest, '/');
    uint64_t share = 0;
    uint64_t count = 0;
    if (!view_take_number(&first, &share) || !view_take_number(&rest, &count) ||
        first.size + rest.size > 0 || share == 0 || share > count || count > MAX_SHARES) {
        return complain("--shard takes K/N, with K from 1 to N and N up to %d, not '%.80s'",
                        MAX_SHARES, value);
    }
    asked->check.share = (size_t)share - 1;
    asked->check.share_count = (size_t)count;
    return true;
}

static const char *profile_choice(size_t index) {
    return index == 0 ? "rue" : NULL;
}

static bool set_profile(settings *asked, const option_row *row, const char *value) {
    asked->wants_rue = find_choice(row, value, &(size_t){0});
    return asked->wants_rue;
}

static bool set_advertisement(settings *asked, const option_row *row, const char *value) {
    (void)row;
    sipcheck_text *text = &asked->check.input_options.advertisement;
    free(asked->advertisement);
    text->data = asked->advertisement = document_load(value, &text->size);
    return text->data != NULL &&
           (sipcheck_ripp_check_media(*text, NULL, NULL) == 0 ||
            complain("%s: it has errors, which --input ripp-advertisement shows", value));
}

static bool set_ignore(settings *asked, const option_row *row, const char *value) {
    (void)row;
    return ignore_list(asked, value);
}

static bool set_ignore_file(settings *asked, const option_row *row, const char *value) {
    (void)row;
    return ignore_file(asked, value);
}

static bool set_filter(settings *asked, const option_row *row, const char *value) {
    sipcheck_text rest = sipcheck_text_of(value);
    /* Faulty Call-IDs have commas in them, and those are the ones that get looked for. */
    const char separator = row->filter == FILTER_CALL_ID ? '\0' : ',';
    do {
        const sipcheck_text term = view_trim(view_take_until(&rest, separator));
        if (!filter_add(&asked->check.filter, row->filter, term)) {
            return complain("--%s takes %s, not '%.*s'", row->name, row->argument,
                            SIPCHECK_PRINTF_ARGS(term));
        }
    } while (rest.size > 0);
    return true;
}

static const option_row rows[] = {
    {"fail-on", "LEVEL", "the severity that makes the exit status 1; default error", set_fail_on,
     .choice = fail_on_choice},
    {"ignore", "RULE[,RULE...]", "leave these rules out; globs allowed", .set = set_ignore},
    {"ignore-file", "FILE", "the same from a file, where # starts a comment",
     .set = set_ignore_file},
    {"impact", "LEVEL", "leave out the findings that matter less than this", set_impact,
     .choice = impact_choice},
    {"profile", "NAME", "add the rules for Relay User Equipment (RFC 9248)", set_profile,
     .choice = profile_choice},
    {"rue-config", "FILE", "the same, and hold the device to this RueConfig", set_string,
     MEMBER(rue_config)},
    {"credentials", "FILE", "recompute digests from these lines of user:password", set_string,
     MEMBER(credentials)},
    {"stir-certs", "DIR", "verify Identity signatures with the certificates here", set_string,
     MEMBER(stir_certs)},
    {"stir-ca", "FILE", "verify those certificates against these authorities", set_string,
     MEMBER(stir_ca)},
    {"advertisement", "FILE", "read RIPP proposals, which must fit this advertisement",
     .set = set_advertisement},
    {"call-id", "ID", "check only this call; may be repeated", set_filter,
     .filter = FILTER_CALL_ID},
    {"method", "NAME[,NAME...]", "check only these requests and their responses", set_filter,
     .filter = FILTER_METHOD},
    {"address", "IP[:PORT][/BITS]", "check only what is from or to here; may be repeated",
     set_filter, .filter = FILTER_ADDRESS},
    {"shard", "K/N", "check only the Kth of N shares of the calls", .set = set_shard},
};

const option_group checks_group = {"Checks", rows, COUNT_OF(rows)};
