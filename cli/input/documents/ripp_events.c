/* A signalling byway of RIPP. It has no end, so it is checked as it comes, a line at a time. */
#include "base/view.h"
#include "input/documents/documents.h"
#include "input/text/encoding.h"

#include <sipcheck/ripp.h>

typedef struct byway {
    sink *to;
    origin where;
} byway;

static void on_finding(void *context, const sipcheck_finding *finding) {
    const byway *self = context;
    sink_finding(self->to, &self->where, finding);
}

void ripp_events_read(byte_source *encoded, const input_options *options, sink *to) {
    (void)options;
    byte_source *source = encoding_undo(encoded);
    byway self = {to, {.line = 1}};
    sipcheck_ripp_events *events = NULL;
    sipcheck_ripp_events_new(&events, SIPCHECK_RIPP_DIRECTION_UNKNOWN, on_finding, &self);
    allocated(events);
    sink_document(to, &(found_document){0});
    for (sipcheck_text bytes; sink_tick(to) && (bytes = source_peek(source, 1)).size > 0;) {
        sipcheck_text line = view_first(bytes, view_find(bytes, "\n") + 1);
        const bool ends_line = view_ends_with(line, "\n");
        source_consume(source, line.size);
        for (sipcheck_ripp_event event; line.size > 0;) {
            sipcheck_ripp_events_next(events, &line, &event);
        }
        self.where.line += ends_line;
    }
    sipcheck_ripp_events_end_byway(events);
    sipcheck_ripp_events_free(events);
    encoding_close(source, encoded);
}
