#include "input/capture/capture.h"

#include "input/capture/consumers.h"
#include "input/capture/file/file.h"

#include <string.h>

#define MAGIC_SIZE 4
#define MAGIC(bytes) bytes, sizeof(bytes) - 1

/* Formats that Wireshark's editcap converts. */
static const struct {
    const char *magic;
    size_t size;
    const char *name;
} other_formats[] = {
    {MAGIC("snoop\0\0\0"), "Sun snoop"},
    {MAGIC("GMBU"), "Microsoft Network Monitor"},
    {MAGIC("RTSS"), "Microsoft Network Monitor"},
    {MAGIC("XCP\0"), "NetXRay or Windows Sniffer"},
    {MAGIC("TRSNIFF data"), "DOS Sniffer"},
    {MAGIC("\177ver"), "OmniPeek"},
    {MAGIC("ObserverPktBuffer"), "Viavi Observer"},
    {MAGIC("iptrace "), "AIX iptrace"},
    {MAGIC("\xaa\xaa\xaa\xaa"), "InfoVista 5View"},
    {MAGIC("\x05VNF"), "Visual Networks"},
    {MAGIC("TR\0\x64\0\0\0\x80"), "HP-UX nettl"},
    {MAGIC("\0\0\x02\0\x12\x05\0\x10"), "Tektronix K12"},
};

static const char *other_format(byte_source *source) {
    for (size_t i = 0; i < COUNT_OF(other_formats); i++) {
        const size_t size = other_formats[i].size;
        sipcheck_text start = source_peek(source, MAGIC_SIZE);
        if (start.size >= MAGIC_SIZE &&
            memcmp(start.data, other_formats[i].magic, MAGIC_SIZE) == 0) {
            start = source_peek(source, size);
            if (start.size >= size && memcmp(start.data, other_formats[i].magic, size) == 0) {
                return other_formats[i].name;
            }
        }
    }
    return NULL;
}

bool capture_detect(byte_source *source) {
    return file_detect(source) || other_format(source) != NULL;
}

void capture_read(byte_source *source, const input_options *options, sink *to) {
    if (file_detect(source)) {
        capture_file file = {.source = source, .d = capture_open(options, to)};
        file_read(&file, END_OF_TIME);
        file_close(&file);
        capture_close(file.d);
        return;
    }
    const char *name = other_format(source);
    sink_fail(to, "%s%s not supported; convert it with: editcap -F pcapng FILE out.pcapng",
              name != NULL ? name : "this is neither pcap nor pcapng, and other formats are",
              name != NULL ? " captures are" : "");
}
