/* What offer and answer need to know of an SDP. */
#ifndef SIPCHECK_TRACK_STATE_MEDIA_H
#define SIPCHECK_TRACK_STATE_MEDIA_H

#include "body/lines.h"

#include <sipcheck/body.h>

enum {
    /* More than these are not compared. */
    MAX_CODECS = 48,
    MAX_CRYPTOS = 16,
    FIRST_DYNAMIC_TYPE = 96
};

typedef struct codec {
    sipcheck_text name; /* Absent if it has no a=rtpmap. */
    uint32_t type, clock_rate;
} codec;

/* What a medium inherits from the session. */
typedef struct media_settings {
    sipcheck_text connection_line, direction_line, setup;
    sipcheck_sdp_direction direction;
    bool has_fingerprint, has_ice, has_other_keying, has_capabilities, is_bundled;
    bool is_partly_read; /* A line cannot be read, or a list is too long. */
} media_settings;

typedef struct medium {
    sipcheck_text line;
    sipcheck_sdp_media media;
    media_settings is;
    codec codecs[MAX_CODECS]; /* Of RTP only. */
    sipcheck_sdp_crypto cryptos[MAX_CRYPTOS];
    size_t codec_count, crypto_count;
} medium;

typedef struct description {
    sipcheck_text rest; /* From the next m= line on. */
    sipcheck_text origin_line;

    media_settings session;

} description;

/* Reads the session's own lines. */
void sipcheck_track_open_sdp(sipcheck_text sdp, description *read);
/* SIPCHECK_OK, SIPCHECK_END, or SIPCHECK_MALFORMED if the m= line cannot be read. */
sipcheck_result sipcheck_track_next_medium(description *from, medium *read);

size_t sipcheck_track_count_media(sipcheck_text sdp);

/* These read their line only now, as few checks need it. False if it is absent or faulty. */
bool sipcheck_track_origin(const description *of, sipcheck_sdp_origin *origin);
bool sipcheck_track_connection(const medium *of, sipcheck_sdp_address *address);

static inline bool same_codec(const codec *a, const codec *b) {
    return a->clock_rate == b->clock_rate && sipcheck_text_equal_nocase(a->name, b->name);
}

/* A codec of `later` whose dynamic type stands for another in `earlier`, which `was` gets. */
const codec *sipcheck_track_find_remapped(const medium *earlier, const medium *later,
                                          const codec **was);

/* Whether two bodies are the same, but for what a log may change: blanks and line ends. */
bool sipcheck_track_same_lines(sipcheck_text a, sipcheck_text b);

/* Whether `part` stands anywhere in `text`, in any case. */
bool sipcheck_track_mentions(sipcheck_text text, sipcheck_text part);

#endif
