#include "input/capture/state/reasons.h"

const skip_reason capture_skips[SKIP_COUNT] = {
    [SKIP_NOT_SIP] = {"not-sip", NULL},
    [SKIP_NOT_IP] = {"not-ip", NULL},
    [SKIP_OTHER_PROTOCOL] = {"other-protocol", NULL},
    [SKIP_NO_PAYLOAD] = {"no-payload", NULL},
    [SKIP_KEEP_ALIVE] = {"keep-alive", NULL},
    [SKIP_ICMP_QUOTE] = {"icmp-quote", "ICMP errors quote SIP, but the packets that they answer "
                                       "are not in the capture"},
    [SKIP_DUPLICATE] = {"duplicate", NULL},
    [SKIP_ENCRYPTED_ESP] = {"encrypted-esp", "only ESP with NULL encryption can be read: capture "
                                             "on the inner side of IPsec"},
    [SKIP_ENCRYPTED_WIFI] = {"encrypted-wifi", "give Wireshark the network's key, and convert the "
                                               "capture with: tshark -r FILE -U IP -w out.pcapng"},
    [SKIP_SIGCOMP] = {"sigcomp", "SigComp is not decompressed: turn it off at the sender"},
    [SKIP_LINK_TYPE] = {"link-type",
                        "convert the capture with: tshark -r FILE -U IP -w out.pcapng"},
    [SKIP_TOO_DEEP] = {"tunnel-too-deep", "take outer headers off with editcap -C"},
    [SKIP_MALFORMED] = {"malformed-packet", NULL},
    [SKIP_DAMAGED_RECORD] = {"damaged-record", NULL},
    [SKIP_PACKET_CUT] = {"packet-cut", "capture whole packets: tcpdump -s 0"},
    [SKIP_LOST_FRAGMENT] = {"lost-fragment", "a capture filter on ports drops all IP fragments "
                                             "but the first: filter on hosts instead"},
    [SKIP_PARTIAL_MESSAGE] = {"partial-message", NULL},
    [SKIP_TOO_LARGE] = {"too-large", "raise --max-size"},
    [SKIP_EVICTED] = {"flow-evicted", NULL},
    [SKIP_NO_MEMORY] = {"no-memory", "raise --max-memory"},
    [SKIP_DROPPED] = {"dropped", "narrow the capture with --bpf"},
};

#define MANUAL "docs/captures.md"

const sipcheck_rule capture_rule_list[CAPTURE_RULE_COUNT] = {
    [RULE_CAPTURE_CUT] = {"capture-cut", SIPCHECK_SEVERITY_NOTE, MANUAL,
                          "The capture file ends inside a record. All before it was read."},
    [RULE_CAPTURE_CORRUPT] = {"capture-corrupt", SIPCHECK_SEVERITY_NOTE, MANUAL,
                              "A record of the capture file makes no sense. All before it was "
                              "read."},
    [RULE_CAPTURE_DROPPED] = {"capture-dropped", SIPCHECK_SEVERITY_NOTE, MANUAL,
                              "The kernel dropped packets during a live capture."},
    [RULE_LINK_TYPE] = {"capture-link-type", SIPCHECK_SEVERITY_NOTE, MANUAL,
                        "Packets have a link type that sipcheck does not decode."},
    [RULE_SNAP_LENGTH] = {"capture-snap-length", SIPCHECK_SEVERITY_NOTE, MANUAL,
                          "The capture holds only the start of packets that may carry SIP."},
    [RULE_FRAGMENT_LOST] = {"capture-fragment-lost", SIPCHECK_SEVERITY_NOTE, MANUAL,
                            "The capture lacks an IP or SCTP fragment of what seems to be a SIP "
                            "message, so the message is not checked."},
    [RULE_SEGMENT_LOST] = {"capture-segment-lost", SIPCHECK_SEVERITY_NOTE, MANUAL,
                           "The capture lacks bytes of a TCP connection that carries SIP. Checks "
                           "go on at the next message."},
    [RULE_STREAM_PARTIAL] = {"capture-partial-message", SIPCHECK_SEVERITY_NOTE, MANUAL,
                             "The capture of a connection starts or ends inside a message, which "
                             "is not checked."},
    [RULE_MERGE_ORDER] = {"capture-merge-order", SIPCHECK_SEVERITY_NOTE, MANUAL,
                          "With --merge, more files overlap in time than can be open at once, so "
                          "some are read late."},
};

const rule_table capture_rules = {capture_rule_list, CAPTURE_RULE_COUNT};
