/* The server's side of SIP over WebSocket (RFC 7118), from a connection's input to its output. */
#ifndef NET_WEBSOCKET_H
#define NET_WEBSOCKET_H

#include "connection.h"
#include "transport.h"

/* Acts on what has been received. With `origin`, a page from anywhere else is refused. */
void websocket_read(connection *from, const char *origin, message_handler handler, void *context);

/* False if the connection is not open, or its queue is full. */
bool websocket_queue(connection *to, const sipcheck_edits *edits);

#endif
