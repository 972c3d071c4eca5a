/* Finds SIP in WebSocket connections, with or without their handshake. */
#ifndef CLI_INPUT_CAPTURE_WEBSOCKET_WEBSOCKET_H
#define CLI_INPUT_CAPTURE_WEBSOCKET_WEBSOCKET_H

#include "input/capture/stream/consumer.h"

extern const consumer_kind websocket_consumer;
extern const rule_table websocket_rules;

#endif
