#include "input/text/lines/clock.h"

#include "base/view.h"

#include <time.h>

#define NANOSECOND_DIGITS 9
#define DATE_SIZE (sizeof "2000-01-01T" - 1)
#define TIME_SIZE (sizeof "00:00:00" - 1)

/* In `shape`, 0 stands for any digit. */
static bool has_shape(sipcheck_text text, const char *shape) {
    for (size_t i = 0; shape[i] != '\0'; i++) {
        if (i == text.size ||
            (shape[i] == '0' ? !is_digit(text.data[i]) : text.data[i] != shape[i])) {
            return false;
        }
    }
    return true;
}

static int two_digits(const char *at) {
    return (at[0] - '0') * 10 + (at[1] - '0');
}

static bool is_time(sipcheck_text text) {
    return has_shape(text, "00:00:00") && two_digits(text.data) < 24 && text.data[3] < '6' &&
           two_digits(text.data + 6) <= 60 && !has_shape(text, "00:00:000") &&
           !has_shape(text, "00:00:00:00:");
}

static bool is_date(sipcheck_text text) {
    return (has_shape(text, "0000-00-00") || has_shape(text, "0000/00/00")) &&
           text.size >= DATE_SIZE && is_one_of(text.data[DATE_SIZE - 1], "T \t_");
}

size_t clock_offset(sipcheck_text text) {
    for (size_t at = 0; at + TIME_SIZE <= text.size; at++) {
        at += view_find(view_from(text, at + 2), ":");
        /* A colon before it would make it part of a hardware or IPv6 address. */
        if (is_time(view_from(text, at)) &&
            (at == 0 || (!is_digit(text.data[at - 1]) && text.data[at - 1] != ':'))) {
            return at;
        }
    }
    return text.size;
}

static void take_fraction(sipcheck_text *text, origin *where) {
    where->nanoseconds = 0;
    if (text->size > 1 && is_one_of(text->data[0], ".,:") && is_digit(text->data[1])) {
        const sipcheck_text digits =
            view_first(view_from(*text, 1), view_span(view_from(*text, 1), is_digit));
        for (size_t i = 0; i < NANOSECOND_DIGITS; i++) {
            where->nanoseconds =
                where->nanoseconds * 10 + (i < digits.size ? (uint32_t)(digits.data[i] - '0') : 0);
        }
        *text = view_from(*text, 1 + digits.size);
    }
}

/* Returns the time of day in seconds. */
static int64_t take_time(sipcheck_text *text, origin *where) {
    const char *at = text->data;
    *text = view_from(*text, TIME_SIZE);
    take_fraction(text, where);
    return (two_digits(at) * 60 + two_digits(at + 3)) * 60 + two_digits(at + 6);
}

/* Returns the seconds east of UTC. */
static int take_zone(sipcheck_text *text) {
    const sipcheck_text digits = view_from(*text, 1);
    const bool has_colon = has_shape(digits, "00:00");
    if (text->size == 0 || !is_one_of(text->data[0], "+-") ||
        !(has_colon || has_shape(digits, "0000"))) {
        *text = view_from(*text, view_starts_with(*text, "Z"));
        return 0;
    }
    const int minutes = two_digits(digits.data) * 60 + two_digits(digits.data + 2 + has_colon);
    const int sign = text->data[0] == '-' ? -1 : 1;
    *text = view_from(digits, 4 + (size_t)has_colon);
    return sign * minutes * 60;
}

bool clock_take(sipcheck_text *text, origin *where) {
    if (!is_date(*text) || !is_time(view_from(*text, DATE_SIZE))) {
        return false;
    }
    const char *at = text->data;
    struct tm day = {.tm_year = two_digits(at) * 100 + two_digits(at + 2) - 1900,
                     .tm_mon = two_digits(at + 5) - 1,
                     .tm_mday = two_digits(at + 8)};
    if (day.tm_mon < 0 || day.tm_mon > 11 || day.tm_mday < 1 || day.tm_mday > 31) {
        return false;
    }
    *text = view_from(*text, DATE_SIZE);
    where->seconds = timegm(&day) + take_time(text, where);
    where->seconds -= take_zone(text);
    *text = view_from(*text, view_span(*text, is_blank));
    return true;
}

static bool find_first(sipcheck_text *text, origin *where) {
    const size_t at = clock_offset(*text);
    if (at == text->size) {
        return false;
    }
    sipcheck_text dated = view_from(*text, at - smaller(at, DATE_SIZE));
    *text = view_from(*text, at);
    if (at >= DATE_SIZE && clock_take(&dated, where)) {
        *text = dated;
    } else {
        where->seconds = ORIGIN_UNDATED + take_time(text, where);
    }
    return true;
}

bool clock_find(sipcheck_text text, origin *where) {
    if (!find_first(&text, where)) {
        return false;
    }
    /* Syslog's coarse stamp may stand before the program's own. */
    origin finer = *where;
    if (origin_is_undated(where) && where->nanoseconds == 0 && find_first(&text, &finer)) {
        *where = finer;
    }
    return true;
}

bool clock_take_epoch(sipcheck_text *text, origin *where) {
    uint64_t seconds = 0;
    const bool is_number = view_take_number(text, &seconds);
    where->seconds = (int64_t)seconds;
    take_fraction(text, where);
    return is_number;
}
