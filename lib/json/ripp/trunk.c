/* RIPP's URIs, and the provisioning object. */
#include "body/entry.h"
#include "json/ripp/ripp.h"

#include <stdlib.h>

static void move_finding(void *context, const sipcheck_finding *finding) {
    const finding_mover *mover = context;
    REPORT(mover->to, finding->rule, mover->at, finding->fix, "%s", finding->text);
}

sipcheck_reporter sipcheck_moved_reporter(finding_mover *mover, sipcheck_text checked) {
    return (sipcheck_reporter){.input = checked.data, .handler = move_finding, .context = mover};
}

static bool read_uri(sipcheck_text text, https_uri *uri, sipcheck_reporter *reporter) {
    entry_parts parts;
    *uri = (https_uri){0};
    if (!has_prefix(text, LITERAL("https://"))) {
        REPORT(reporter, entry_rule(SIPCHECK_ENTRY_RIPP_URI), text, NULL,
               "the URI '%.*s' does not start with https://", SIPCHECK_PRINTF_ARGS(text));
        return false;
    }
    if (!sipcheck_entry_read(SIPCHECK_ENTRY_RIPP_URI, text, &parts, reporter)) {
        return false;
    }
    *uri = (https_uri){parts.web.authority, parts.web.path, parts.web.ip, parts.web.query};
    return true;
}

bool sipcheck_ripp_read_trunk_uri(sipcheck_text text, https_uri *uri, sipcheck_reporter *reporter) {
    if (!read_uri(text, uri, reporter)) {
        return false;
    }
    if (uri->path.size <= 1) {
        REPORT(reporter, RULE(RIPP_TRUNK_URI), text, "add one that identifies the trunk",
               "the trunk URI has no path");
    }
    if (uri->params.data != NULL) {
        REPORT(reporter, RULE(RIPP_TRUNK_URI), uri->params, "leave them out",
               "the trunk URI has parameters");
    }
    return true;
}

static bool has_uuid(sipcheck_text path) {
    const size_t size = sizeof "123e4567-e89b-42d3-a456-426655440000" - 1;
    const size_t version = sizeof "123e4567-e89b-" - 1;
    for (size_t at = 0; at + size <= path.size; at++) {
        if (path.data[at + version - 1] == '-' &&
            entry_matches(SIPCHECK_ENTRY_RIPP_CALL_ID, (sipcheck_text){path.data + at, size})) {
            return true;
        }
    }
    return false;
}

bool sipcheck_ripp_read_call_uri(sipcheck_text text, https_uri *uri, sipcheck_reporter *reporter) {
    if (!read_uri(text, uri, reporter)) {
        return false;
    }
    if (uri->ip.data != NULL) {
        REPORT(reporter, RULE(RIPP_CALL_HOST), uri->ip, "use a name that the certificate has",
               "the call URI has the IP address %.*s", SIPCHECK_PRINTF_ARGS(uri->ip));
    }
    if (!has_uuid(uri->path)) {
        REPORT(reporter, entry_rule(SIPCHECK_ENTRY_RIPP_CALL_ID), uri->path, NULL,
               "the path of the call URI has no type 4 UUID");
    }
    return true;
}

size_t sipcheck_ripp_check_trunk_uri(sipcheck_text uri, sipcheck_finding_handler handler,
                                     void *context) {
    sipcheck_reporter reporter = {.input = uri.data, .handler = handler, .context = context};
    sipcheck_ripp_read_trunk_uri(uri, &(https_uri){0}, &reporter);
    return reporter.errors;
}

size_t sipcheck_ripp_check_call_uri(sipcheck_text uri, sipcheck_finding_handler handler,
                                    void *context) {
    sipcheck_reporter reporter = {.input = uri.data, .handler = handler, .context = context};
    sipcheck_ripp_read_call_uri(uri, &(https_uri){0}, &reporter);
    return reporter.errors;
}

bool sipcheck_ripp_is_token(sipcheck_text token) {
    for (size_t i = 0; i < token.size; i++) {
        if ((uint8_t)token.data[i] <= ' ' || (uint8_t)token.data[i] > '~') {
            return false;
        }
    }
    return token.size > 0;
}

static void check_provisioning(placed_json object, sipcheck_reporter *reporter) {
    const placed_json uri = sipcheck_json_member(object, "consumerTrunkURI");
    const placed_json token = sipcheck_json_member(object, "consumerToken");
    if (json_is_string(uri.value)) {
        finding_mover mover = {reporter, uri.text};
        sipcheck_reporter moved = sipcheck_moved_reporter(&mover, string_of(uri.value));
        sipcheck_ripp_read_trunk_uri(string_of(uri.value), &(https_uri){0}, &moved);
    } else {
        REPORT(reporter, RULE(RIPP_PROVISIONING), uri.text, NULL,
               "the provisioning object has no string for \"consumerTrunkURI\"");
    }
    if (!sipcheck_ripp_is_token(string_of(token.value))) {
        REPORT(reporter, RULE(RIPP_PROVISIONING), token.text, NULL,
               "the provisioning object has no \"consumerToken\" of visible ASCII characters");
    }
}

static sipcheck_ripp_provisioning *copy_provisioning(const json_t *object) {
    const sipcheck_text uri = string_at(object, "consumerTrunkURI");
    const sipcheck_text token = string_at(object, "consumerToken");
    sipcheck_ripp_provisioning *copy = calloc(1, sizeof *copy + uri.size + token.size);
    if (copy != NULL) {
        char *texts = (char *)(copy + 1);
        copy->trunk_uri = (sipcheck_text){memcpy(texts, uri.data, uri.size), uri.size};
        copy->token = (sipcheck_text){memcpy(texts + uri.size, token.data, token.size), token.size};
    }
    return copy;
}

void sipcheck_ripp_provisioning_free(sipcheck_ripp_provisioning *provisioning) {
    free(provisioning);
}

size_t sipcheck_ripp_read_provisioning(sipcheck_text json,
                                       sipcheck_ripp_provisioning **provisioning,
                                       sipcheck_finding_handler handler, void *context) {
    sipcheck_reporter reporter = {.input = json.data, .handler = handler, .context = context};
    const placed_json object = sipcheck_json_read(json, &reporter);
    if (object.value != NULL) {
        check_provisioning(object, &reporter);
    }
    if (provisioning != NULL) {
        *provisioning = reporter.errors == 0 ? copy_provisioning(object.value) : NULL;
        if (*provisioning == NULL && reporter.errors == 0) {
            REPORT(&reporter, RULE(JSON_LIMIT), json, NULL, "memory ran out");
        }
    }
    json_decref(object.value);
    return reporter.errors;
}
