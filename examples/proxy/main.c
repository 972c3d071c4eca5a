/* A stateless SIP proxy over UDP, TCP and WebSocket. docs/proxy-guide.md walks through it. */
#include "../net/transport.h"
#include "route.h"

#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>

static const char usage[] =
    "usage: proxy [--listen ADDRESS:PORT] [--next-hop 'ADDRESS:PORT[;transport=tcp]']\n"
    "             [--websocket ADDRESS:PORT [--origin URL]]\n"
    "  --listen     where to listen, on UDP and TCP; default 127.0.0.1:5060\n"
    "  --next-hop   where to send new requests; default, to their Request-URI\n"
    "  --websocket  where to listen for WebSocket clients too\n"
    "  --origin     the one site whose pages may connect there; default, any\n"
    "Addresses are numeric. Anyone who can reach the proxy can relay through it.\n";

static bool read_peer(const char *argument, peer *result) {
    if (peer_from_text(result, sipcheck_text_of(argument))) {
        return true;
    }
    fprintf(stderr, "proxy: '%s' is not one host's IP address and port\n", argument);
    return false;
}

static int cannot_start(const peer *local) {
    char host[PEER_HOST_SIZE];
    const char *const cause = strerror(errno);
    fprintf(stderr, "proxy: cannot start on %s:%u: %s\n", peer_host(local, host), peer_port(local),
            cause);
    return 1;
}

int main(int argc, char **argv) {
    static const struct option options[] = {{"listen", required_argument, NULL, 'l'},
                                            {"next-hop", required_argument, NULL, 'n'},
                                            {"websocket", required_argument, NULL, 'w'},
                                            {"origin", required_argument, NULL, 'o'},
                                            {NULL, 0, NULL, 0}};
    router self = {.has_next_hop = false};
    bool has_websocket = false;
    const char *origin = NULL;
    bool is_usable = read_peer("127.0.0.1:5060", &self.local);
    for (int option; is_usable && (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        if (option == 'l') {
            is_usable = read_peer(optarg, &self.local);
        } else if (option == 'n') {
            is_usable = self.has_next_hop = read_peer(optarg, &self.next_hop);
        } else if (option == 'w') {
            is_usable = has_websocket = read_peer(optarg, &self.websocket);
        } else {
            is_usable = option == 'o';
            origin = optarg;
        }
    }
    if (!is_usable || optind < argc) {
        fputs(usage, stderr);
        return 2;
    }
    if (getentropy(&self.seed, sizeof self.seed) != 0 ||
        !transport_listen(&self.local, route_message, &self)) {
        return cannot_start(&self.local);
    }
    if (!has_websocket) {
        self.websocket = self.local;
    } else if (!transport_listen_websocket(&self.websocket, origin)) {
        return cannot_start(&self.websocket);
    }
    transport_run("proxy", &self.local);
    return 0;
}
