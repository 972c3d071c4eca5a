/* Input: a request, a separator and a response. */
#include "fuzz/target.h"

#include <sipcheck/websocket.h>

typedef struct reading {
    sipcheck_websocket_handshake handshake;
    sipcheck_result result;
    char *copy;
} reading;

static void observe_handshake(record *to, const reading *read, sipcheck_text data) {
    const sipcheck_websocket_handshake *h = &read->handshake;
    record_number(to, "the result", read->result);
    if (read->result == SIPCHECK_NEED_MORE) {
        return;
    }
    REQUIRE((h->fault != NULL) == (read->result != SIPCHECK_OK && read->result != SIPCHECK_END),
            "the result does not fit the fault");
    record_number(to, "the fault", (uintptr_t)h->fault);
    record_span(to, "text", h->text, data);
    if (!sipcheck_text_equal(h->path, sipcheck_text_of("/"))) {
        record_span(to, "path", h->path, data);
    }
    record_span(to, "query", h->query, data);
    record_span(to, "host", h->host, data);
    record_span(to, "origin", h->origin, data);
    record_span(to, "a cookie", sipcheck_websocket_cookie(h, "id"), data);
    record_number(to, "status", h->status);
    record_number(to, "has_sip", h->has_sip);
    record_number(to, "has_deflate", h->has_deflate);
    sipcheck_text value;
    for (size_t at = 0; sipcheck_websocket_next_header(h, "Upgrade", &at, &value);) {
        record_span(to, "a header", value, data);
    }
}

/* With no `request`, it reads one. */
static reading read_in_pieces(record *to, sipcheck_text rest, const reading *request, split how,
                              uint64_t *random) {
    reading read = {.result = SIPCHECK_NEED_MORE, .copy = exact_copy(rest)};
    sipcheck_text data = {read.copy, 0};
    while (read.result == SIPCHECK_NEED_MORE && rest.size > 0) {
        data.size += take_piece(&rest, how, random).size;
        read.result = request == NULL
                          ? sipcheck_websocket_read_request(&read.handshake, data.data, data.size)
                          : sipcheck_websocket_read_response(
                                &read.handshake, data.data, data.size,
                                request->result == SIPCHECK_OK ? &request->handshake : NULL);
    }
    observe_handshake(to, &read, data);
    return read;
}

static void check_answer(const sipcheck_websocket_handshake *request) {
    const unsigned status = request->fault != NULL ? request->fault->code : 101;
    size_t size = 0;
    sipcheck_websocket_write_response(request, status, NULL, 0, NULL, 0, &size);
    char *out = reallocate(NULL, size);
    sipcheck_websocket_handshake response = {0};
    REQUIRE(sipcheck_websocket_write_response(request, status, NULL, 0, out, size, &size) ==
                    SIPCHECK_OK &&
                sipcheck_websocket_read_response(&response, out, size, request) ==
                    (status == 101 ? SIPCHECK_OK : SIPCHECK_END) &&
                response.status == status,
            "the answer %u does not read back", status);
    free(out);
}

static void observe(record *to, sipcheck_text input, split how, memory_meter *meter,
                    uint64_t *random) {
    (void)meter;
    const reading request =
        read_in_pieces(to, view_take_until(&input, FIELD_SEPARATOR), NULL, how, random);
    if (request.result != SIPCHECK_NEED_MORE) {
        check_answer(&request.handshake);
    }
    free(read_in_pieces(to, input, &request, how, random).copy);
    free(request.copy);
}

/* The input's first three lines as a target and a header: refused, or else read back as given. */
static void check_writing(sipcheck_text input) {
    static const uint8_t nonce[SIPCHECK_WEBSOCKET_NONCE_SIZE] = {1};
    sipcheck_text target = view_take_until(&input, '\n');
    const sipcheck_text name = view_take_until(&input, '\n');
    const sipcheck_param headers[] = {{{"Host", 4}, {"example.com", 11}}, {name, input}};
    char out[512];
    size_t size = 0;
    sipcheck_websocket_handshake request = {0};
    if (sipcheck_websocket_write_request(&request, target, nonce, headers, COUNT_OF(headers), out,
                                         sizeof out, &size) == SIPCHECK_OK) {
        sipcheck_websocket_handshake again = {0};
        REQUIRE(sipcheck_websocket_read_request(&again, out, size) == SIPCHECK_OK &&
                    again.text.size == size &&
                    sipcheck_text_equal(again.path, view_take_until(&target, '?')) &&
                    sipcheck_text_equal(again.query, target),
                "a written request does not read back");
    }
}

void fuzz_target(sipcheck_text input) {
    require_splits_agree(observe, input);
    check_writing(input);
}
