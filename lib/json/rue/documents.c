/* The JSON documents of RFC 9248, as the OpenAPI descriptions of section 9.3 define them. */
#include "body/entry.h"
#include "json/base/document.h"

#include <sipcheck/rue.h>

/* Checks the content of a value whose type is right. */
typedef void content_check(sipcheck_reporter *reporter, const char *name, placed_json json);

typedef struct member {
    const char *name; /* NULL ends a list. */
    json_type type;   /* JSON_TRUE for a boolean. */
    unsigned flags;
    content_check *check;
    const struct member *members; /* Of an object. */
} member;

enum {
    REQUIRED = 1,
    ARRAY_OF = 2 /* The rest describes each item. */
};

/* `schemes` ends in NULL; if it is NULL itself, any will do. */
static void check_uri(sipcheck_reporter *reporter, const char *name, placed_json json,
                      const char *const *schemes, const char *expected) {
    const sipcheck_text text = string_of(json.value);
    sipcheck_uri uri;
    bool is_right = schemes == NULL;
    for (; schemes != NULL && *schemes != NULL; schemes++) {
        is_right |= has_prefix(text, sipcheck_text_of(*schemes));
    }
    if (!is_right || sipcheck_uri_parse(text, &uri) != SIPCHECK_OK ||
        (uri.is_deviant && uri.scheme != SIPCHECK_SCHEME_OTHER) ||
        strchr(text.data, '\\') != NULL) {
        REPORT(reporter, RULE(RUE_JSON_URI), json.text, NULL, "\"%s\" has '%.*s'; expected %s",
               name, SIPCHECK_PRINTF_ARGS(text), expected);
    }
}

static void any_uri(sipcheck_reporter *reporter, const char *name, placed_json json) {
    check_uri(reporter, name, json, NULL, "a URI");
}

static void sip_uri(sipcheck_reporter *reporter, const char *name, placed_json json) {
    check_uri(reporter, name, json, (const char *const[]){"sip:", "sips:", NULL}, "a SIP URI");
}

static void https_uri(sipcheck_reporter *reporter, const char *name, placed_json json) {
    check_uri(reporter, name, json, (const char *const[]){"https:", NULL}, "an HTTPS URI");
}

static void sip_or_https_uri(sipcheck_reporter *reporter, const char *name, placed_json json) {
    check_uri(reporter, name, json, (const char *const[]){"sip:", "sips:", "https:", NULL},
              "a SIP or HTTPS URI");
}

static void require(sipcheck_reporter *reporter, bool holds, const sipcheck_rule *rule,
                    const char *name, placed_json json, const char *expected) {
    if (!holds) {
        REPORT(reporter, rule, json.text, NULL, "\"%s\" is %.*s; expected %s", name,
               SIPCHECK_PRINTF_ARGS(json.text), expected);
    }
}

static void language(sipcheck_reporter *reporter, const char *name, placed_json json) {
    const sipcheck_entry entry = SIPCHECK_ENTRY_RUE_LANGUAGE;
    require(reporter, entry_matches(entry, string_of(json.value)), entry_rule(entry), name, json,
            "a language tag such as 'ase'");
}

static void entry_point(sipcheck_reporter *reporter, const char *name, placed_json json) {
    const sipcheck_entry entry = SIPCHECK_ENTRY_RUE_ENTRY_POINT;
    require(reporter, entry_matches(entry, string_of(json.value)), entry_rule(entry), name, json,
            "a domain, which a path may follow");
}

static void domain(sipcheck_reporter *reporter, const char *name, placed_json json) {
    const sipcheck_entry entry = SIPCHECK_ENTRY_RUE_ENTRY_POINT;
    require(reporter,
            entry_matches(entry, string_of(json.value)) &&
                strchr(json_string_value(json.value), '/') == NULL,
            entry_rule(entry), name, json, "a domain");
}

static void phone_number(sipcheck_reporter *reporter, const char *name, placed_json json) {
    require(reporter,
            entry_matches(SIPCHECK_ENTRY_RUE_NUMBER, string_of(json.value)) &&
                strchr(json_string_value(json.value), ';') == NULL,
            RULE(RUE_JSON_NUMBER), name, json, "'+' and up to 15 digits");
}

static void version_number(sipcheck_reporter *reporter, const char *name, placed_json json) {
    const json_int_t value = json_integer_value(json.value);
    require(reporter, value >= 0 && value <= INT32_MAX, RULE(RUE_JSON_VALUE), name, json,
            "0 to 2147483647");
}

