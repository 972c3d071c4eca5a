#include "input/text/notes.h"

static const sipcheck_rule rules[] = {
    [TEXT_LINE_ENDS] = {"text-line-ends", SIPCHECK_SEVERITY_NOTE, "RFC 3261 section 7",
                        "The text has lost the CRs of its line ends, so they were taken as CRLF "
                        "and could not be checked. Reported once a file."},
    [TEXT_FINAL_LINE_END] = {"text-final-line-end", SIPCHECK_SEVERITY_NOTE, "RFC 3261 section 7",
                             "The text lacks the empty line after the headers, or the body's last "
                             "line end, which was taken as sent. Reported once a file."},
    [TEXT_DOTS] = {"text-dots", SIPCHECK_SEVERITY_NOTE, "docs/text-input.md",
                   "ngrep and tcpdump print dots for control characters and UTF-8, so "
                   "those could not be checked. Reported once a file."},
    [TEXT_LENGTH] = {"text-length-unknown", SIPCHECK_SEVERITY_NOTE, "RFC 3261 section 20.14",
                     "The body in the text is not the one that was sent, so Content-Length could "
                     "not be checked, and is shown as the size of what is there."},
    [TEXT_HEADLESS] = {"text-no-start-line", SIPCHECK_SEVERITY_NOTE, "docs/text-input.md",
                       "The text has SIP headers but not the start of their message, so they "
                       "were not checked."},
    [TEXT_EMPTY_LINE] = {"text-empty-line", SIPCHECK_SEVERITY_NOTE, "docs/text-input.md",
                         "The text lacks the empty line between the headers and the body, which "
                         "was taken as sent. Reported once a file."},
    [TEXT_WRAPPED] =
        {"text-wrapped", SIPCHECK_SEVERITY_NOTE, "docs/text-input.md",
         "Long lines are wrapped in the text, and were joined again. Reported once a file."},
    [TEXT_FOREIGN_LINE] =
        {"text-foreign-line", SIPCHECK_SEVERITY_NOTE, "docs/text-input.md",
         "A line of the log stands among a message's own, and was left out. Reported once a file."},
    [TEXT_MARKUP] = {"text-markup", SIPCHECK_SEVERITY_NOTE, "docs/text-input.md",
                     "Markdown's bold, quotes around a message or written-out line ends were taken "
                     "off. Reported once a file."},
    [TEXT_MASKED] =
        {"text-masked", SIPCHECK_SEVERITY_NOTE, "docs/text-input.md",
         "The text hides values, which could not be checked. One that breaks the grammar is shown "
         "as a stand-in, such as 'masked'. Reported once a file."},
    [TEXT_ELIDED] = {"text-elided", SIPCHECK_SEVERITY_NOTE, "docs/text-input.md",
                     "The text leaves out lines of this message. What is there was checked, and "
                     "the sender is not blamed for what is missing."},
    [TEXT_UNWRAPPED] = {"text-unwrapped", SIPCHECK_SEVERITY_NOTE, "docs/text-input.md",
                        "Messages were put together from JSON records, the frames of a dump file "
                        "or Wireshark's packet details. Reported once a file."},
};

const rule_table text_rules = {rules, COUNT_OF(rules)};
