#include "parsers.h"

#include <osipparser2/osip_parser.h>
#include <stdlib.h>

static bool start(void) {
    if (parser_init() != OSIP_SUCCESS) {
        bench_fail("osip2: parser_init failed");
    }
    /* Turns every level off. Left alone, the first trace would turn some on. */
    osip_trace_initialize(TRACE_LEVEL0, NULL);
    return true;
}

static const char *param_value(osip_list_t *params, char *name) {
    osip_generic_param_t *param = NULL;
    osip_generic_param_get_byname(params, name, &param);
    return param ? param->gvalue : NULL;
}

static void read_facts(osip_message_t *message, facts *found) {
    osip_via_t *via = osip_list_get(&message->vias, 0);
    facts_append_string(found, FACT_CALL_ID, message->call_id->number);
    facts_append_string(found, FACT_CALL_ID, message->call_id->host ? "@" : NULL);
    facts_append_string(found, FACT_CALL_ID, message->call_id->host);
    facts_append_number(found, FACT_CSEQ_NUMBER, strtoul(message->cseq->number, NULL, 10));
    facts_append_string(found, FACT_CSEQ_METHOD, message->cseq->method);
    facts_append_string(found, FACT_BRANCH, param_value(&via->via_params, (char[]){"branch"}));
    facts_append_string(found, FACT_FROM_TAG,
                        param_value(&message->from->gen_params, (char[]){"tag"}));
}

static bool parse(sipcheck_text text, facts *found) {
    osip_message_t *message;
    if (osip_message_init(&message) != OSIP_SUCCESS) {
        bench_fail("osip2: out of memory");
    }
    const bool is_read = osip_message_parse(message, text.data, text.size) == OSIP_SUCCESS &&
                         message->call_id && message->cseq && message->from &&
                         osip_list_size(&message->vias) > 0;
    if (is_read && found) {
        read_facts(message, found);
    }
    osip_message_free(message);
    return is_read;
}

const parser osip_parser = {"osip2", start, parse, true};
