/* Where a packet enters the layers. */
#ifndef CLI_INPUT_CAPTURE_PACKET_PACKET_H
#define CLI_INPUT_CAPTURE_PACKET_PACKET_H

#include "input/capture/state/decoder.h"

/* `link_type` is a LINKTYPE_ value. */
void decoder_packet(decoder *d, uint32_t link_type, const stamp *when, payload frame);

#endif