static void lifetime(sipcheck_reporter *reporter, const char *name, placed_json json) {
    require(reporter, json_integer_value(json.value) >= 0, RULE(RUE_JSON_VALUE), name, json,
            "a number of seconds");
}

static void server_type(sipcheck_reporter *reporter, const char *name, placed_json json) {
    const char *type = json_string_value(json.value);
    require(reporter, strcmp(type, "stun") == 0 || strcmp(type, "turn") == 0, RULE(RUE_JSON_VALUE),
            name, json, "\"stun\" or \"turn\"");
}

/* Section 9.2.2. `name` is "contacts" or "carddav". */
static void credentials(sipcheck_reporter *reporter, const char *name, placed_json json) {
    char keys[2][sizeof "contacts-username"];
    snprintf(keys[0], sizeof keys[0], "%s-username", name);
    snprintf(keys[1], sizeof keys[1], "%s-password", name);
    const bool has_username = json_object_get(json.value, keys[0]) != NULL;
    if (has_username != (json_object_get(json.value, keys[1]) != NULL)) {
        REPORT(reporter, RULE(RUE_JSON_CREDENTIALS), ((sipcheck_text){json.text.data, 0}),
               "give both or neither", "there is a \"%s\" but no \"%s\"", keys[!has_username],
               keys[has_username]);
    }
}

/* Section 9.2.3: one for each major version. An object serves as the set of those seen. */
static void distinct_versions(sipcheck_reporter *reporter, const char *name, placed_json json) {
    (void)name;
    json_t *seen = json_object();
    child_cursor cursor = sipcheck_json_children(sipcheck_json_member(json, "versions"));
    for (placed_json item; sipcheck_json_next_child(&cursor, &item);) {
        const placed_json major = sipcheck_json_member(item, "major");
        if (json_is_integer(major.value)) {
            require(reporter, json_object_getn(seen, major.text.data, major.text.size) == NULL,
                    RULE(RUE_JSON_VALUE), "major", major, "each major version once");
            json_object_setn_new(seen, major.text.data, major.text.size, json_true());
        }
    }
    json_decref(seen);
}

#define MEMBERS(...) ((const member[]){__VA_ARGS__, {0}})
#define STRING(name, flags, check)                                                                 \
    { name, JSON_STRING, flags, check, NULL }
#define INTEGER(name, flags, check)                                                                \
    { name, JSON_INTEGER, flags, check, NULL }
#define OBJECT(name, flags, check, ...)                                                            \
    { name, JSON_OBJECT, flags, check, MEMBERS(__VA_ARGS__) }

// clang-format off
static const member documents[] = {
    [SIPCHECK_RUE_DOCUMENT_PROVIDER_LIST] = OBJECT("ProviderList", 0, NULL,
        OBJECT("providers", REQUIRED | ARRAY_OF, NULL,
            STRING("name", REQUIRED, NULL),
            STRING("providerEntryPoint", REQUIRED, entry_point))),
    [SIPCHECK_RUE_DOCUMENT_VERSIONS] = OBJECT("VersionsArray", 0, distinct_versions,
        OBJECT("versions", REQUIRED | ARRAY_OF, NULL,
            INTEGER("major", REQUIRED, version_number),
            INTEGER("minor", REQUIRED, version_number))),
    [SIPCHECK_RUE_DOCUMENT_PROVIDER_CONFIG] = OBJECT("ProviderConfigurationData", 0, NULL,
        OBJECT("signup", ARRAY_OF, NULL,
            STRING("language", REQUIRED, language),
            STRING("uri", REQUIRED, https_uri)),
        OBJECT("dial-around", REQUIRED | ARRAY_OF, NULL,
            STRING("language", REQUIRED, language),
            STRING("front-door", REQUIRED, sip_uri),
            STRING("oneStage", REQUIRED, sip_uri)),
        OBJECT("helpDesk", ARRAY_OF, NULL,
            STRING("language", REQUIRED, language),
            STRING("uri", REQUIRED, sip_or_https_uri))),
    [SIPCHECK_RUE_DOCUMENT_CONFIG] = OBJECT("RueConfigurationData", 0, NULL,
        INTEGER("lifetime", 0, lifetime),
        STRING("sip-password", 0, NULL),
        STRING("phone-number", REQUIRED, phone_number),
        STRING("user-name", 0, NULL),
        STRING("display-name", 0, NULL),
        STRING("provider-domain", REQUIRED, domain),
        STRING("outbound-proxies", ARRAY_OF, sip_uri),
        STRING("mwi", 0, any_uri),
        STRING("videomail", 0, sip_or_https_uri),
        OBJECT("contacts", 0, credentials,
            STRING("contacts-uri", REQUIRED, https_uri),
            STRING("contacts-username", 0, NULL),
            STRING("contacts-password", 0, NULL)),
        OBJECT("carddav", 0, credentials,
            STRING("carddav-domain", REQUIRED, NULL),
            STRING("carddav-username", 0, NULL),
            STRING("carddav-password", 0, NULL)),
        {"sendLocationWithRegistration", JSON_TRUE, 0, NULL, NULL},
        OBJECT("ice-servers", ARRAY_OF, NULL,
            STRING("server-type", REQUIRED, server_type),
            STRING("uri", REQUIRED, any_uri))),
};
// clang-format on

