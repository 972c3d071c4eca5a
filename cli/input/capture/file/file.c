#include "input/capture/file/file.h"

#include <inttypes.h>

void file_note_cut(capture_file *file) {
    /* Trouble with the source itself has a report of its own. */
    if (source_is_sound(file->source) && sink_tick(file->d->sink)) {
        const origin where = {.frame = file->frames + 1};
        sink_report(file->d->sink, &where, &capture_rule_list[RULE_CAPTURE_CUT],
                    "the file ends in the middle of a record, after %" PRIu64 " whole packets",
                    file->frames);
    }
    decoder_skip(file->d, SKIP_DAMAGED_RECORD);
}

void file_note_corrupt(capture_file *file, const char *cause) {
    const origin where = {.frame = file->frames + 1};
    sink_report(file->d->sink, &where, &capture_rule_list[RULE_CAPTURE_CORRUPT],
                "the record at byte %" PRIu64 " %s, so the rest of the file is not read; pcapfix "
                "may recover it",
                source_position(file->source), cause);
    decoder_skip(file->d, SKIP_DAMAGED_RECORD);
}
