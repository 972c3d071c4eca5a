/* Finds SIP in WebSocket connections, with or without their handshake. */
#ifndef CLI_WEBSOCKET_WEBSOCKET_H
#define CLI_WEBSOCKET_WEBSOCKET_H

#include "capture/consumer.h"

extern const consumer_kind websocket_consumer;
extern const rule_table websocket_rules;

#endif
