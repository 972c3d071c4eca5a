/* RIPP's advertisements and proposals. */
#include "body/entry.h"
#include "body/lines.h"
#include "json/base/rules.h"

#include <sipcheck/ripp.h>

enum {
    AUDIO = 1,
    VIDEO = 2,
    SOURCE = 4,
    SINK = 8
};

static const struct {
    const char *prefix;
    unsigned roles;
} kinds[] = {
    {"mic", AUDIO | SOURCE},
    {"cam", VIDEO | SOURCE},
    {"spk", AUDIO | SINK},
    {"dis", VIDEO | SINK},
    {"aud", AUDIO | SOURCE | SINK},
    {"vid", VIDEO | SOURCE | SINK},
    {"av", AUDIO | VIDEO | SOURCE | SINK},
};

/* "size" gives the width and then the height, and the draft has no default for it. */
static const struct capability {
    const char *name;
    uint64_t usual, least;
    unsigned media;
} capabilities[] = {
    [SIPCHECK_RIPP_LIMIT_SAMPLE_RATE] = {"sr", 48000, 1, AUDIO},
    [SIPCHECK_RIPP_LIMIT_SAMPLE_SIZE] = {"ss", 16, 8, AUDIO},
    [SIPCHECK_RIPP_LIMIT_CONSTANT_BIT_RATE] = {"cbr", 0, 0, AUDIO},
    [SIPCHECK_RIPP_LIMIT_CHANNELS] = {"ch", 1, 1, AUDIO},
    [SIPCHECK_RIPP_LIMIT_PACKET_TIME] = {"ptime", 30, 1, AUDIO},
    [SIPCHECK_RIPP_LIMIT_FRAME_RATE] = {"fps", 30, 1, VIDEO},
    [SIPCHECK_RIPP_LIMIT_WIDTH] = {"size", SIPCHECK_RIPP_UNLIMITED, 1, VIDEO},
    [SIPCHECK_RIPP_LIMIT_HEIGHT] = {"size", SIPCHECK_RIPP_UNLIMITED, 1, VIDEO},
    [SIPCHECK_RIPP_LIMIT_PIXEL_RATE] = {"pr", SIPCHECK_RIPP_UNLIMITED, 1, VIDEO},
    [SIPCHECK_RIPP_LIMIT_PIXEL_DEPTH] = {"depth", 8, 1, VIDEO},
    [SIPCHECK_RIPP_LIMIT_TEMPORAL_LAYERS] = {"tlay", 1, 1, VIDEO},
    [SIPCHECK_RIPP_LIMIT_SPATIAL_LAYERS] = {"slay", 1, 1, VIDEO},
    [SIPCHECK_RIPP_LIMIT_BIT_RATE] = {"br", SIPCHECK_RIPP_UNLIMITED, 1, AUDIO | VIDEO},
    [SIPCHECK_RIPP_LIMIT_TRANSFER] = {"tnt", 0, 0, AUDIO | VIDEO},
};

static unsigned media_of(const sipcheck_ripp_media *media) {
    return (media->has_audio ? AUDIO : 0U) | (media->has_video ? VIDEO : 0U);
}

bool sipcheck_ripp_next_item(sipcheck_text *rest, sipcheck_text *item) {
    *item = rest->size > 0 ? text_trim(take_until(rest, ',')) : (sipcheck_text){0};
    return item->data != NULL;
}

static void read_limit(sipcheck_ripp_media *media, size_t limit, sipcheck_text digits,
                       sipcheck_reporter *reporter) {
    const struct capability *known = &capabilities[limit];
    if (!read_decimal(digits, &media->limits[limit]) || media->limits[limit] < known->least) {
        REPORT(reporter, RULE(RIPP_MEDIA_VALUE), digits, NULL,
               "%.*s is out of range for %s; expected %u to 2^64-1", SIPCHECK_PRINTF_ARGS(digits),
               known->name, (unsigned)known->least);
    }
}

