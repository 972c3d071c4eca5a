/* The notes on what a text has lost, and on what was repaired in it. */
#ifndef CLI_INPUT_TEXT_NOTES_H
#define CLI_INPUT_TEXT_NOTES_H

#include "source/sink.h"

typedef enum text_note {
    TEXT_LINE_ENDS,
    TEXT_FINAL_LINE_END,
    TEXT_DOTS,
    TEXT_LENGTH,
    TEXT_HEADLESS,
    TEXT_EMPTY_LINE,
    TEXT_WRAPPED,
    TEXT_FOREIGN_LINE,
    TEXT_MARKUP,
    TEXT_MASKED,
    TEXT_ELIDED,
    TEXT_UNWRAPPED
} text_note;

extern const rule_table text_rules;

#endif
