#include "input/input.h"

#include "input/capture/capture.h"
#include "input/documents/documents.h"
#include "input/foreign.h"
#include "input/raw.h"
#include "input/sip3/sip3.h"
#include "input/text/text.h"

/* In the order of detection. What none of them claims is text. */
static const input_kind kinds[] = {
    {"capture", capture_detect, capture_read},
    {"text", NULL, text_read},
    {"datagram", NULL, datagram_read},
    {"stream", NULL, stream_read},
    {"sip3", sip3_detect, sip3_read},
    {"json", json_detect, json_read},
    {"rue-providers", NULL, rue_providers_read},
    {"rue-versions", NULL, rue_versions_read},
    {"rue-provider-config", NULL, rue_provider_config_read},
    {"rue-config", NULL, rue_config_read},
    {"ripp-advertisement", NULL, ripp_advertisement_read},
    {"ripp-proposal", NULL, ripp_proposal_read},
    {"ripp-provisioning", NULL, ripp_provisioning_read},
    {"ripp-trunk-uri", NULL, ripp_trunk_uri_read},
    {"ripp-call-uri", NULL, ripp_call_uri_read},
    {"ripp-call", NULL, ripp_call_read},
    {"ripp-events", NULL, ripp_events_read},
};

static const skip_reason empty_file = {"empty-file", "the input has no bytes"};

const input_kind *input_kind_at(size_t index) {
    return index < COUNT_OF(kinds) ? &kinds[index] : NULL;
}

const input_kind *input_kind_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (strcmp(kinds[i].name, name) == 0) {
            return &kinds[i];
        }
    }
    return NULL;
}

static void read_by_content(byte_source *source, const input_options *options, sink *to) {
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (kinds[i].detect != NULL && kinds[i].detect(source)) {
            kinds[i].read(source, options, to);
            return;
        }
    }
    text_read_unless_binary(source, options, to);
}

void input_report_trouble(const byte_source *source, sink *to) {
    if (source_check(source) == SOURCE_FAILED) {
        sink_fail(to, "%s", source_cause(source));
    } else if (source_check(source) == SOURCE_DAMAGED) {
        sink_report(to, NULL, &input_rules.rules[INPUT_COMPRESSION_DAMAGED], "%s",
                    source_cause(source));
    }
}

void input_read(const input_kind *kind, byte_source *source, const input_options *options,
                sink *to) {
    const bool is_empty = source_peek(source, 1).size == 0;
    const char *advice = foreign_format(source);
    if (advice != NULL) {
        sink_fail(to, "%s", advice);
    } else if (!is_empty) {
        (kind != NULL ? kind->read : read_by_content)(source, options, to);
    }
    if (!is_empty) {
        input_report_trouble(source, to);
    } else if (source_check(source) == SOURCE_FAILED || source_check(source) == SOURCE_DAMAGED) {
        sink_fail(to, "%s", source_cause(source));
    } else {
        sink_skip(to, &empty_file, 1);
    }
}
