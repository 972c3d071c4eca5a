#include "input/capture/consumers.h"

#include "input/capture/hep/hep.h"
#include "input/capture/proxy/proxy.h"
#include "input/capture/stream/channel.h"
#include "input/capture/stream/sip_consumer.h"
#include "input/capture/tls/tls.h"
#include "input/capture/websocket/websocket.h"

#include <stdlib.h>

/* In the order of probing. SIP stands last, since the others may have its text inside. */
static const consumer_row consumers[] = {
    {&proxy_consumer, false},    {&hep_consumer, true}, {&tls_consumer, false},
    {&websocket_consumer, true}, {&sip_consumer, true},
};

decoder *capture_open(const input_options *options, sink *to) {
    decoder *d = decoder_open(options, to);
    consumers_start(d, consumers, COUNT_OF(consumers));
    return d;
}

void capture_close(decoder *d) {
    flows_end_all(d);
    consumers_finish(d);
    free(d);
}
