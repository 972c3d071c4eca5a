#include "export/standin/stand_ins.h"

#include "base/random.h"
#include "check/secrets/line.h"
#include "check/secrets/unescape.h"
#include "export/standin/vocabulary.h"

#include <stdio.h>

/* A longer word is replaced piece by piece. */
#define MAX_WORD_SIZE 64
/* How often a stand-in is drawn under each set of wishes, before one of those is given up. */
#define DRAWS 48
#define SUBSCRIBER_DIGITS 7
#define AREA_DIGITS 3
#define MAX_KEPT_PREFIX 2
#define MAX_PHONE_DIGITS 15 /* ITU-T E.164 */

enum {
    KIND_WORD = 'w',
    KIND_GROUP = '6',
    KIND_PREFIX = '4'
};

static sipcheck_text in_lower_case(sipcheck_text word, char lower[MAX_WORD_SIZE]) {
    word = view_first(word, MAX_WORD_SIZE);
    for (size_t i = 0; i < word.size; i++) {
        lower[i] = lower_case(word.data[i]);
    }
    return (sipcheck_text){lower, word.size};
}

/* Zeros mean "none", as in a Session-ID, so they stay. */
static bool is_zeros(sipcheck_text word) {
    return view_count(word, '0') == word.size;
}

static bool is_hex(sipcheck_text word) {
    return view_span(word, is_hex_digit) == word.size;
}

/* What may stand in the place of byte `at`. */
static sipcheck_text alphabet_at(sipcheck_text word, size_t at, char kind, bool is_hex_word) {
    if (kind == KIND_GROUP) {
        return view_from(view_of("0123456789abcdef"), at == 0);
    }
    if (!is_digit(word.data[at])) {
        return view_of(is_hex_word ? "abcdef" : "abcdefghijklmnopqrstuvwxyz");
    }
    return view_of(at > 0 ? "0123456789" : word.data[0] == '0' ? "0" : "123456789");
}

static void draw(stand_ins *book, char kind, sipcheck_text word, char *drawn) {
    const bool is_hex_word = is_hex(word);
    for (size_t at = 0; at < word.size; at++) {
        const sipcheck_text alphabet = alphabet_at(word, at, kind, is_hex_word);
        drawn[at] = alphabet.data[random_below(&book->random, alphabet.size)];
    }
}

/* A shape has as many words as it can have originals, so one is always free. Only if short words
 * crowd their shape is that one an original too. */
static const char *stand_in_of(stand_ins *book, char kind, sipcheck_text word) {
    const char *known = table_find(&book->chosen, kind, word);
    if (known != NULL) {
        return known;
    }
    char drawn[MAX_WORD_SIZE];
    const sipcheck_text candidate = {drawn, word.size};
    for (size_t draws = 0;; draws++) {
        draw(book, kind, word, drawn);
        const bool is_unwanted =
            draws < DRAWS ? table_find(&book->originals, kind, candidate) != NULL ||
                                is_vocabulary(book, candidate)
                          : draws < 2 * (size_t)DRAWS && sipcheck_text_equal(candidate, word);
        if (!is_unwanted && !is_zeros(candidate) && is_hex(candidate) == is_hex(word) &&
            table_find(&book->taken, kind, candidate) == NULL) {
            break;
        }
    }
    table_add(&book->taken, kind, candidate, NULL);
    table_add(&book->chosen, kind, word, drawn);
    return table_find(&book->chosen, kind, word);
}

static void replace_piece(stand_ins *book, char kind, char *piece, size_t size) {
    char lower[MAX_WORD_SIZE];
    const sipcheck_text word = in_lower_case((sipcheck_text){piece, size}, lower);
    if (is_zeros(word)) {
        return;
    }
    if (!book->is_replacing) {
        table_add(&book->originals, kind, word, NULL);
        return;
    }
    const char *stand_in = stand_in_of(book, kind, word);
    for (size_t i = 0; i < size; i++) {
        piece[i] = (char)(piece[i] != lower[i] ? stand_in[i] ^ 0x20 : stand_in[i]);
    }
}

void replace_word(stand_ins *book, char *word, size_t size) {
    for (size_t at = 0; at < size; at += MAX_WORD_SIZE) {
        replace_piece(book, KIND_WORD, word + at, smaller(size - at, MAX_WORD_SIZE));
    }
}

void replace_number(stand_ins *book, char *digits, size_t size) {
    if (size <= SUBSCRIBER_DIGITS || size > MAX_PHONE_DIGITS) {
        replace_word(book, digits, size);
        return;
    }
    const size_t subscriber = size - SUBSCRIBER_DIGITS;
    const size_t area = subscriber - smaller(subscriber, AREA_DIGITS);
    replace_word(book, digits + subscriber, SUBSCRIBER_DIGITS);
    replace_word(book, digits + area, subscriber - area);
    if (area > MAX_KEPT_PREFIX) {
        replace_word(book, digits + MAX_KEPT_PREFIX, area - MAX_KEPT_PREFIX);
    }
}

/* Octets with equal results may take each other's place after `before`. IANA's registry of
 * special-purpose addresses has the ranges. */
static unsigned octet_class(const uint8_t *before, size_t index, uint8_t octet) {
    static const struct range {
        uint8_t first, low, high;
    } ranges[] = {{100, 64, 127}, {169, 254, 254}, {172, 16, 31}, {192, 168, 168}};
    const unsigned digits = 1U + (octet > 9) + (octet > 99);
    const unsigned alone = 0x100U + octet;
    bool is_in_range = false;
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        if (index == 0 && octet == ranges[i].first) {
            return alone;
        }
        is_in_range |= index == 1 && before[0] == ranges[i].first && octet >= ranges[i].low &&
                       octet <= ranges[i].high;
    }
    if ((index == 0 && (octet == 0 || octet == 10 || octet == 127 || octet >= 224)) ||
        (index == 3 && (octet == 0 || octet == UINT8_MAX))) {
        return alone;
    }
    return digits + (is_in_range ? 0x10U : 0);
}

