#include "check/rules/rule_list.h"

#include "check/crypto/common/rules.h"
#include "input/capture/state/reasons.h"
#include "input/capture/tls/tls.h"
#include "input/capture/websocket/websocket.h"
#include "input/common/reader.h"
#include "input/start/stray.h"
#include "input/text/text.h"

#include <sipcheck/json.h>

#include <fnmatch.h>

static const rule_table *const own_tables[] = {
    &input_rules, &capture_rules,   &stray_rules,  &text_rules,
    &tls_rules,   &websocket_rules, &crypto_rules,
};

const sipcheck_rule *rule_at(size_t index) {
    for (size_t i = 0; i < COUNT_OF(own_tables); i++) {
        if (index < own_tables[i]->count) {
            return &own_tables[i]->rules[index];
        }
        index -= own_tables[i]->count;
    }
    size_t json_count = 0;
    while (sipcheck_json_rule_at(json_count) != NULL) {
        json_count++;
    }
    return index < json_count ? sipcheck_json_rule_at(index) : sipcheck_rule_at(index - json_count);
}

bool rule_matches(const sipcheck_rule *rule, const char *glob) {
    return fnmatch(glob, rule->name, 0) == 0;
}
