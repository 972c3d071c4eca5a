/* The QPACK offline interop files: what four other encoders made of three lists. */
#include "lists.h"
#include "qpack/wire.h"
#include "support/support.h"

#include <stdio.h>
#include <stdlib.h>

static uint64_t big_endian(const char *bytes, size_t size) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 8 | (uint8_t)bytes[i];
    }
    return value;
}

static void check_section(const sipcheck_qpack_section *section, const field_lists *lists) {
    assert_in_range(section->stream_id, 1, lists->count);
    const field_list *list = &lists->lists[section->stream_id - 1];
    assert_int_equal(section->count, list->count);
    for (size_t i = 0; i < list->count; i++) {
        assert_true(sipcheck_text_equal(section->fields[i].name, list->fields[i].name));
        assert_true(sipcheck_text_equal(section->fields[i].value, list->fields[i].value));
    }
}

/* Returns how many sections came out. */
static size_t feed(sipcheck_qpack_decoder *decoder, uint64_t stream_id, sipcheck_text piece,
                   bool is_end, const field_lists *lists) {
    sipcheck_qpack_section section;
    sipcheck_result result;
    if (stream_id == 0) {
        assert_int_equal(sipcheck_qpack_decoder_receive(decoder, piece.data, piece.size),
                         SIPCHECK_OK);
        result = sipcheck_qpack_decoder_resume(decoder, &section);
    } else {
        result =
            sipcheck_qpack_decode(decoder, stream_id, piece.data, piece.size, is_end, &section);
    }
    size_t count = 0;
    for (; result == SIPCHECK_OK; result = sipcheck_qpack_decoder_resume(decoder, &section)) {
        check_section(&section, lists);
        count++;
    }
    assert_true(result == SIPCHECK_END || result == SIPCHECK_NEED_MORE);
    return count;
}

static void decode_file(const char *path, const sipcheck_qpack_options *options, size_t most,
                        const field_lists *lists) {
    sipcheck_qpack_decoder *decoder;
    assert_int_equal(sipcheck_qpack_decoder_new(&decoder, options), SIPCHECK_OK);
    /* These encoders predate the rule that the capacity starts at 0. */
    uint8_t preset[MAX_INTEGER_SIZE];
    const uint8_t *end = write_integer(preset, SET_CAPACITY, 5, options->max_table_capacity);
    feed(decoder, 0, (sipcheck_text){(char *)preset, (size_t)(end - preset)}, false, lists);

    size_t size;
    char *file = read_whole_file(path, &size);
    size_t decoded = 0;
    uint64_t seed = size;
    for (const char *at = file; at < file + size;) {
        const uint64_t stream_id = big_endian(at, 8);
        size_t left = (size_t)big_endian(at + 8, 4);
        for (at += 12; left > 0;) {
            const size_t piece = most >= left ? left : 1 + random_below(&seed, most);
            decoded += feed(decoder, stream_id, (sipcheck_text){at, piece}, piece == left, lists);
            at += piece;
            left -= piece;
        }
    }
    assert_int_equal(decoded, lists->count);
    free(file);
    sipcheck_qpack_decoder_free(decoder);
}

static void all_decode_to_their_lists_whole_and_in_pieces(void **state) {
    (void)state;
    char folder[512];
    char path[1024];
    testdata_path("qpack", folder, sizeof folder);
    snprintf(path, sizeof path, "%s/index.tsv", folder);
    size_t size;
    char *index = read_whole_file(path, &size);
    size_t files = 0;
    for (const char *line = strchr(index, '\n'); line != NULL; line = strchr(line + 1, '\n')) {
        char name[200];
        char qif[100];
        char capacity[10];
        char blocked[10];
        /* The one file without a list is RFC 9204's appendix B, which has a test of its own. */
        if (sscanf(line, "%199s %99s %9s %9s", name, qif, capacity, blocked) != 4 ||
            strcmp(qif, "examples") == 0) {
            continue;
        }
        sipcheck_qpack_options options = SIPCHECK_QPACK_OPTIONS_INIT;
        options.static_table = SIPCHECK_QPACK_STATIC_HTTP3;
        options.max_table_capacity = strtoul(capacity, NULL, 10);
        options.max_blocked_streams = strtoul(blocked, NULL, 10);
        snprintf(path, sizeof path, "%s/qifs/%s.qif", folder, qif);
        field_lists lists = lists_read_qif(path);
        snprintf(path, sizeof path, "%s/%s", folder, name);
        decode_file(path, &options, SIZE_MAX, &lists);
        decode_file(path, &options, files % 8 == 0 ? 1 : 20, &lists);
        lists_free(&lists);
        files++;
    }
    assert_int_equal(files, 98);
    free(index);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_decode_to_their_lists_whole_and_in_pieces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
