#include "input/foreign.h"

#include "base/view.h"

#define PIPE_THROUGH(format, command) format " is not read; use `" command " FILE | sipcheck -`"
#define UNPACK(format) format " archive is not read; unpack it, and check the directory"
#define TAR_MAGIC_OFFSET 257

static const struct {
    const char *magic;
    const char *advice;
} formats[] = {
    {"\3757zXZ", PIPE_THROUGH("xz", "xz -dc")},
    {"\x04\x22\x4d\x18", PIPE_THROUGH("LZ4", "lz4 -dc")},
    {"\x1f\x8b\x08", PIPE_THROUGH("what is compressed twice", "zcat")},
    {"PK\x03\x04", UNPACK("a zip")},
    {"7z\xbc\xaf", UNPACK("a 7z")},
    {"Rar!\x1a", UNPACK("a RAR")},
};

const char *foreign_format(byte_source *source) {
    const sipcheck_text start = source_peek(source, sizeof "BZh91AY");
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (view_starts_with(start, formats[i].magic)) {
            return formats[i].advice;
        }
    }
    if (view_starts_with(start, "BZh") && view_starts_with(view_from(start, 4), "1AY")) {
        return PIPE_THROUGH("bzip2", "bzip2 -dc");
    }
    if (view_starts_with(view_from(start, TAR_MAGIC_OFFSET), "ustar") &&
        start.data[TAR_MAGIC_OFFSET - 1] == '\0') {
        return UNPACK("a tar");
    }
    return NULL;
}