/* `given` has a bit for each limit. */
static void read_capability(sipcheck_ripp_media *media, sipcheck_text value, unsigned *given,
                            sipcheck_reporter *reporter) {
    const sipcheck_text name = take_until(&value, '=');
    size_t limit = 0;
    while (limit < COUNT_OF(capabilities) &&
           !sipcheck_text_equal_nocase(name, sipcheck_text_of(capabilities[limit].name))) {
        limit++;
    }
    if (limit == COUNT_OF(capabilities) ||
        (media_of(media) != 0 && (capabilities[limit].media & media_of(media)) == 0)) {
        REPORT(reporter, RULE(RIPP_MEDIA_CAPABILITY), name, NULL,
               "the draft defines no capability '%.*s' for '%.*s', so it is ignored",
               SIPCHECK_PRINTF_ARGS(name), SIPCHECK_PRINTF_ARGS(media->name));
        return;
    }
    if ((*given >> limit & 1) != 0) {
        REPORT(reporter, RULE(RIPP_MEDIA_VALUE), name, "give it once",
               "the capability '%.*s' is repeated", SIPCHECK_PRINTF_ARGS(name));
    }
    *given |= 1U << limit;
    if (value.data == NULL) {
        media->limits[limit] = 1;
    } else if (limit == SIPCHECK_RIPP_LIMIT_WIDTH) {
        const char times = memchr(value.data, 'x', value.size) != NULL ? 'x' : 'X';
        read_limit(media, SIPCHECK_RIPP_LIMIT_WIDTH, take_until(&value, times), reporter);
        read_limit(media, SIPCHECK_RIPP_LIMIT_HEIGHT, value, reporter);
    } else {
        read_limit(media, limit, value, reporter);
    }
}

static void read_name(sipcheck_ripp_media *media, sipcheck_reporter *reporter) {
    unsigned roles = 0;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        roles |= has_prefix(media->name, sipcheck_text_of(kinds[i].prefix)) ? kinds[i].roles : 0;
    }
    media->has_audio = (roles & AUDIO) != 0;
    media->has_video = (roles & VIDEO) != 0;
    media->is_source = (roles & SOURCE) != 0;
    media->is_sink = (roles & SINK) != 0;
    if (roles == 0) {
        REPORT(reporter, RULE(RIPP_MEDIA_NAME), media->name,
               "start it with mic, cam, spk, dis, aud, vid or av",
               "'%.*s' names no kind of source or sink", SIPCHECK_PRINTF_ARGS(media->name));
    }
}

static void read_line(sipcheck_ripp_media *media, sipcheck_reporter *reporter) {
    entry_parts parts;
    if (!sipcheck_entry_read(SIPCHECK_ENTRY_RIPP_MEDIA, media->text, &parts, reporter)) {
        return;
    }
    media->name = parts.media.name;
    media->codecs = parts.media.codecs;
    media->capabilities = parts.media.limits;
    read_name(media, reporter);
    sipcheck_text item;
    size_t count = 0;
    for (sipcheck_text rest = media->codecs; sipcheck_ripp_next_item(&rest, &item);) {
        if (++count == SIPCHECK_RIPP_MAX_CODECS + 1) {
            REPORT(reporter, RULE(RIPP_MEDIA_LIMIT), item, NULL,
                   "the line has more than the limit of 32 codecs");
        }
    }
    unsigned given = 0;
    for (sipcheck_text rest = media->capabilities; sipcheck_ripp_next_item(&rest, &item);) {
        read_capability(media, item, &given, reporter);
    }
}

static sipcheck_result next_media(sipcheck_text *rest, sipcheck_ripp_media *media,
                                  sipcheck_reporter *reporter) {
    *media = (sipcheck_ripp_media){0};
    for (size_t i = 0; i < COUNT_OF(capabilities); i++) {
        media->limits[i] = capabilities[i].usual;
    }
    while (rest->size > 0) {
        const sipcheck_text line = text_trim(take_line(rest).text);
        if (line.size > 0) {
            const size_t errors = reporter->errors;
            media->text = line;
            read_line(media, reporter);
            return reporter->errors == errors ? SIPCHECK_OK : SIPCHECK_MALFORMED;
        }
    }
    return SIPCHECK_END;
}

sipcheck_result sipcheck_ripp_next_media(sipcheck_text *rest, sipcheck_ripp_media *media) {
    return next_media(rest, media, &(sipcheck_reporter){0});
}

static bool lists_codec(sipcheck_text codecs, sipcheck_text wanted) {
    for (sipcheck_text codec; sipcheck_ripp_next_item(&codecs, &codec);) {
        if (sipcheck_text_equal_nocase(codec, wanted)) {
            return true;
        }
    }
    return false;
}

