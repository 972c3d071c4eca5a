/* Decides whether a message opens on a line, and how the text has dressed up its lines. */
#ifndef CLI_INPUT_TEXT_RESTORE_OPENING_H
#define CLI_INPUT_TEXT_RESTORE_OPENING_H

#include "input/text/lines/envelope.h"
#include "input/text/lines/line.h"

/* So many lines of others in a row may stand inside a message. */
#define MAX_FOREIGN_LINES 8

typedef struct dress {
    sipcheck_text margin;  /* Before every line after the first; any number stands for any other. */
    const char *cr_marker; /* After every line, or NULL. */
    const char *closer;    /* The quote that was opened before the start line, or NULL. */
    bool is_padded;        /* Every line ends in blanks. */
    bool is_double_spaced;
    /* The file starts with this message, with CRLF and none of the above, so it may be the very
     * bytes of the wire, and nothing in it is put down to a logger. */
    bool is_raw;
} dress;

/* Whether its lines stand as they are, with nothing around them. */
bool dress_is_plain(const dress *worn);

/* What came before the line. */
typedef struct setting {
    const envelope *envelope;
    bool is_first;       /* Nothing but empty lines. */
    bool follows_header; /* So a header line here is not the first of its block. */
    bool is_lf_text;     /* The text's own lines end in LF, so a CR is the sender's. */
} setting;

typedef enum opening_kind {
    OPENING_NONE,
    OPENING_MESSAGE,
    OPENING_HEADLESS /* SIP headers whose start line is not in the text. */
} opening_kind;

typedef struct opening {
    opening_kind kind;
    dress dress;
    text_line start_line; /* Undressed. */
    sipcheck_text prefix; /* What stands before it. */
    bool has_headers, is_bold;
} opening;

opening opening_at(text_window *window, size_t offset, setting before);

/* The line at `offset`, undressed. It does not exist if it lacks the margin. */
text_line dressed_line_at(text_window *window, const dress *worn, size_t offset);

/* The same, but if it lacks the margin, the next line that has it. */
text_line resumed_line_at(text_window *window, const dress *worn, size_t offset);

#endif
