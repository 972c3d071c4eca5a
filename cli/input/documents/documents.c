#include "input/documents/documents.h"

#include "base/complain.h"
#include "base/view.h"
#include "input/text/encoding.h"

#include <sipcheck/ripp.h>
#include <sipcheck/rue.h>

#define SAMPLE_SIZE 4096
#define TOO_LARGE "the document is larger than the limit of 1 MiB"

/* One byte too many tells that the limit is passed. */
static sipcheck_text take_all(byte_source *source) {
    const size_t most = SIPCHECK_JSON_MAX_SIZE + 1;
    const sipcheck_text bytes = view_first(source_peek(source, most), most);
    source_consume(source, bytes.size);
    return bytes;
}

void document_read(byte_source *source, document_check *check, const void *context, sink *to) {
    byte_source *decoded = encoding_undo(source);
    const sipcheck_text bytes = take_all(decoded);
    if (bytes.size > SIPCHECK_JSON_MAX_SIZE) {
        sink_fail(to, TOO_LARGE);
    } else {
        sink_document(to, &(found_document){bytes, check, context});
    }
    encoding_close(decoded, source);
}

char *document_load(const char *path, size_t *size) {
    byte_source *source = source_open(path);
    byte_source *decoded = encoding_undo(source);
    const sipcheck_text bytes = take_all(decoded);
    char *copy = NULL;
    if (!source_is_sound(source)) {
        complain("%s: %s", path, source_cause(source));
    } else if (bytes.size > SIPCHECK_JSON_MAX_SIZE) {
        complain("%s: " TOO_LARGE, path);
    } else {
        copy = view_copy(bytes);
        *size = bytes.size;
    }
    encoding_close(decoded, source);
    source_close(source);
    return copy;
}

/* Defines NAME_read, which checks `bytes` with the given call. */
#define DOCUMENT(name, call)                                                                       \
    static void check_##name(const void *asked, sipcheck_text bytes,                               \
                             sipcheck_finding_handler handler, void *context) {                    \
        const input_options *options = asked;                                                      \
        (void)options;                                                                             \
        (void)(call);                                                                              \
    }                                                                                              \
    void name##_read(byte_source *source, const input_options *options, sink *to) {                \
        document_read(source, check_##name, options, to);                                          \
    }
#define RUE_DOCUMENT(name, kind)                                                                   \
    DOCUMENT(name, sipcheck_rue_check_document(kind, bytes, handler, context))

/* Its offsets count from `bytes`, so only the end may go. */
static sipcheck_text without_line_end(sipcheck_text bytes) {
    while (bytes.size > 0 && is_space(bytes.data[bytes.size - 1])) {
        bytes.size--;
    }
    return bytes;
}

RUE_DOCUMENT(rue_providers, SIPCHECK_RUE_DOCUMENT_PROVIDER_LIST)
RUE_DOCUMENT(rue_versions, SIPCHECK_RUE_DOCUMENT_VERSIONS)
RUE_DOCUMENT(rue_provider_config, SIPCHECK_RUE_DOCUMENT_PROVIDER_CONFIG)
RUE_DOCUMENT(rue_config, SIPCHECK_RUE_DOCUMENT_CONFIG)
DOCUMENT(ripp_provisioning, sipcheck_ripp_read_provisioning(bytes, NULL, handler, context))
DOCUMENT(ripp_advertisement, sipcheck_ripp_check_media(bytes, handler, context))
DOCUMENT(ripp_proposal,
         options->advertisement.data != NULL
             ? sipcheck_ripp_check_proposal(bytes, options->advertisement, handler, context)
             : sipcheck_ripp_check_media(bytes, handler, context))
DOCUMENT(ripp_trunk_uri, sipcheck_ripp_check_trunk_uri(without_line_end(bytes), handler, context))
DOCUMENT(ripp_call_uri, sipcheck_ripp_check_call_uri(without_line_end(bytes), handler, context))

/* The first that is there decides. */
static const struct {
    char opening;
    const char *name;
    input_reader *read;
} signs[] = {
    {'{', "\"phone-number\"", rue_config_read},
    {'{', "\"provider-domain\"", rue_config_read},
    {'{', "\"dial-around\"", rue_provider_config_read},
    {'{', "\"signup\"", rue_provider_config_read},
    {'{', "\"helpDesk\"", rue_provider_config_read},
    {'{', "\"providers\"", rue_providers_read},
    {'{', "\"versions\"", rue_versions_read},
    {'{', "\"consumerTrunkURI\"", ripp_provisioning_read},
    {'{', "\"consumerToken\"", ripp_provisioning_read},
    {'[', "\"seq\"", ripp_events_read},
    {'[', "\"alerting\"", ripp_events_read},
    {'[', "\"accepted\"", ripp_events_read},
    {'[', "\"terminated\"", ripp_events_read},
};

/* It looks at what is there already, so that a log on a pipe is not held up. */
static input_reader *reader_for(byte_source *source) {
    char ascii[SAMPLE_SIZE];
    sipcheck_text sample = encoding_preview(source_peek(source, 1), ascii, sizeof ascii);
    sample = view_from(sample, view_span(sample, is_space));
    /* A log in JSON is for the text input. */
    if (sample.size == 0 || view_contains(sample, "SIP/2.0") || view_contains(sample, "}\n{") ||
        view_contains(sample, "}\r\n{") || view_contains(sample, "}\r{")) {
        return NULL;
    }
    const sipcheck_text inside = view_from(sample, 1 + view_span(view_from(sample, 1), is_space));
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        if (sample.data[0] == signs[i].opening &&
            view_starts_with(inside, signs[i].opening == '[' ? "{" : "\"") &&
            view_contains(sample, signs[i].name)) {
            return signs[i].read;
        }
    }
    return NULL;
}

bool json_detect(byte_source *source) {
    return reader_for(source) != NULL;
}

void json_read(byte_source *source, const input_options *options, sink *to) {
    source_peek(source, SAMPLE_SIZE);
    input_reader *read = reader_for(source);
    if (read != NULL) {
        read(source, options, to);
    } else {
        sink_fail(to, "its members do not tell which document this is; --input names the kind");
    }
}
