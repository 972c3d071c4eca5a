/* Carries lists from an encoder to a decoder over streams that are late, split and reset. */
#ifndef TESTS_QPACK_EXCHANGE_H
#define TESTS_QPACK_EXCHANGE_H

#include "codec.h"

/* A delay is the most sections that are encoded while bytes are under way. Each draws its own. */
typedef struct network {
    const char *name;
    unsigned section_delay, encoder_delay, decoder_delay;
    unsigned reset_one_in; /* 0: no stream is reset. */
} network;

enum {
    NETWORK_COUNT = 6
};
extern const network networks[NETWORK_COUNT];

typedef struct exchange_totals {
    size_t bytes;   /* Of the sections and of the encoder stream. */
    size_t decoded; /* Sections; all the others were reset. */
    size_t blocked; /* Sections that had to wait. */
} exchange_totals;

/* Ends the program unless every list that was not reset comes out as it went in. */
exchange_totals exchange(const codec *sender, const codec *receiver,
                         const sipcheck_qpack_options *options, const network *path,
                         const field_lists *lists);

/* Seeded: values that never, seldom and always recur, of all sizes and with all bytes. */
field_lists lists_invent(uint64_t seed, size_t count);

#endif
