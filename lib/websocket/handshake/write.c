/* Writes the opening handshake (RFC 6455 section 4, RFC 7118 section 4.1). */
#include "base/ascii.h"
#include "fields/encode.h"
#include "websocket/handshake/accept.h"
#include "websocket/handshake/http.h"

#include <string.h>

#define UPGRADE_LINES "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Protocol: sip\r\n"
#define VERSION_LINE "Sec-WebSocket-Version: 13\r\n"

/* `size` goes on counting past `capacity`. */
typedef struct output {
    char *bytes;
    size_t capacity, size;
} output;

static void put(output *out, sipcheck_text text) {
    if (text.size > 0 && out->size <= out->capacity && text.size <= out->capacity - out->size) {
        memcpy(out->bytes + out->size, text.data, text.size);
    }
    out->size += text.size;
}

static void put_header(output *out, sipcheck_text name, sipcheck_text value) {
    put(out, name);
    put(out, LITERAL(": "));
    put(out, value);
    put(out, LITERAL("\r\n"));
}

static sipcheck_result finish(output *out, const sipcheck_param *headers, size_t count,
                              size_t *size) {
    for (size_t i = 0; i < count; i++) {
        if (!sipcheck_http_is_token(headers[i].name) || !sipcheck_is_one_line(headers[i].value)) {
            return SIPCHECK_INVALID_ARGUMENT;
        }
        put_header(out, headers[i].name, headers[i].value);
    }
    put(out, LITERAL("\r\n"));
    *size = out->size;
    return out->size <= out->capacity ? SIPCHECK_OK : SIPCHECK_NO_SPACE;
}

sipcheck_result sipcheck_websocket_write_request(sipcheck_websocket_handshake *request,
                                                 sipcheck_text target,
                                                 const uint8_t nonce[SIPCHECK_WEBSOCKET_NONCE_SIZE],
                                                 const sipcheck_param *headers, size_t header_count,
                                                 char *out, size_t capacity, size_t *size) {
    *request = (sipcheck_websocket_handshake){0};
    *size = 0;
    if (!sipcheck_http_is_target(target) || target.data[0] != '/') {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    char key[KEY_SIZE];
    sipcheck_base64_encode(nonce, SIPCHECK_WEBSOCKET_NONCE_SIZE, key);
    output head = {out, capacity, 0};
    put(&head, LITERAL("GET "));
    put(&head, target);
    put(&head, LITERAL(" HTTP/1.1\r\n" UPGRADE_LINES VERSION_LINE));
    put_header(&head, LITERAL("Sec-WebSocket-Key"), (sipcheck_text){key, sizeof key});
    const sipcheck_result result = finish(&head, headers, header_count, size);
    if (result == SIPCHECK_OK && sipcheck_websocket_read_request(request, out, *size) != result) {
        *size = 0;
        return SIPCHECK_INVALID_ARGUMENT;
    }
    return result;
}

static const char *reason_for(unsigned status) {
    static const struct {
        unsigned status;
        const char *reason;
    } reasons[] = {
        {400, "Bad Request"},         {401, "Unauthorized"},
        {403, "Forbidden"},           {404, "Not Found"},
        {426, "Upgrade Required"},    {431, "Request Header Fields Too Large"},
        {503, "Service Unavailable"},
    };
    for (size_t i = 0; i < COUNT_OF(reasons); i++) {
        if (reasons[i].status == status) {
            return reasons[i].reason;
        }
    }
    return "";
}

static void put_refusal(output *out, unsigned status) {
    const char code[] = {(char)('0' + status / 100), (char)('0' + status / 10 % 10),
                         (char)('0' + status % 10), ' '};
    put(out, LITERAL("HTTP/1.1 "));
    put(out, (sipcheck_text){code, sizeof code});
    put(out, sipcheck_text_of(reason_for(status)));
    put(out, LITERAL("\r\nContent-Length: 0\r\n"));
    /* RFC 6455 section 4.4, RFC 9110 section 15.5.22 */
    put(out, status == 426
                 ? LITERAL("Upgrade: websocket\r\nConnection: Upgrade, close\r\n" VERSION_LINE)
                 : LITERAL("Connection: close\r\n"));
}

sipcheck_result sipcheck_websocket_write_response(const sipcheck_websocket_handshake *request,
                                                  unsigned status, const sipcheck_param *headers,
                                                  size_t header_count, char *out, size_t capacity,
                                                  size_t *size) {
    *size = 0;
    output head = {NULL, capacity, 0};
    head.bytes = out;
    char accept[ACCEPT_SIZE];
    if (status >= 300 && status <= 599) {
        put_refusal(&head, status);
    } else if (status == 101 && request->fault == NULL &&
               sipcheck_websocket_accept_for(request, accept)) {
        put(&head, LITERAL("HTTP/1.1 101 Switching Protocols\r\n" UPGRADE_LINES));
        put_header(&head, LITERAL("Sec-WebSocket-Accept"), (sipcheck_text){accept, sizeof accept});
    } else {
        return SIPCHECK_INVALID_ARGUMENT;
    }
    return finish(&head, headers, header_count, size);
}
