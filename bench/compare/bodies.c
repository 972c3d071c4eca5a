/* Bodies and profiles. SDP and multipart race Sofia-SIP. What reads JSON races
 * Jansson alone on the same text, which shows what the checks add. */
#include "harness/harness.h"

#include <sipcheck/body.h>
#include <sipcheck/passport.h>
#include <sipcheck/ripp.h>
#include <sipcheck/rue.h>

#include <jansson.h>
#include <sofia-sip/msg_mime.h>
#include <sofia-sip/sdp.h>
#include <sofia-sip/sip_header.h>
#include <stdlib.h>

enum {
    MAX_SAMPLES = 2000,
    REPEATS = 200
};

/* Returns what all contenders must agree on. */
typedef uint64_t reader(sipcheck_text text);

typedef struct entrant {
    const char *name;
    reader *read;
    const sipcheck_text *texts;
    size_t count;
} entrant;

static uint64_t pass(void *context) {
    const entrant *self = context;
    uint64_t sum = 0;
    for (size_t i = 0; i < self->count; i++) {
        sum += self->read(self->texts[i]);
    }
    return sum;
}

static void race(const char *task, const char *item, const sipcheck_text *texts, size_t count,
                 entrant entrants[2]) {
    contender contenders[2];
    size_t size = 0;
    for (; size < COUNT_OF(contenders) && entrants[size].name != NULL; size++) {
        entrants[size].texts = texts;
        entrants[size].count = count;
        contenders[size] = (contender){entrants[size].name, pass, &entrants[size]};
        if (pass(&entrants[size]) != pass(&entrants[0]) || pass(&entrants[0]) == 0) {
            bench_fail("%s: %s does not read what is expected", task, entrants[size].name);
        }
    }
    bench_compare(task, contenders, size, count, item);
}

#define RACE(task, item, texts, count, ...)                                                        \
    race(task, item, texts, count, (entrant[2]){__VA_ARGS__})
#define ENTRANT(name, read)                                                                        \
    { name, read, NULL, 0 }

static uint64_t our_sdp(sipcheck_text text) {
    uint64_t ports = 0;
    for (sipcheck_sdp_line line; sipcheck_sdp_next_line(&text, &line) != SIPCHECK_END;) {
        ports += line.view == SIPCHECK_SDP_VIEW_MEDIA ? line.media.port.value : 0;
    }
    return ports;
}

static uint64_t sofia_sdp(sipcheck_text text) {
    sdp_parser_t *parser = sdp_parse(NULL, text.data, (issize_t)text.size, 0);
    const sdp_session_t *session = sdp_session(parser);
    uint64_t ports = 0;
    for (const sdp_media_t *m = session ? session->sdp_media : NULL; m != NULL; m = m->m_next) {
        ports += m->m_port;
    }
    sdp_parser_free(parser);
    return ports;
}

static uint64_t our_sdp_check(sipcheck_text text) {
    return sipcheck_sdp_check(text, NULL, NULL) + 1;
}

static uint64_t our_parts(sipcheck_text text) {
    const sipcheck_part whole = {.content = text,
                                 .media_type.type = sipcheck_text_of("multipart"),
                                 .boundary = sipcheck_text_of("unique-boundary-1")};
    sipcheck_part_cursor cursor = sipcheck_parts(&whole);
    uint64_t size = 0;
    for (sipcheck_part part; sipcheck_next_part(&cursor, &part) == SIPCHECK_OK;) {
        size += part.content.size;
    }
    return size;
}

static uint64_t sofia_parts(sipcheck_text text) {
    su_home_t *home = su_home_new(sizeof *home);
    const sip_content_type_t *type =
        sip_content_type_make(home, "multipart/mixed;boundary=unique-boundary-1");
    sip_payload_t *payload = sip_payload_create(home, text.data, (isize_t)text.size);
    uint64_t size = 0;
    for (const msg_multipart_t *part = msg_multipart_parse(home, type, payload); part != NULL;
         part = part->mp_next) {
        size += part->mp_payload->pl_len;
    }
    su_home_unref(home);
    return size;
}

static uint64_t our_sipfrag(sipcheck_text text) {
    sipcheck_sipfrag fragment;
    sipcheck_sipfrag_parse(text, &fragment);
    return fragment.status;
}

static uint64_t jansson_alone(sipcheck_text text) {
    json_t *json = json_loadb(text.data, text.size, JSON_REJECT_DUPLICATES, NULL);
    const uint64_t count = json_is_array(json) ? json_array_size(json) : json != NULL;
    json_decref(json);
    return count;
}

static uint64_t our_config(sipcheck_text text) {
    return sipcheck_rue_check_document(SIPCHECK_RUE_DOCUMENT_CONFIG, text, NULL, NULL) == 0;
}