/* The first limit that `proposed` breaks, or the count of them. cbr is a demand, not a ceiling. */
static size_t first_excess(const sipcheck_ripp_media *proposed, const sipcheck_ripp_media *offer) {
    size_t limit = 0;
    while (limit < COUNT_OF(capabilities) &&
           (limit == SIPCHECK_RIPP_LIMIT_CONSTANT_BIT_RATE
                ? proposed->limits[limit] >= offer->limits[limit]
                : proposed->limits[limit] <= offer->limits[limit])) {
        limit++;
    }
    return limit;
}

typedef struct advertised {
    sipcheck_ripp_media lines[SIPCHECK_RIPP_MAX_LINES];
    size_t count;
    bool has_any_name; /* There is no advertisement, so the defaults hold. */
} advertised;

static bool has_name(const advertised *all, size_t index, sipcheck_text name) {
    return all->has_any_name || sipcheck_text_equal(all->lines[index].name, name);
}

static void check_codec(const advertised *all, const sipcheck_ripp_media *proposed,
                        sipcheck_text codec, sipcheck_reporter *reporter) {
    const sipcheck_ripp_media *nearest = NULL;
    for (size_t i = 0; i < all->count; i++) {
        if (has_name(all, i, proposed->name) && lists_codec(all->lines[i].codecs, codec)) {
            nearest = &all->lines[i];
            if (first_excess(proposed, nearest) == COUNT_OF(capabilities)) {
                return;
            }
        }
    }
    if (nearest == NULL) {
        REPORT(reporter, RULE(RIPP_PROPOSAL_CODEC), codec, NULL,
               "%.*s is not advertised for '%.*s'", SIPCHECK_PRINTF_ARGS(codec),
               SIPCHECK_PRINTF_ARGS(proposed->name));
        return;
    }
    REPORT(reporter, RULE(RIPP_PROPOSAL_LIMIT),
           proposed->capabilities.data != NULL ? proposed->capabilities : codec,
           "state a value that fits, since what is left out has its default",
           "the %s of %.*s does not fit the advertised '%.*s'",
           capabilities[first_excess(proposed, nearest)].name, SIPCHECK_PRINTF_ARGS(codec),
           SIPCHECK_PRINTF_ARGS(nearest->text));
}

static void check_fit(const advertised *all, const sipcheck_ripp_media *proposed,
                      sipcheck_reporter *reporter) {
    size_t index = 0;
    while (index < all->count && !has_name(all, index, proposed->name)) {
        index++;
    }
    if (index == all->count) {
        REPORT(reporter, RULE(RIPP_PROPOSAL_NAME), proposed->name, NULL,
               "the advertisement has no '%.*s'", SIPCHECK_PRINTF_ARGS(proposed->name));
        return;
    }
    sipcheck_text codec;
    for (sipcheck_text rest = proposed->codecs; sipcheck_ripp_next_item(&rest, &codec);) {
        check_codec(all, proposed, codec, reporter);
    }
}

/* `all` may be NULL. */
static size_t check_lines(sipcheck_text text, const advertised *all,
                          sipcheck_finding_handler handler, void *context) {
    sipcheck_reporter reporter = {.input = text.data, .handler = handler, .context = context};
    sipcheck_ripp_media media;
    sipcheck_result result = SIPCHECK_OK;
    for (size_t count = 0; (result = next_media(&text, &media, &reporter)) != SIPCHECK_END;) {
        if (++count > SIPCHECK_RIPP_MAX_LINES) {
            REPORT(&reporter, RULE(RIPP_MEDIA_LIMIT), media.text, NULL,
                   "there are more than the limit of 64 lines");
            break;
        }
        if (result == SIPCHECK_OK && all != NULL) {
            check_fit(all, &media, &reporter);
        }
    }
    return reporter.errors;
}

size_t sipcheck_ripp_check_media(sipcheck_text text, sipcheck_finding_handler handler,
                                 void *context) {
    return check_lines(text, NULL, handler, context);
}

size_t sipcheck_ripp_check_proposal(sipcheck_text proposal, sipcheck_text advertisement,
                                    sipcheck_finding_handler handler, void *context) {
    advertised all;
    all.count = 0;
    all.has_any_name = advertisement.size == 0 || text_trim(advertisement).size == 0;
    /* The draft's "Inbound Call" names these as the default codecs. */
    advertisement = all.has_any_name ? LITERAL("aud: opus,PCMU,PCMA") : advertisement;
    while (all.count < SIPCHECK_RIPP_MAX_LINES && advertisement.size > 0) {
        all.count += sipcheck_ripp_next_media(&advertisement, &all.lines[all.count]) == SIPCHECK_OK;
    }
    return check_lines(proposal, &all, handler, context);
}
