/* Live capture through libpcap. */
#include "input/capture/capture.h"
#include "input/capture/consumers.h"
#include "input/capture/packet/packet.h"

#include <pcap/pcap.h>
#include <poll.h>
#include <stdio.h>
#include <time.h>

#define SNAP_LENGTH 262144
#define KERNEL_BUFFER_SIZE (32 * 1024 * 1024)
/* The kernel hands packets over in blocks, at the latest after this long. */
#define BLOCK_MILLISECONDS 50
#define BATCH 4096

typedef struct live_capture {
    pcap_t *handle;
    decoder *d;
    uint32_t link_type;
    uint32_t nanoseconds_per_tick;
    uint64_t frames;
    unsigned drops;
} live_capture;

static void take_packet(u_char *context, const struct pcap_pkthdr *header, const u_char *data) {
    live_capture *live = (live_capture *)(void *)context;
    const stamp when = {.frame = ++live->frames,
                        .seconds = header->ts.tv_sec,
                        .nanoseconds = (uint32_t)header->ts.tv_usec * live->nanoseconds_per_tick};
    decoder_packet(live->d, live->link_type, &when, frame_of(data, header->caplen, header->len));
}

static bool activate(pcap_t *handle, sink *to) {
    pcap_set_snaplen(handle, SNAP_LENGTH);
    pcap_set_promisc(handle, 1);
    pcap_set_timeout(handle, BLOCK_MILLISECONDS);
    pcap_set_buffer_size(handle, KERNEL_BUFFER_SIZE);
    pcap_set_tstamp_precision(handle, PCAP_TSTAMP_PRECISION_NANO);
    const int status = pcap_activate(handle);
    if (status == PCAP_ERROR_PERM_DENIED || status == PCAP_ERROR_PROMISC_PERM_DENIED) {
        sink_fail(to, "no permission to capture: run as root or with CAP_NET_RAW, or pipe in "
                      "`sudo tcpdump -U -w -`");
    } else if (status == PCAP_ERROR_NO_SUCH_DEVICE) {
        sink_fail(to, "no such interface; `ip link` lists them, and `any` means all");
    } else if (status < 0) {
        sink_fail(to, "cannot capture: %s",
                  status == PCAP_ERROR ? pcap_geterr(handle) : pcap_statustostr(status));
    }
    return status >= 0;
}

static bool set_filter(pcap_t *handle, const char *filter, sink *to) {
    if (filter == NULL) {
        return true;
    }
    struct bpf_program program;
    int status = pcap_compile(handle, &program, filter, 1, PCAP_NETMASK_UNKNOWN);
    if (status == 0) {
        status = pcap_setfilter(handle, &program);
        pcap_freecode(&program);
    }
    if (status != 0) {
        sink_fail(to, "cannot use the BPF filter: %s", pcap_geterr(handle));
    }
    return status == 0;
}

static void watch_drops(live_capture *live) {
    struct pcap_stat counts;
    if (pcap_stats(live->handle, &counts) == 0 && counts.ps_drop != live->drops) {
        live->drops = counts.ps_drop;
        sink_gap(live->d->sink);
    }
}

/* Reads until told to stop, and then what the kernel had already captured. False on an error. */
static bool read_packets(live_capture *live) {
    struct pollfd readable = {.fd = pcap_get_selectable_fd(live->handle), .events = POLLIN};
    while (sink_tick(live->d->sink)) {
        const int count = pcap_dispatch(live->handle, BATCH, take_packet, (u_char *)live);
        if (count < 0) {
            return false;
        }
        watch_drops(live);
        if (count == 0) {
            flows_trim(live->d, time(NULL));
            poll(&readable, 1, 4 * BLOCK_MILLISECONDS);
        }
    }
    poll(NULL, 0, 3 * BLOCK_MILLISECONDS);
    /* No packet takes less room in the buffer, so this ends however busy the link is. */
    const int min_packet_room = 128;
    return pcap_dispatch(live->handle, KERNEL_BUFFER_SIZE / min_packet_room, take_packet,
                         (u_char *)live) >= 0;
}

static void note_drops(pcap_t *handle, sink *to) {
    struct pcap_stat counts;
    if (pcap_stats(handle, &counts) == 0 && counts.ps_drop > 0) {
        sink_skip(to, &capture_skips[SKIP_DROPPED], counts.ps_drop);
        sink_report(to, NULL, &capture_rule_list[RULE_CAPTURE_DROPPED],
                    "the kernel dropped %u packets that came faster than they were read; %s",
                    counts.ps_drop, capture_skips[SKIP_DROPPED].hint);
    }
}

static void run(pcap_t *handle, const input_options *options, sink *to) {
    const bool is_nano = pcap_get_tstamp_precision(handle) == PCAP_TSTAMP_PRECISION_NANO;
    /* For every link that the decoder knows, the DLT_ value is one that its table has. */
    live_capture live = {.handle = handle,
                         .d = capture_open(options, to),
                         .link_type = (uint32_t)pcap_datalink(handle),
                         .nanoseconds_per_tick = is_nano ? 1 : 1000};
    fprintf(stderr, "sipcheck: listening on %s; Ctrl-C prints the summary\n", options->interface);
    const bool is_sound = read_packets(&live);
    watch_drops(&live);
    capture_close(live.d);
    note_drops(handle, to);
    if (!is_sound) {
        sink_fail(to, "the capture stopped: %s", pcap_geterr(handle));
    }
}

void capture_live(const input_options *options, sink *to) {
    char cause[PCAP_ERRBUF_SIZE];
    pcap_t *handle = pcap_create(options->interface, cause);
    if (handle == NULL) {
        sink_fail(to, "cannot capture: %s", cause);
        return;
    }
    if (activate(handle, to) && set_filter(handle, options->bpf, to)) {
        if (pcap_setnonblock(handle, 1, cause) == 0) {
            run(handle, options, to);
        } else {
            sink_fail(to, "cannot capture: %s", cause);
        }
    }
    pcap_close(handle);
}
