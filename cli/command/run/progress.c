#include "command/run/progress.h"

#include "base/view.h"
#include "report/common/wording.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define FIRST_DELAY_MS 500
#define INTERVAL_MS 200
#define NAME_SIZE 24
#define ERASE_LINE "\r\033[K"
/* A line that wrapped could not be erased. */
#define WRAP_OFF "\033[?7l"
#define WRAP_ON "\033[?7h"

static int64_t milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

progress progress_start(void) {
    const char *terminal = getenv("TERM");
    return (progress){
        .is_enabled = isatty(STDERR_FILENO) && (terminal == NULL || strcmp(terminal, "dumb") != 0),
        .due = milliseconds() + FIRST_DELAY_MS,
    };
}

void progress_update(progress *line, const tally *counts) {
    if (!line->is_enabled || milliseconds() < line->due) {
        return;
    }
    const sipcheck_text name = sipcheck_text_of(line->file);
    const size_t hidden = name.size - smaller(name.size, NAME_SIZE);
    fprintf(stderr, ERASE_LINE WRAP_OFF "%s", hidden > 0 ? "..." : "");
    put_text(stderr, view_from(name, character_start(name, hidden)), ESCAPE_TERMINAL);
    const off_t size = line->source != NULL ? source_status(line->source)->st_size : 0;
    if (size > 0) {
        fprintf(stderr, " %.0f%%",
                100.0 * (double)source_file_position(line->source) / (double)size);
    }
    fputs(": ", stderr);
    put_count(stderr, counts->messages, "message");
    fputs(", ", stderr);
    put_count(stderr, counts->findings[SIPCHECK_SEVERITY_ERROR], "error");
    fputs(WRAP_ON, stderr);
    fflush(stderr);
    line->is_drawn = true;
    line->due = milliseconds() + INTERVAL_MS;
}

void progress_clear(progress *line) {
    if (line->is_drawn) {
        fputs(ERASE_LINE, stderr);
        fflush(stderr);
        line->is_drawn = false;
    }
}
