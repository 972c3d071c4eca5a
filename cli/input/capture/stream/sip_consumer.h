#ifndef CLI_INPUT_CAPTURE_STREAM_SIP_CONSUMER_H
#define CLI_INPUT_CAPTURE_STREAM_SIP_CONSUMER_H

#include "input/capture/stream/consumer.h"

extern const consumer_kind sip_consumer;

#endif
