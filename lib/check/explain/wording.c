/* The blanks in the grammar's sentences, and how a finding names its message. */
#include "base/ascii.h"
#include "check/explain.h"
#include "index/index.h"

enum {
    MAX_CSEQ_SIZE = 128
};

sipcheck_text sipcheck_whole_character(sipcheck_text text, const char *end) {
    const uint8_t lead = text.size == 1 ? (uint8_t)text.data[0] : 0;
    const size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : lead >= 0xC2 ? 2 : text.size;
    while (text.size < size && text_end(text) < end && ((uint8_t)*text_end(text) & 0xC0) == 0x80) {
        text.size++;
    }
    return text;
}

const char *sipcheck_fill_in(sipcheck_sentence *sentence, const char *text, const blanks *filling) {
    const sipcheck_text found = filling->found;
    while (text != NULL && *(text = sipcheck_sentence_add_until(sentence, text, '{')) != '\0') {
        if (take_string(&text, "{found}")) {
            sipcheck_sentence_add_captured(sentence, found);
        } else if (take_string(&text, "{escape}")) {
            if (found.size == 0) {
                return NULL;
            }
            const sipcheck_text character =
                sipcheck_whole_character((sipcheck_text){found.data, 1}, text_end(found));
            for (size_t i = 0; i < character.size; i++) {
                sipcheck_sentence_add_byte(sentence, '%');
                sipcheck_sentence_add_hex(sentence, character.data[i]);
            }
        } else if (take_string(&text, "{header}")) {
            const char *name = sipcheck_headers[filling->header].info.name;
            sipcheck_sentence_add(sentence, name != NULL ? name : "the start line");
        } else if (filling->subject != NULL && take_string(&text, "{subject}")) {
            sipcheck_sentence_add(sentence, filling->subject);
        } else if (filling->message != NULL && take_string(&text, "{message}")) {
            sipcheck_sentence_add(sentence, filling->message);
        } else {
            sipcheck_sentence_add_byte(sentence, *text++);
        }
    }
    return text != NULL ? sentence->bytes : NULL;
}

void sipcheck_name_message(sipcheck_sentence *sentence, const sipcheck_message *message) {
    sipcheck_sentence_add(sentence, "the ");
    if (message->status == 0) {
        sipcheck_sentence_add(sentence, message->method != SIPCHECK_METHOD_OTHER
                                            ? sipcheck_method_name(message->method)
                                        : message->is_request ? "request"
                                                              : "message");
        return;
    }
    sipcheck_sentence_add_number(sentence, message->status);
    sipcheck_sentence_add(sentence, " response");
    /* Each of many findings may ask, so an outsize line is not read. */
    const size_t line = find_first(message, SIPCHECK_HEADER_CSEQ);
    sipcheck_value cseq;
    if (line < message->header_count && slot_value(message, line).size <= MAX_CSEQ_SIZE &&
        sipcheck_first_value(message, SIPCHECK_HEADER_CSEQ, &cseq) == SIPCHECK_OK) {
        sipcheck_sentence_add(sentence, " to ");
        sipcheck_sentence_add_captured(sentence, cseq.cseq.method);
    }
}