/* `address` has stand-ins before `index`. Takes, from a random start, the best octet that is free.
 */
static void choose_octet(stand_ins *book, uint8_t *address, size_t index) {
    const sipcheck_text prefix = {(const char *)address, index + 1};
    const uint8_t own = address[index];
    const unsigned wanted = octet_class(address, index, own);
    const size_t start = random_below(&book->random, UINT8_MAX + 1);
    const size_t step = 2 * random_below(&book->random, UINT8_MAX / 2) + 1;
    uint8_t best = own;
    unsigned best_merit = 0;
    for (size_t i = 0; i <= UINT8_MAX && best_merit < 4; i++) {
        address[index] = (uint8_t)(start + i * step);
        if (octet_class(address, index, address[index]) != wanted ||
            table_find(&book->taken, KIND_PREFIX, prefix) != NULL) {
            continue;
        }
        const unsigned merit = 1U + (address[index] != own) +
                               2U * (table_find(&book->originals, KIND_PREFIX, prefix) == NULL);
        if (merit > best_merit) {
            best = address[index];
            best_merit = merit;
        }
    }
    address[index] = best;
    table_add(&book->taken, KIND_PREFIX, prefix, NULL);
}

void replace_ipv4(stand_ins *book, uint8_t octets[4]) {
    /* No address, all addresses, and all SIP servers (RFC 3261 section 10.2.6). */
    static const uint8_t meaningful[][4] = {{0, 0, 0, 0}, {255, 255, 255, 255}, {224, 0, 1, 75}};
    uint8_t original[4];
    memcpy(original, octets, sizeof original);
    for (size_t i = 0; i < COUNT_OF(meaningful); i++) {
        if (memcmp(original, meaningful[i], sizeof original) == 0) {
            return;
        }
    }
    for (size_t index = 0; index < sizeof original; index++) {
        const sipcheck_text prefix = {(const char *)original, index + 1};
        const char *known = table_find(&book->chosen, KIND_PREFIX, prefix);
        if (!book->is_replacing) {
            table_add(&book->originals, KIND_PREFIX, prefix, NULL);
        } else if (known != NULL) {
            octets[index] = (uint8_t)known[index];
        } else {
            choose_octet(book, octets, index);
            table_add(&book->chosen, KIND_PREFIX, prefix, (const char *)octets);
        }
    }
}

uint16_t replace_ipv6_group(stand_ins *book, uint16_t group, bool is_first) {
    /* Global, local or multicast (RFC 4291 section 2.4). Any other is no first group. */
    const bool tells_kind = is_first && (group >> 13 == 1 || group >= 0xFC00);
    if (tells_kind || group == UINT16_MAX) {
        return group;
    }
    char digits[8];
    const size_t size = (size_t)snprintf(digits, sizeof digits, "%x", group);
    table_add(&book->taken, KIND_GROUP, view_of("ffff"), NULL);
    replace_piece(book, KIND_GROUP, digits, size);
    unsigned value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 4 | hex_digit_value(digits[i]);
    }
    return (uint16_t)value;
}

void replace_endpoint(stand_ins *book, endpoint *point) {
    static const uint8_t mapped[12] = {[10] = UINT8_MAX, [11] = UINT8_MAX};
    static const uint8_t loopback[16] = {[15] = 1};
    uint8_t *address = point->address;
    if (point->ip_version == 4) {
        replace_ipv4(book, address);
    } else if (memcmp(address, mapped, sizeof mapped) == 0) {
        replace_ipv4(book, address + sizeof mapped);
    } else if (memcmp(address, loopback, sizeof loopback) != 0) {
        for (size_t at = 0; at < sizeof point->address; at += 2) {
            const uint16_t group =
                replace_ipv6_group(book, (uint16_t)(address[at] << 8 | address[at + 1]), at == 0);
            address[at] = (uint8_t)(group >> 8);
            address[at + 1] = (uint8_t)group;
        }
    }
}

void remember_name(stand_ins *book, sipcheck_text word) {
    char lower[MAX_WORD_SIZE];
    if (!book->is_replacing) {
        table_add(&book->names, KIND_WORD, in_lower_case(word, lower), NULL);
    }
}

bool is_name(const stand_ins *book, sipcheck_text word) {
    char lower[MAX_WORD_SIZE];
    return table_find(&book->names, KIND_WORD, in_lower_case(word, lower)) != NULL;
}

static void learn_words(void *context, const char *text) {
    stand_ins *book = context;
    for (sipcheck_text rest = view_of(text); rest.size > 0;) {
        char lower[MAX_WORD_SIZE];
        const sipcheck_text word = view_first(rest, view_span(rest, is_alphanumeric));
        if (word.size > 0) {
            table_add(&book->vocabulary, KIND_WORD, in_lower_case(word, lower), NULL);
        }
        rest = view_from(rest, word.size + 1);
    }
}

bool is_vocabulary(stand_ins *book, sipcheck_text word) {
    char lower[MAX_WORD_SIZE];
    if (book->vocabulary.count == 0) {
        vocabulary_list(learn_words, book);
    }
    return table_find(&book->vocabulary, KIND_WORD, in_lower_case(word, lower)) != NULL;
}

void stand_ins_free(stand_ins *book) {
    table_free(&book->originals);
    table_free(&book->chosen);
    table_free(&book->taken);
    table_free(&book->names);
    table_free(&book->vocabulary);
}
