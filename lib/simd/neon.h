/* The vector operations of AArch64. Each result has a bit for each byte, the first byte lowest. */
#include <arm_neon.h>
#include <stdbool.h>

typedef uint8x16x2_t window;

static inline uint8x16_t bit_of_each_byte(void) {
    return vreinterpretq_u8_u64(vdupq_n_u64(UINT64_C(0x8040201008040201)));
}

static inline window window_load(const uint8_t *p) {
    return (window){{vld1q_u8(p), vld1q_u8(p + 16)}};
}

static inline uint32_t window_bits(uint8x16_t low, uint8x16_t high) {
    uint8x16_t sums =
        vpaddq_u8(vandq_u8(low, bit_of_each_byte()), vandq_u8(high, bit_of_each_byte()));
    sums = vpaddq_u8(sums, sums);
    return vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(sums, sums)), 0);
}

static inline window window_marks(window bytes, char byte) {
    const uint8x16_t wanted = vdupq_n_u8((uint8_t)byte);
    return (window){{vceqq_u8(bytes.val[0], wanted), vceqq_u8(bytes.val[1], wanted)}};
}

static inline window window_and(window a, window b) {
    return (window){{vandq_u8(a.val[0], b.val[0]), vandq_u8(a.val[1], b.val[1])}};
}

static inline window window_or(window a, window b) {
    return (window){{vorrq_u8(a.val[0], b.val[0]), vorrq_u8(a.val[1], b.val[1])}};
}

static inline window window_xor(window a, window b) {
    return (window){{veorq_u8(a.val[0], b.val[0]), veorq_u8(a.val[1], b.val[1])}};
}

static inline bool window_any(window marks) {
    return vmaxvq_u8(vorrq_u8(marks.val[0], marks.val[1])) != 0;
}

static inline uint32_t window_equal(window bytes, char byte) {
    const window marks = window_marks(bytes, byte);
    return window_bits(marks.val[0], marks.val[1]);
}

static inline uint32_t window_same(window bytes, window case_bits, window lower_case) {
    return window_bits(vceqq_u8(vorrq_u8(bytes.val[0], case_bits.val[0]), lower_case.val[0]),
                       vceqq_u8(vorrq_u8(bytes.val[1], case_bits.val[1]), lower_case.val[1]));
}

/* A bit shifted by 8 or more is gone, so a byte from 0x80 up is outside every class. */
static inline uint8x16_t half_inside(uint8x16_t bytes, uint8x16_t rows) {
    const uint8x16_t row = vshlq_u8(vdupq_n_u8(1), vreinterpretq_s8_u8(vshrq_n_u8(bytes, 4)));
    return vtstq_u8(vqtbl1q_u8(rows, vandq_u8(bytes, vdupq_n_u8(0x0F))), row);
}

static inline uint32_t window_outside(window bytes, const uint8_t rows[32]) {
    const uint8x16_t table = vld1q_u8(rows);
    return ~window_bits(half_inside(bytes.val[0], table), half_inside(bytes.val[1], table));
}

static inline uint64_t shifted_right(const uint64_t *word, uint64_t count) {
    return *word >> count % 64;
}

static inline uint64_t lowest_bit(uint64_t bits) {
    return bits != 0 ? (uint64_t)__builtin_ctzll(bits) : 64;
}
