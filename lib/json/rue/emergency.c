/* Emergency calls: RFC 9248 section 5.2.5, with RFC 6881, 6442 and 7852. */
#include "json/rue/rue.h"

static void check_location_values(rue_check *c) {
    static const char *const tags[] = {"geolocation-sip", "geolocation-http"};
    bool needs_tag[COUNT_OF(tags)] = {false};
    sipcheck_cursor cursor = sipcheck_values(c->message, SIPCHECK_HEADER_GEOLOCATION);
    for (sipcheck_value value; sipcheck_next_value(&cursor, &value) == SIPCHECK_OK;) {
        const sipcheck_text url = value.address.uri.text;
        sipcheck_part part;
        if (!has_prefix(url, LITERAL("cid:"))) {
            needs_tag[has_prefix(url, LITERAL("http"))] = c->is_from_device;
        } else if (sipcheck_rue_follow_cid(c, url, &part) &&
                   !sipcheck_part_is(&part, "application/pidf+xml")) {
            REPORT(&c->reporter, RULE(RUE_EMERGENCY_PIDF), url, NULL,
                   "the location '%.*s' is no application/pidf+xml part of the body",
                   SIPCHECK_PRINTF_ARGS(url));
        }
    }
    for (size_t i = 0; i < COUNT_OF(tags); i++) {
        if (needs_tag[i] && !sipcheck_rue_lists(c, SIPCHECK_HEADER_SUPPORTED, tags[i])) {
            REPORT_MISSING(c, RULE(RUE_EMERGENCY_SUPPORTED), SIPCHECK_HEADER_SUPPORTED, NULL,
                           "the location is by reference, but '%s' is not in Supported", tags[i]);
        }
    }
}

static void check_location(rue_check *c) {
    if (!c->is_from_device && !rue_has(c, SIPCHECK_HEADER_GEOLOCATION)) {
        REPORT_MISSING(c, RULE(RUE_EMERGENCY_LOCATION), SIPCHECK_HEADER_GEOLOCATION,
                       "add the subscriber's location",
                       "the provider sends on an emergency call with no Geolocation");
    }
    if (!c->is_from_device && c->request_uri.scheme == SIPCHECK_SCHEME_OTHER &&
        !rue_has(c, SIPCHECK_HEADER_ROUTE)) {
        REPORT_MISSING(c, RULE(RUE_EMERGENCY_ROUTE), SIPCHECK_HEADER_ROUTE,
                       "add the URI that LoST gives for the location",
                       "the provider sends on an emergency call with no Route");
    }
    check_location_values(c);
}

/* Its type is "application/", the purpose, and a suffix such as "+xml". */
static bool is_block(const sipcheck_part *part, sipcheck_text purpose) {
    sipcheck_text suffix = part->media_type.subtype;
    return sipcheck_text_equal_nocase(part->media_type.type, LITERAL("application")) &&
           take_prefix(&suffix, purpose) && (suffix.size == 0 || suffix.data[0] == '+');
}

static void check_block(rue_check *c, sipcheck_text url, sipcheck_text purpose) {
    sipcheck_part part;
    if (has_prefix(url, LITERAL("cid:"))
            ? sipcheck_rue_follow_cid(c, url, &part) && !is_block(&part, purpose)
            : !has_prefix(url, LITERAL("https:"))) {
        REPORT(&c->reporter, RULE(RUE_EMERGENCY_BLOCK), url, NULL,
               "'%.*s' is neither an https: URL nor a part of type application/%.*s+xml",
               SIPCHECK_PRINTF_ARGS(url), SIPCHECK_PRINTF_ARGS(purpose));
    }
}

static void check_additional_data(rue_check *c) {
    static const char *const blocks[] = {"ProviderInfo", "DeviceInfo", "SubscriberInfo"};
    bool has_block[COUNT_OF(blocks)] = {false};
    bool has_any = false;
    sipcheck_cursor cursor = sipcheck_values(c->message, SIPCHECK_HEADER_CALL_INFO);
    sipcheck_value info;
    sipcheck_param purpose;
    while (sipcheck_next_value(&cursor, &info) != SIPCHECK_END) {
        if (!sipcheck_find_param(&info, "purpose", &purpose)) {
            continue;
        }
        sipcheck_text name = purpose.value;
        if (!take_prefix(&name, LITERAL("EmergencyCallData."))) {
            continue;
        }
        for (size_t i = 0; i < COUNT_OF(blocks); i++) {
            has_block[i] |= sipcheck_text_equal_nocase(name, sipcheck_text_of(blocks[i]));
        }
        has_any = true;
        check_block(c, info.address.uri.text, purpose.value);
    }
    /* A device that knows of a provider on the path may send none (RFC 7852 section 6.1). */
    for (size_t i = 0; i < (c->is_from_device ? COUNT_OF(blocks) : 1); i++) {
        const bool is_required = i == 0 && (has_any || !c->is_from_device);
        if (!has_block[i]) {
            REPORT_MISSING(
                c, is_required ? RULE(RUE_EMERGENCY_PROVIDER_INFO) : RULE(RUE_EMERGENCY_DATA),
                SIPCHECK_HEADER_CALL_INFO, NULL,
                "the emergency call has no Call-Info for EmergencyCallData.%s", blocks[i]);
        }
    }
}

void sipcheck_rue_check_emergency(rue_check *c) {
    check_location(c);
    check_additional_data(c);
}
