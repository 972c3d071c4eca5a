#include "track/state/memo.h"

#include "base/take.h"
#include "base/word.h"
#include "index/index.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

/* Setting bit 5 folds no two bytes of a token together but for a letter's cases. */
uint64_t sipcheck_track_hash(sipcheck_text text) {
    if (text.size == 0) {
        return 0;
    }
    uint64_t hash = mix(0, text.size);
    size_t at = 0;
    for (; text.size - at > 8; at += 8) {
        hash = mix(hash, load_word(text.data + at) | EACH_BYTE(0x20));
    }
    return mix(hash, load_bytes(bytes_of(text.data) + at, text.size - at) | EACH_BYTE(0x20)) | 1;
}

static uint64_t add_to_key(uint64_t key, sipcheck_text text) {
    return XXH3_64bits_withSeed(text.data, text.size, key) | 1;
}

static memo_entry *entry_for(header_memo *memo, uint64_t key) {
    return &memo->entries[(key >> 32) % MEMO_ENTRIES];
}

static text_range range_in(sipcheck_text text, sipcheck_text part) {
    return part.size > 0 ? (text_range){(uint32_t)(part.data - text.data), (uint32_t)part.size}
                         : (text_range){0};
}

static bool read_only_value(const sipcheck_message *message, sipcheck_header_id id,
                            sipcheck_text text, sipcheck_value *value) {
    return sipcheck_first_value(message, id, value) == SIPCHECK_OK &&
           (id != SIPCHECK_HEADER_CONTACT || text_end(value->text) == text_end(text));
}

const memo_address *sipcheck_track_address(header_memo *memo, const sipcheck_message *message,
                                           sipcheck_header_id id, sipcheck_text text) {
    if (text.size == 0) {
        return NULL;
    }
    const uint64_t key = add_to_key(memo->seed + id, text);
    memo_entry *entry = entry_for(memo, key);
    if (entry->key != key) {
        sipcheck_value value;
        if (!read_only_value(message, id, text, &value)) {
            return NULL;
        }
        const sipcheck_text uri = value.address.uri.text;
        const sipcheck_text tag = value.address.tag;
        entry->key = key;
        entry->address = (memo_address){range_in(text, uri), range_in(text, tag),
                                        sipcheck_track_hash(uri), sipcheck_track_hash(tag)};
    }
    return &entry->address;
}

const memo_cseq *sipcheck_track_cseq(header_memo *memo, const sipcheck_message *message,
                                     sipcheck_text text) {
    if (text.size == 0) {
        return NULL;
    }
    const uint64_t key = add_to_key(memo->seed + SIPCHECK_HEADER_CSEQ, text);
    memo_entry *entry = entry_for(memo, key);
    if (entry->key != key) {
        sipcheck_value value;
        if (!read_only_value(message, SIPCHECK_HEADER_CSEQ, text, &value)) {
            return NULL;
        }
        const sipcheck_text method = value.cseq.method;
        entry->key = key;
        entry->cseq = (memo_cseq){range_in(text, method), sipcheck_track_hash(method),
                                  value.cseq.number.value, sipcheck_method_lookup(method)};
    }
    return &entry->cseq;
}

static void add_via(memo_vias *vias, const sipcheck_via *via) {
    const uint64_t sent_by = hash_of_host(via->host, via->port.value);
    const uint64_t branch = sipcheck_track_hash(via->branch);
    if (vias->count++ > 0) {
        vias->second_branch = vias->count == 2 ? branch : vias->second_branch;
        vias->lower_vias = mix(mix(vias->lower_vias, sent_by), branch);
        return;
    }
    vias->sent_by = sent_by;
    vias->branch = branch;
    vias->has_cookie =
        via->branch.size > strlen("z9hG4bK") && has_prefix(via->branch, LITERAL("z9hG4bK"));
    vias->port = (uint16_t)via->port.value;
}

const memo_vias *sipcheck_track_vias(header_memo *memo, const sipcheck_message *message) {
    const sipcheck_header_id id = SIPCHECK_HEADER_VIA;
    uint64_t key = (memo->seed + id) | 1;
    for (size_t index = find_first(message, id); index < message->header_count;
         index = sipcheck_header_find(message, id, index + 1)) {
        key = add_to_key(key, slot_value(message, index));
    }
    memo_entry *entry = entry_for(memo, key);
    if (entry->key != key) {
        sipcheck_cursor cursor = sipcheck_values(message, id);
        sipcheck_value value;
        sipcheck_result result;
        *entry = (memo_entry){.key = key, .vias = {0}};
        while ((result = sipcheck_next_value(&cursor, &value)) == SIPCHECK_OK &&
               entry->vias.count < UINT16_MAX) {
            add_via(&entry->vias, &value.via);
        }
        entry->vias.is_whole = result == SIPCHECK_END && entry->vias.count > 0;
    }
    return &entry->vias;
}
