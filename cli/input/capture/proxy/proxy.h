/* The PROXY protocol, in which a load balancer names its client before the client's bytes. */
#ifndef CLI_INPUT_CAPTURE_PROXY_PROXY_H
#define CLI_INPUT_CAPTURE_PROXY_PROXY_H

#include "input/capture/state/payload.h"
#include "input/capture/stream/consumer.h"

/* The size of the header that starts a datagram, or 0. Puts the ends that it names in `where`. */
size_t proxy_take_header(payload p, origin *where);

extern const consumer_kind proxy_consumer;

#endif
