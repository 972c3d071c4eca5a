/* The sockets: UDP and TCP on one address, and WebSocket on another. Nothing here routes. */
#ifndef NET_TRANSPORT_H
#define NET_TRANSPORT_H

#include "peer.h"

#include <sipcheck/edit.h>

/* Gets broken messages too. `message` lasts until it returns. */
typedef void (*message_handler)(void *context, const sipcheck_message *message, const peer *source);

/* False, with errno set, if the address cannot be had. */
bool transport_listen(const peer *local, message_handler handler, void *context);

/* The same, after transport_listen. `origin` may be NULL; if not, only its pages may connect. */
bool transport_listen_websocket(const peer *local, const char *origin);

/* Says that `program` listens, and handles what arrives until SIGINT or SIGTERM. */
void transport_run(const char *program, const peer *local);

bool transport_is_connected(const peer *remote);

/* Connects if need be. False if the message could be neither sent nor queued. */
bool transport_send(const peer *remote, sipcheck_edits *edits);

#endif
