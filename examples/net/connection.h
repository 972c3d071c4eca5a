/* A TCP connection, which carries SIP as a stream or in WebSocket messages. */
#ifndef NET_CONNECTION_H
#define NET_CONNECTION_H

#include "peer.h"

#include <sipcheck/stream.h>
#include <sipcheck/websocket.h>

#include <time.h>

enum {
    MAX_MESSAGE_SIZE = 64 * 1024,
    MAX_QUEUED_SIZE = 1024 * 1024
};

typedef struct connection {
    int socket;
    peer remote;
    time_t last_frame;
    bool is_broken; /* After a framing error, input is thrown away until the peer closes. */
    sipcheck_stream stream;
    sipcheck_websocket_handshake handshake;
    sipcheck_websocket *websocket; /* Once the handshake is over. */
    size_t received, queued;
    char input[MAX_MESSAGE_SIZE], output[MAX_QUEUED_SIZE];
} connection;

#endif
