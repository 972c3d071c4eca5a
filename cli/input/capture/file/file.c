#include "input/capture/file/file.h"

#include <inttypes.h>
#include <stdlib.h>

#define MAGIC_SIZE 4

bool file_detect(byte_source *source) {
    const sipcheck_text start = source_peek(source, MAGIC_SIZE);
    /* pcapng's block type is all line ends, so text may start so too; the byte-order mark decides.
     */
    return is_pcap(start) ||
           (start.size >= MAGIC_SIZE && memcmp(start.data, "\n\r\r\n", MAGIC_SIZE) == 0 &&
            is_pcapng(source_peek(source, 3 * MAGIC_SIZE)));
}

bool file_read(capture_file *file, moment until) {
    if (file->read == NULL) {
        file->read = is_pcap(source_peek(file->source, MAGIC_SIZE)) ? read_pcap : read_pcapng;
    }
    file->until = until;
    file->is_paused = false;
    file->read(file);
    return file->is_paused;
}

void file_close(capture_file *file) {
    free(file->interfaces);
}

void file_note_cut(capture_file *file) {
    /* Trouble with the source itself has a report of its own. */
    if (source_is_sound(file->source) && sink_tick(file->d->sink)) {
        const origin where = {.frame = file->frames + 1, .file = file->number};
        sink_report(file->d->sink, &where, &capture_rule_list[RULE_CAPTURE_CUT],
                    "the file ends in the middle of a record, after %" PRIu64 " whole packets",
                    file->frames);
    }
    decoder_skip(file->d, SKIP_DAMAGED_RECORD);
}

void file_note_corrupt(capture_file *file, const char *cause) {
    const origin where = {.frame = file->frames + 1, .file = file->number};
    sink_report(file->d->sink, &where, &capture_rule_list[RULE_CAPTURE_CORRUPT],
                "the record at byte %" PRIu64 " %s, so the rest of the file is not read; pcapfix "
                "may recover it",
                source_position(file->source), cause);
    decoder_skip(file->d, SKIP_DAMAGED_RECORD);
}
