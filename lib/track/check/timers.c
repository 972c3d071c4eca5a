/* Session timers: RFC 4028. */
#include "track/check/checks.h"

/* "uac", "uas", or absent. */
static sipcheck_text refresher_of(const sipcheck_message *message) {
    sipcheck_value value;
    sipcheck_param param;
    return has_value(message, SIPCHECK_HEADER_SESSION_EXPIRES, &value) &&
                   sipcheck_find_param(&value, "refresher", &param)
               ? param.value
               : (sipcheck_text){0};
}

static void check_interval(const step *s, const sipcheck_message *request, int64_t granted,
                           bool is_supported) {
    const sipcheck_mark *asked = &s->transaction->sent.first;
    const int64_t wanted = header_number(request, SIPCHECK_HEADER_SESSION_EXPIRES);
    const int64_t least = header_number(request, SIPCHECK_HEADER_MIN_SE);
    /* A proxy may raise it for a caller that could not understand a 422 (section 8.1). */
    if (is_supported && wanted >= 90 && wanted >= least && granted > wanted) {
        REPORT(s, (TIMER_INTERVAL, asked, .header = SIPCHECK_HEADER_SESSION_EXPIRES),
               "the 2xx raises Session-Expires from %u to %u", (unsigned)wanted, (unsigned)granted);
    } else if (granted < least && granted != wanted) {
        REPORT(s,
               (TIMER_INTERVAL, asked, .header = SIPCHECK_HEADER_SESSION_EXPIRES,
                .related_header = SIPCHECK_HEADER_MIN_SE),
               "the 2xx has Session-Expires %u, which is below the request's Min-SE of %u",
               (unsigned)granted, (unsigned)least);
    }
}

/* A proxy names the client as the refresher for a server that knows no session timers
 * (section 8.2). */
static bool may_be_from_proxy(const sipcheck_message *request, const sipcheck_message *response) {
    const bool has_proxy = has_header(request, SIPCHECK_HEADER_ROUTE) ||
                           has_header(response, SIPCHECK_HEADER_RECORD_ROUTE);
    return has_proxy &&
           !sipcheck_track_lists(response, SIPCHECK_HEADER_SUPPORTED, LITERAL("timer"));
}

void sipcheck_track_check_timer(const step *s, const sipcheck_message *request) {
    const sipcheck_message *response = s->seen->message;
    const int64_t granted = header_number(response, SIPCHECK_HEADER_SESSION_EXPIRES);
    s->leg->timer.interval = 0;
    if (request == NULL || granted < 0) {
        return;
    }
    const bool is_supported = may_support(request, LITERAL("timer"));
    const sipcheck_text chosen = refresher_of(request);
    const sipcheck_text refresher = refresher_of(response);
    const bool is_client = is_word(refresher, LITERAL("uac"));
    const bool is_overruled = chosen.data != NULL && !sipcheck_text_equal_nocase(chosen, refresher);
    const blame what = BLAME(TIMER_REFRESHER, &s->transaction->sent.first,
                             .header = SIPCHECK_HEADER_SESSION_EXPIRES, .at = refresher);
    check_interval(s, request, granted, is_supported);
    if (refresher.data == NULL) {
        return;
    }
    if (is_client && !is_supported && !is_word(chosen, LITERAL("uac"))) {
        REPORT_BLAME(s, what,
                     "the 2xx makes the client the refresher, but its %s does not list "
                     "'timer' in Supported",
                     name_of(s->seen->method));
    } else if (is_supported && is_overruled &&
               !(is_client && may_be_from_proxy(request, response))) {
        REPORT_BLAME(s, what, "the 2xx has refresher=%.*s, but its %s chose %.*s",
                     SIPCHECK_PRINTF_ARGS(refresher), name_of(s->seen->method),
                     SIPCHECK_PRINTF_ARGS(chosen));
    }
    s->leg->timer = (session_timer){s->where->mark, (uint32_t)granted,
                                    (uint8_t)(is_client ? s->side : 1 - s->side)};
}

/* The other side hangs up a third of the interval early, or 32 seconds at most (section 10). */
static bool is_hung_up_at_expiry(const step *s, int64_t interval, int64_t passed) {
    const int64_t early = interval / 3 < TRANSACTION_TIMEOUT ? interval / 3 : TRANSACTION_TIMEOUT;
    return s->seen->method == SIPCHECK_METHOD_BYE && s->leg->timer.refresher != s->side &&
           passed >= interval - early - SECOND && passed <= interval + 5 * SECOND &&
           s->tracker->last_loss < s->tracker->clock - passed;
}

/* The refresher's CSeq shows that no refresh of its own was missed. */
static bool is_refresher_late(const step *s, int64_t interval, int64_t passed) {
    return s->leg->timer.refresher == s->side && passed > interval + 5 * SECOND &&
           s->seen->id.cseq == client_of(s)->cseq + 1 &&
           s->tracker->last_gap < s->tracker->clock - passed;
}

void sipcheck_track_check_expiry(const step *s) {
    const session_timer *timer = &s->leg->timer;
    const int64_t interval = timer->interval * SECOND;
    const int64_t passed = time_between(timer->granted.time, s->where->mark.time);
    if (interval != 0 &&
        (is_hung_up_at_expiry(s, interval, passed) || is_refresher_late(s, interval, passed))) {
        REPORT(s,
               (TIMER_EXPIRED, &timer->granted, .related_header = SIPCHECK_HEADER_SESSION_EXPIRES),
               "the %s comes after %u seconds without a refresh, and the session interval is %u",
               name_of(s->seen->method), (unsigned)(passed / SECOND), timer->interval);
    }
}
