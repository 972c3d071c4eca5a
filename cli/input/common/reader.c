#include "input/common/reader.h"

static const sipcheck_rule rules[] = {
    [INPUT_MESSAGE_CUT] = {"message-cut", SIPCHECK_SEVERITY_NOTE, "docs/captures.md",
                           "The capture or log lacks the end of this message. What is there was "
                           "checked, and the sender is not blamed for what is missing."},
    [INPUT_COMPRESSION_DAMAGED] = {"compression-damaged", SIPCHECK_SEVERITY_NOTE, "docs/cli.md",
                                   "A gzip or zstd file is cut short or corrupt. What came before "
                                   "the damage was checked."},
    [INPUT_STREAM_PASSED_OVER] = {"stream-passed-over", SIPCHECK_SEVERITY_NOTE,
                                  "RFC 3261 section 18.3",
                                  "After a message whose length cannot be told, the bytes up to "
                                  "the next start line were not checked."},
};

const rule_table input_rules = {rules, COUNT_OF(rules)};
