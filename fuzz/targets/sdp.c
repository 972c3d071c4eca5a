/* Input: a session description. What the check lets pass must be read, with no deviation. */
#include "fuzz/oracles/kernels.h"
#include "fuzz/target.h"
#include "fuzz/targets/watcher.h"

#include <sipcheck/body.h>

static void observe_line(record *to, const sipcheck_sdp_line *line) {
    record_number(to, "the view", line->view);
    record_span(to, "the name", line->name, line->text);
    record_span(to, "the value", line->value, line->text);
    if (line->view == SIPCHECK_SDP_VIEW_MEDIA) {
        record_number(to, "the port", line->media.port.value);
        record_number(to, "the count of ports", line->media.port_count.value);
        record_span(to, "the formats", line->media.formats, line->text);
    } else if (line->view == SIPCHECK_SDP_VIEW_RTPMAP) {
        REQUIRE(line->rtpmap.payload_type.value < 128, "a payload type is out of range");
        record_span(to, "the encoding", line->rtpmap.encoding, line->text);
        record_number(to, "the channels", line->rtpmap.channels.value);
    } else if (line->view == SIPCHECK_SDP_VIEW_CONNECTION) {
        record_span(to, "the host", line->connection.host, line->text);
        record_span(to, "the TTL", line->connection.ttl.text, line->text);
    } else if (line->view == SIPCHECK_SDP_VIEW_CANDIDATE) {
        record_span(to, "the extensions", line->candidate.extensions, line->text);
    }
}

static void observe(record *to, const void *context) {
    const sipcheck_text sdp = *(const sipcheck_text *)context;
    const bool is_clean =
        sipcheck_sdp_check(sdp, on_finding, &(watcher){.to = to, .size = sdp.size}) == 0;
    size_t size = 0;
    sipcheck_text section;
    for (sipcheck_text rest = sdp; sipcheck_sdp_next_section(&rest, &section);) {
        size += section.size;
        sipcheck_sdp_direction direction;
        if (sipcheck_sdp_find_direction(section, &direction)) {
            record_number(to, "the direction", direction);
        }
        sipcheck_sdp_line line;
        for (sipcheck_result result;
             (result = sipcheck_sdp_next_line(&section, &line)) != SIPCHECK_END;) {
            REQUIRE(!is_clean || (result == SIPCHECK_OK && !line.is_deviant),
                    "a line that passed is not read as valid");
            record_span(to, "a line", line.text, sdp);
            observe_line(to, &line);
        }
    }
    REQUIRE(size == sdp.size, "the sections are not all of the description");
}

void fuzz_target(sipcheck_text input) {
    require_kernels_agree(observe, &input);
}
