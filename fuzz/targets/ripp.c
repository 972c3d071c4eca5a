/* Input: any text of RIPP, or a SIP message, and then an advertisement for it to fit. */
#include "fuzz/target.h"
#include "fuzz/targets/watcher.h"
#include "input/documents/documents.h"

#include <sipcheck/ripp.h>

static void on_document(sink *to, const found_document *document) {
    (void)to;
    document->check(document->asked, document->bytes, on_finding,
                    &(watcher){.size = document->bytes.size});
}

static void on_failure(sink *to, const char *cause) {
    (void)to, (void)cause;
}

static void require_valid_mapping(sipcheck_text text) {
    const sipcheck_ripp_provisioning trunk = {.trunk_uri = sipcheck_text_of("https://a.example/t"),
                                              .token = sipcheck_text_of("s")};
    sipcheck_message message;
    sipcheck_slot slots[64];
    sipcheck_parse(&message, slots, COUNT_OF(slots), text.data, text.size, NULL);
    sipcheck_ripp_head *request = NULL;
    if (sipcheck_ripp_request_from_sip(&message, &trunk, &request) == SIPCHECK_OK) {
        REQUIRE(sipcheck_ripp_check_request(request, NULL, NULL) == 0,
                "the request made of an INVITE has an error");
        for (size_t i = 0; i < request->count; i++) {
            REQUIRE(!view_contains(request->fields[i].value, "\n"), "a field has a line end");
        }
        sipcheck_ripp_head_free(request);
    }
    sipcheck_ripp_event event;
    size_t size = 0;
    REQUIRE(sipcheck_ripp_event_from_sip(&message, &event) != SIPCHECK_OK ||
                sipcheck_ripp_event_write(&event, NULL, 0, &size) == SIPCHECK_NO_SPACE,
            "the event made of a message cannot be written");
}

void fuzz_target(sipcheck_text input) {
    static input_reader *const readers[] = {ripp_proposal_read, ripp_provisioning_read,
                                            ripp_trunk_uri_read, ripp_call_uri_read,
                                            ripp_call_read};
    sipcheck_text text = view_take_until(&input, FIELD_SEPARATOR);
    char *copy = exact_copy(text);
    text.data = copy;
    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        byte_source *source = source_from_memory(text.data, text.size);
        readers[i](source, &(input_options){.advertisement = input},
                   &(sink){.on_failure = on_failure, .on_document = on_document});
        source_close(source);
    }
    REQUIRE(sipcheck_ripp_check_media(text, NULL, NULL) > 0 ||
                sipcheck_ripp_check_proposal(text, text, NULL, NULL) == 0,
            "an advertisement does not fit itself");
    require_valid_mapping(text);
    free(copy);
}