static bool has_type(sipcheck_reporter *reporter, const char *name, placed_json json,
                     json_type wanted, bool is_item) {
    const json_type type = json_is_boolean(json.value) ? JSON_TRUE : json_typeof(json.value);
    if (type != wanted) {
        REPORT(reporter, RULE(RUE_JSON_TYPE), json.text, NULL, "%s\"%s\" is %s; expected %s",
               is_item ? "an item of " : "", name, sipcheck_json_type_name(type),
               sipcheck_json_type_name(wanted));
    }
    return type == wanted;
}

static void check_value(sipcheck_reporter *reporter, const member *schema, placed_json json);

static void check_member(sipcheck_reporter *reporter, const member *schema, placed_json json) {
    if ((schema->flags & ARRAY_OF) == 0) {
        check_value(reporter, schema, json);
    } else if (has_type(reporter, schema->name, json, JSON_ARRAY, false)) {
        child_cursor cursor = sipcheck_json_children(json);
        for (placed_json item; sipcheck_json_next_child(&cursor, &item);) {
            check_value(reporter, schema, item);
        }
    }
}

/* Section 9.2: unknown members are ignored. */
static void check_members(sipcheck_reporter *reporter, const member *schema, placed_json json) {
    for (const member *known = schema->members; known->name != NULL; known++) {
        if ((known->flags & REQUIRED) != 0 && json_object_get(json.value, known->name) == NULL) {
            REPORT(reporter, RULE(RUE_JSON_REQUIRED), ((sipcheck_text){json.text.data, 0}), NULL,
                   "%s\"%s\" has no \"%s\"", (schema->flags & ARRAY_OF) != 0 ? "an item of " : "",
                   schema->name, known->name);
        }
    }
    child_cursor cursor = sipcheck_json_children(json);
    for (placed_json child; sipcheck_json_next_child(&cursor, &child);) {
        for (const member *known = schema->members; known->name != NULL; known++) {
            if (strcmp(known->name, cursor.key) == 0) {
                check_member(reporter, known, child);
            } else if (sipcheck_text_equal_nocase(sipcheck_text_of(known->name),
                                                  sipcheck_text_of(cursor.key))) {
                REPORT(reporter, RULE(RUE_JSON_NAME), child.text, NULL,
                       "\"%s\" will be ignored; expected \"%s\"", cursor.key, known->name);
            }
        }
    }
}

static void check_value(sipcheck_reporter *reporter, const member *schema, placed_json json) {
    if (!has_type(reporter, schema->name, json, schema->type, (schema->flags & ARRAY_OF) != 0)) {
        return;
    }
    if (schema->members != NULL) {
        check_members(reporter, schema, json);
    }
    if (schema->check != NULL) {
        schema->check(reporter, schema->name, json);
    }
}

size_t sipcheck_rue_check_document(sipcheck_rue_document kind, sipcheck_text json,
                                   sipcheck_finding_handler handler, void *context) {
    if ((size_t)kind >= COUNT_OF(documents)) {
        return 1;
    }
    sipcheck_reporter reporter = {.input = json.data, .handler = handler, .context = context};
    const placed_json document = sipcheck_json_read(json, &reporter);
    if (document.value != NULL) {
        check_value(&reporter, &documents[kind], document);
        json_decref(document.value);
    }
    return reporter.errors;
}
