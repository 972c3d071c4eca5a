#include "check/secrets/line.h"

bool is_listed(sipcheck_text word, const char *list) {
    for (const char *end; word.size > 0 && (end = strchr(list, ' ')) != NULL; list = end + 1) {
        if ((size_t)(end - list) == word.size &&
            sipcheck_text_equal_nocase(word, (sipcheck_text){list, word.size})) {
            return true;
        }
    }
    return false;
}

size_t line_closing_quote(const secret_line *line, size_t at) {
    for (at++; at < line->text.size && line->text.data[at] != '"'; at++) {
        at += line->text.data[at] == '\\';
    }
    return smaller(at, line->text.size);
}
