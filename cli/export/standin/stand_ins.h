/* Stand-ins for words and addresses. One original always gets the same one, and no other does.
 *
 * They are drawn in the order of first use and not computed from the original, so no key exists
 * with which a guess at a phone number could be tested. All of the input is gone through twice:
 * the first time changes nothing, and only tells which words must not be drawn. */
#ifndef CLI_EXPORT_STANDIN_STAND_INS_H
#define CLI_EXPORT_STANDIN_STAND_INS_H

#include "export/standin/table.h"
#include "source/sink.h"

/* Start from zero. */
typedef struct stand_ins {
    bool is_replacing; /* The second time. */
    text_table originals, chosen, taken, names, vocabulary;
    uint64_t random;
} stand_ins;

/* Replaces letters and digits in place. The case of each letter stays, and does not tell words
 * apart. Hex stays hex, and a number keeps a leading zero or has none. */
void replace_word(stand_ins *book, char *word, size_t size);

/* The same for digits that may be a phone number, whose national and international forms then still
 * end alike. Its country code or trunk prefix stays. */
void replace_number(stand_ins *book, char *digits, size_t size);

/* Each octet keeps its count of digits, and the address its kind, such as private or multicast.
 * Addresses of one /8, /16 or /24 stay together. */
void replace_ipv4(stand_ins *book, uint8_t octets[4]);

/* One group of an IPv6 address keeps its count of digits. The first, which tells the kind, stays.
 */
uint16_t replace_ipv6_group(stand_ins *book, uint16_t group, bool is_first);

void replace_endpoint(stand_ins *book, endpoint *point);

/* Words that stood in a user, a name or a host are replaced wherever else they stand. */
void remember_name(stand_ins *book, sipcheck_text word);
bool is_name(const stand_ins *book, sipcheck_text word);

/* Whether the word is one of the protocol's own. */
bool is_vocabulary(stand_ins *book, sipcheck_text word);

void stand_ins_free(stand_ins *book);

#endif
