#include "json/base/number.h"

#include "base/ascii.h"

bool sipcheck_read_dialled(sipcheck_text user, dialled_number *number) {
    *number = (dialled_number){0};
    for (size_t at = 0; at < user.size && user.data[at] != ';';) {
        const int escape = text_escape_at(user, at);
        const int key = escape >= 0 ? escape : (uint8_t)user.data[at];
        if (key == '+' && at == 0) {
            number->is_global = true;
        } else if (key == '-' || key == '.' || key == '(' || key == ')') {
            number->has_separators = true;
        } else if ((ascii_is_digit((char)key) || key == '*' || key == '#') &&
                   number->size < MAX_DIALLED) {
            number->keys[number->size++] = (char)key;
        } else {
            return false;
        }
        at += escape >= 0 ? 3 : 1;
    }
    return number->size > 0;
}

bool sipcheck_user_is(const sipcheck_uri *uri, const char *kind) {
    sipcheck_param user;
    return sipcheck_uri_find_param(uri, "user", &user) &&
           sipcheck_text_equal_nocase(user.value, sipcheck_text_of(kind));
}

bool sipcheck_is_anonymous(const sipcheck_uri *uri) {
    return sipcheck_text_equal_nocase(uri->user, LITERAL("anonymous")) ||
           sipcheck_text_equal_nocase(uri->host, LITERAL("anonymous.invalid"));
}
