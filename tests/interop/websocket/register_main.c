/* Usage: register PORT   The library as a client of a registrar on loopback: it is challenged with
 * a 401, connects again with credentials, registers, pings and closes. */
#include <sipcheck/websocket.h>

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

static const char request[] = "REGISTER sip:example.invalid SIP/2.0\r\n"
                              "Via: SIP/2.0/WS df7jal23ls0d.invalid;branch=z9hG4bKasudf\r\n"
                              "From: <sip:carol@example.invalid>;tag=65bnmj\r\n"
                              "To: <sip:carol@example.invalid>\r\n"
                              "Call-ID: aiuy7k9njasd\r\n"
                              "CSeq: 1 REGISTER\r\n"
                              "Max-Forwards: 70\r\n"
                              "Contact: <sip:carol@df7jal23ls0d.invalid;transport=ws>\r\n"
                              "Content-Length: 0\r\n\r\n";

typedef struct client {
    int socket;
    sipcheck_websocket *websocket;
    char input[SIPCHECK_WEBSOCKET_MAX_HANDSHAKE], output[1024];
    size_t received, done, output_size;
    uint8_t random[SIPCHECK_WEBSOCKET_NONCE_SIZE];
} client;

static void require(bool condition, const char *what) {
    if (!condition) {
        fprintf(stderr, "register: failed to %s\n", what);
        exit(1);
    }
}

static const uint8_t *fresh_random(client *self) {
    require(getentropy(self->random, sizeof self->random) == 0, "get random bytes");
    return self->random;
}

static void send_output(client *self, sipcheck_result written) {
    require(written == SIPCHECK_OK && send(self->socket, self->output, self->output_size, 0) ==
                                          (ssize_t)self->output_size,
            "send");
}

static void receive(client *self) {
    const ssize_t size =
        recv(self->socket, self->input + self->received, sizeof self->input - self->received, 0);
    require(size > 0, "receive");
    self->received += (size_t)size;
}

/* Returns the status. */
static unsigned shake_hands(client *self, uint16_t port, bool has_credentials) {
    const struct sockaddr_in server = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    *self = (client){.socket = socket(AF_INET, SOCK_STREAM, 0)};
    require(connect(self->socket, (const struct sockaddr *)&server, sizeof server) == 0, "connect");
    const sipcheck_param headers[] = {
        {sipcheck_text_of("Host"), sipcheck_text_of("127.0.0.1")},
        {sipcheck_text_of("Authorization"), sipcheck_text_of("Basic YWxpY2U6c2VjcmV0")}};
    sipcheck_websocket_handshake offer;
    send_output(self, sipcheck_websocket_write_request(&offer, sipcheck_text_of("/private"),
                                                       fresh_random(self), headers,
                                                       has_credentials ? 2 : 1, self->output,
                                                       sizeof self->output, &self->output_size));
    sipcheck_websocket_handshake answer = {0};
    do {
        receive(self);
    } while (sipcheck_websocket_read_response(&answer, self->input, self->received, &offer) ==
             SIPCHECK_NEED_MORE);
    require(answer.fault == NULL, "get a valid handshake");
    self->done = answer.text.size;
    return answer.status;
}

static sipcheck_websocket_event expect(client *self, sipcheck_websocket_event_type type) {
    for (;; receive(self)) {
        sipcheck_websocket_event event;
        size_t consumed = 0;
        const sipcheck_result result =
            sipcheck_websocket_read(self->websocket, self->input + self->done,
                                    self->received - self->done, &consumed, &event);
        self->done += consumed;
        if (result != SIPCHECK_NEED_MORE) {
            require(event.type == type, "get the expected frame");
            return event;
        }
    }
}

int main(int argc, char **argv) {
    require(argc == 2, "find the port among the arguments");
    const uint16_t port = (uint16_t)strtoul(argv[1], NULL, 10);
    static client self;
    require(shake_hands(&self, port, false) == 401, "be challenged");
    close(self.socket);
    require(shake_hands(&self, port, true) == 101, "upgrade");
    sipcheck_websocket_options options = SIPCHECK_WEBSOCKET_OPTIONS_INIT;
    options.is_client = true;
    require(sipcheck_websocket_new(&self.websocket, &options) == SIPCHECK_OK, "allocate");

    send_output(&self, sipcheck_websocket_write_message(self.websocket, sipcheck_text_of(request),
                                                        fresh_random(&self), self.output,
                                                        sizeof self.output, &self.output_size));
    const sipcheck_text answer = expect(&self, SIPCHECK_WEBSOCKET_EVENT_MESSAGE).payload;
    sipcheck_options framing = SIPCHECK_OPTIONS_INIT;
    framing.framing = SIPCHECK_FRAMING_WEBSOCKET;
    sipcheck_message response;
    sipcheck_slot slots[64];
    require(sipcheck_parse(&response, slots, 64, answer.data, answer.size, &framing) ==
                    SIPCHECK_OK &&
                sipcheck_validate(&response, NULL, NULL) == 0 && response.status == 200 &&
                sipcheck_header_find(&response, SIPCHECK_HEADER_CONTACT, 0) < response.header_count,
            "register");

    const sipcheck_text word = sipcheck_text_of("done");
    send_output(&self,
                sipcheck_websocket_write_ping(self.websocket, word, fresh_random(&self),
                                              self.output, sizeof self.output, &self.output_size));
    require(sipcheck_text_equal(expect(&self, SIPCHECK_WEBSOCKET_EVENT_PONG).payload, word),
            "get the ping back");
    send_output(&self,
                sipcheck_websocket_write_close(self.websocket, 1000, word, fresh_random(&self),
                                               self.output, sizeof self.output, &self.output_size));
    require(expect(&self, SIPCHECK_WEBSOCKET_EVENT_CLOSE).close_code == 1000, "close");
    sipcheck_websocket_free(self.websocket);
    close(self.socket);
    return 0;
}
