#include "base/complain.h"

#include "base/escape.h"

#include <limits.h>
#include <stdarg.h>

bool complain(const char *format, ...) {
    char text[2 * PATH_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fputs("sipcheck: ", stderr);
    put_string(stderr, text, ESCAPE_TERMINAL);
    fputc('\n', stderr);
    return false;
}