static uint64_t our_events(sipcheck_text text) {
    sipcheck_ripp_events *events = NULL;
    sipcheck_ripp_events_new(&events, SIPCHECK_RIPP_DIRECTION_TO_CLIENT, NULL, NULL);
    uint64_t count = 0;
    for (sipcheck_ripp_event event;
         sipcheck_ripp_events_next(events, &text, &event) == SIPCHECK_OK;) {
        count++;
    }
    sipcheck_ripp_events_free(events);
    return count;
}

static uint64_t our_passport(sipcheck_text text) {
    sipcheck_passport *passport = NULL;
    const sipcheck_result result = sipcheck_passport_new(&passport, text);
    sipcheck_passport_free(passport);
    return result == SIPCHECK_OK;
}

static uint64_t our_proposal(sipcheck_text text) {
    const char *advertisement = "cam1: H264 @size=1920x1080\nmic1: opus,PCMU,PCMA\n";
    return sipcheck_ripp_check_proposal(text, sipcheck_text_of(advertisement), NULL, NULL) == 0;
}

static void race_sdp(const char *folder) {
    static sipcheck_text texts[MAX_SAMPLES];
    workload load = workload_load(folder, "trunk");
    size_t count = 0;
    for (size_t i = 0; i < load.count && count < MAX_SAMPLES; i++) {
        sipcheck_message message;
        sipcheck_slot slots[128];
        sipcheck_part sdp;
        sipcheck_parse(&message, slots, COUNT_OF(slots), load.messages[i].data,
                       load.messages[i].size, NULL);
        if (sipcheck_find_part(&message, "application/sdp", &sdp) == SIPCHECK_OK) {
            texts[count++] = sdp.content;
        }
    }
    RACE("Reading every line of SDP", "body", texts, count, ENTRANT("sipcheck", our_sdp),
         ENTRANT("sofia-sip", sofia_sdp));
    RACE("Checking SDP", "body", texts, count, ENTRANT("sipcheck", our_sdp_check));
    workload_free(&load);
}

static const sipcheck_text *repeated(const char *text) {
    static sipcheck_text texts[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        texts[i] = sipcheck_text_of(text);
    }
    return texts;
}

#define EVENT(name, number)                                                                        \
    "{\"name\":\"" name "\",\"seq\":" number ",\"direction\":\"s2c\",\"timestamp\":1709251199,"    \
    "\"call\":\"https://sbc.example.com/call/de305d54-75b4-431b-adb2-eb6b9e546014\"}"

int main(int argc, char **argv) {
    if (argc != 2) {
        bench_fail("usage: %s WORKLOADS", argv[0]);
    }
    race_sdp(argv[1]);
    RACE("Splitting a multipart", "body",
         repeated("--unique-boundary-1\r\nContent-Type: application/sdp\r\n\r\n"
                  "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\n"
                  "m=audio 49170 RTP/AVP 0\r\n\r\n"
                  "--unique-boundary-1\r\nContent-Type: application/pidf+xml\r\n"
                  "Content-ID: <target@example.com>\r\n\r\n"
                  "<presence entity=\"pres:alice@example.com\"/>\r\n--unique-boundary-1--\r\n"),
         REPEATS, ENTRANT("sipcheck", our_parts), ENTRANT("sofia-sip", sofia_parts));
    RACE("Reading a sipfrag", "body", repeated("SIP/2.0 180 Ringing\r\n"), REPEATS,
         ENTRANT("sipcheck", our_sipfrag));
    RACE("Decoding a PASSporT", "token",
         repeated("eyJhbGciOiJFUzI1NiIsInR5cCI6InBhc3Nwb3J0IiwieDV1IjoiaHR0cHM6Ly9hLmV4YW1wbGUifQ."
                  "eyJkZXN0Ijp7InRuIjpbIjEiLCIyIl19LCJpYXQiOjcsIm9yaWciOnsidG4iOiIzIn19.c2ln"),
         REPEATS, ENTRANT("sipcheck", our_passport));
    RACE("Checking a RueConfig", "document",
         repeated("{\"phone-number\":\"+15552220001\",\"provider-domain\":\"red.example.net\","
                  "\"outbound-proxies\":[\"sip:p1.red.example.net\",\"sip:p2.red.example.net\"]}"),
         REPEATS, ENTRANT("sipcheck", our_config), ENTRANT("Jansson, unchecked", jansson_alone));
    RACE("Fitting a RIPP proposal", "proposal",
         repeated("cam1: H264@size=1280x720,fps=30\nmic1: opus@br=20\n"), REPEATS,
         ENTRANT("sipcheck", our_proposal));
    RACE("Checking three RIPP events", "byway",
         repeated("[" EVENT("alerting", "0") "," EVENT("accepted", "1") "," EVENT("end", "2") "]"),
         REPEATS, ENTRANT("sipcheck", our_events), ENTRANT("Jansson, unchecked", jansson_alone));
    return EXIT_SUCCESS;
}
