#include "base/ascii.h"
#include "json/base/rules.h"

static void add_line(void *context, const sipcheck_finding *finding) {
    line_finder *finder = context;
    const sipcheck_message *message = finder->message;
    const char *at = message->internal.input + finding->offset;
    sipcheck_finding placed = *finding;
    for (size_t low = 0, high = message->header_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        sipcheck_header header;
        sipcheck_header_at(message, middle, &header);
        if (at < header.line.data) {
            high = middle;
        } else if (at >= text_end(header.line)) {
            low = middle + 1;
        } else {
            placed.header = header.id;
            placed.header_index = middle;
            break;
        }
    }
    finder->count += finding->rule->severity != SIPCHECK_SEVERITY_NOTE;
    if (finder->handler != NULL) {
        finder->handler(finder->context, &placed);
    }
}

sipcheck_reporter sipcheck_line_reporter(line_finder *finder) {
    return (sipcheck_reporter){
        .input = finder->message->internal.input, .handler = add_line, .context = finder};
}
