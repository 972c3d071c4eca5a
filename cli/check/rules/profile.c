#include "check/rules/profile.h"

#include "base/complain.h"
#include "input/documents/documents.h"

#include <stdlib.h>
#include <string.h>

static void complain_of_config(void *path, const sipcheck_finding *finding) {
    complain("%s: %s: %s [%s]", *(const char **)path,
             sipcheck_severity_name(finding->rule->severity), finding->text, finding->rule->name);
}

sipcheck_rue *profile_open(const char *config_path) {
    sipcheck_text config = {0};
    char *bytes = config_path != NULL ? document_load(config_path, &config.size) : NULL;
    if (config_path != NULL && bytes == NULL) {
        return NULL;
    }
    config.data = bytes;
    /* Its other faults do not stop the run: even the RFC's own example has some. */
    if (bytes != NULL) {
        sipcheck_rue_check_document(SIPCHECK_RUE_DOCUMENT_CONFIG, config, complain_of_config,
                                    (void *)&config_path);
    }
    sipcheck_rue *rue = NULL;
    const sipcheck_result result = sipcheck_rue_new(&rue, config);
    free(bytes);
    return result == SIPCHECK_MALFORMED ? NULL : allocated(rue);
}

static sipcheck_text bytes_of_endpoint(const endpoint *point) {
    return point->ip_version != 0 ? (sipcheck_text){(const char *)point, sizeof *point}
                                  : (sipcheck_text){0};
}

void profile_check(sipcheck_rue *rue, const found_message *found, const sipcheck_message *message,
                   sipcheck_finding_handler handler, void *context) {
    const origin *where = &found->origin;
    sipcheck_rue_hop hop = SIPCHECK_RUE_HOP_INIT;
    hop.source = bytes_of_endpoint(&where->src);
    hop.destination = bytes_of_endpoint(&where->dst);
    /* Only a capture shows the transport; for a raw file it is assumed. */
    hop.is_cleartext = where->frame != 0 && where->transport != NULL &&
                       strcmp(where->transport, "tls") != 0 && strcmp(where->transport, "wss") != 0;
    hop.is_body_altered = found->body == BODY_EDITED || found->is_cut;
    sipcheck_rue_check(rue, message, &hop, handler, context);
}
