/* SHA-1 (FIPS 180-4) is here only because the handshake asks for it, and guards no secret. Its
 * input always has the same size, so it needs no streaming. */
#include "websocket/handshake/accept.h"

#include "websocket/handshake/http.h"

#include <string.h>

#define BLOCK_SIZE 64

static uint32_t rotate(uint32_t word, unsigned count) {
    return word << count | word >> (32 - count);
}

static uint32_t mix(size_t round, uint32_t b, uint32_t c, uint32_t d) {
    switch (round / 20) {
    case 0:
        return ((b & c) | (~b & d)) + 0x5A827999U;
    case 1:
        return (b ^ c ^ d) + 0x6ED9EBA1U;
    case 2:
        return ((b & c) | (b & d) | (c & d)) + 0x8F1BBCDCU;
    default:
        return (b ^ c ^ d) + 0xCA62C1D6U;
    }
}

static void add_block(uint32_t state[5], const uint8_t block[BLOCK_SIZE]) {
    uint32_t words[80] = {0};
    for (size_t i = 0; i < BLOCK_SIZE; i++) {
        words[i / 4] = words[i / 4] << 8 | block[i];
    }
    for (size_t i = 16; i < 80; i++) {
        words[i] = rotate(words[i - 3] ^ words[i - 8] ^ words[i - 14] ^ words[i - 16], 1);
    }
    uint32_t v[5];
    memcpy(v, state, sizeof v);
    for (size_t round = 0; round < 80; round++) {
        const uint32_t first = rotate(v[0], 5) + mix(round, v[1], v[2], v[3]) + v[4] + words[round];
        v[4] = v[3];
        v[3] = v[2];
        v[2] = rotate(v[1], 30);
        v[1] = v[0];
        v[0] = first;
    }
    for (size_t i = 0; i < 5; i++) {
        state[i] += v[i];
    }
}

bool sipcheck_websocket_accept_for(const sipcheck_websocket_handshake *request,
                                   char accept[ACCEPT_SIZE]) {
    const sipcheck_text key = sipcheck_http_header(request, "Sec-WebSocket-Key");
    uint8_t nonce[SIPCHECK_WEBSOCKET_NONCE_SIZE];
    size_t size = 0;
    if (sipcheck_base64_decode(key, SIPCHECK_BASE64, nonce, sizeof nonce, &size) != SIPCHECK_OK ||
        size != sizeof nonce) {
        return false;
    }

    static const char guid[] = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";
    const size_t input_size = KEY_SIZE + sizeof guid - 1;
    uint8_t blocks[2 * BLOCK_SIZE] = {0};
    memcpy(blocks, key.data, KEY_SIZE);
    memcpy(blocks + KEY_SIZE, guid, sizeof guid);
    blocks[input_size] = 0x80;
    blocks[sizeof blocks - 2] = (uint8_t)(input_size * 8 >> 8);
    blocks[sizeof blocks - 1] = (uint8_t)(input_size * 8);

    uint32_t state[5] = {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476, 0xC3D2E1F0};
    add_block(state, blocks);
    add_block(state, blocks + BLOCK_SIZE);
    uint8_t digest[sizeof state];
    for (size_t i = 0; i < sizeof digest; i++) {
        digest[i] = (uint8_t)(state[i / 4] >> (24 - 8 * (i % 4)));
    }
    sipcheck_base64_encode(digest, sizeof digest, accept);
    return true;
}
