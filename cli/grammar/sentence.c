#include "grammar/sentence.h"

#include "base/random.h"
#include "grammar/interpret.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum {
    /* Past either, every repetition takes its minimum. */
    AMPLE_SIZE = 400,
    AMPLE_DEPTH = 60,
    /* Longer than two vectors of any kernel. */
    LONG_RUN = 140,
    WITHIN_TRIES = 6
};

typedef struct writer {
    byte_string *out;
    uint64_t *random;
    size_t begin;
    unsigned depth;
    size_t unusual_odds; /* Against a deviant or rare form, where another will do. */
    size_t steps, faulty_step;
    stretch round;
    size_t rounds;
    guide *way; /* May be NULL. */
    size_t path_taken, choice_count;
} writer;

static void derive(writer *w, const element *e);

static void add_byte(writer *w, unsigned byte) {
    bytes_add(w->out, (sipcheck_text){&(char){(char)byte}, 1});
}

bool is_faulty_form(const element *e) {
    return e->kind == ELEMENT_NAME && mark_of(e->target) != VERDICT_VALID;
}

/* The child of `e` that the guide's path goes on with, or NULL. */
static const element *guided_child(const writer *w, const element *e) {
    const bool is_on_path = w->way != NULL && w->path_taken > 0 && w->path_taken < w->way->length &&
                            w->way->path[w->path_taken - 1] == e;
    return is_on_path ? w->way->path[w->path_taken] : NULL;
}

static bool is_unwanted(writer *w, const element *e) {
    if (w->way != NULL) {
        return is_faulty_form(e);
    }
    return e->kind == ELEMENT_NAME &&
           (mark_of(e->target) != VERDICT_VALID || has_note(e->target, NOTE_RARE)) &&
           !random_one_in(w->random, w->unusual_odds);
}

static void derive_number(writer *w, const annotation *range, bool is_faulty) {
    const uint64_t min = range->numbers[0];
    const uint64_t max = range->numbers[1];
    const uint64_t inside[] = {min, max, min + random_below(w->random, max - min + 1),
                               min + random_below(w->random, smaller(max - min + 1, 100))};
    /* The last two come into the range if the value wraps around. */
    const uint64_t outside[] = {min - 1, max + 1, min + (1ULL << 16), min + (1ULL << 32)};
    char digits[32];
    const int width = random_one_in(w->random, 16) ? (int)random_below(w->random, 24) : 0;
    const int size = snprintf(digits, sizeof digits, "%0*" PRIu64, width,
                              (is_faulty ? outside : inside)[random_below(w->random, 4)]);
    bytes_add(w->out, (sipcheck_text){digits, (size_t)size});
}

/* Either the rule or its extent may be the narrower one, so each gets its turn. */
static void derive_within(writer *w, const element *e) {
    const size_t begin = w->out->size;
    const writer before = *w;
    for (unsigned tries = 1;; tries++) {
        derive(w, tries % 3 == 0 && w->way == NULL ? e->target->notes[NOTE_WITHIN].target->body
                                                   : e->target->body);
        const sipcheck_text text = {bytes_view(w->out).data + begin, w->out->size - begin};
        const bool has_fault = before.steps < w->faulty_step && w->faulty_step <= w->steps;
        if (has_fault || tries > WITHIN_TRIES ||
            interpret(e, text, AMPLE_DEPTH) != VERDICT_INVALID) {
            return;
        }
        w->out->size = begin;
        *w = before;
    }
}

static void derive_repeat(writer *w, const element *e) {
    size_t count = e->min;
    const bool is_ample = w->out->size - w->begin > AMPLE_SIZE || w->depth > AMPLE_DEPTH;
    if (!is_ample && !is_unwanted(w, child_at(e, 0))) {
        const size_t more = random_one_in(w->random, w->way != NULL ? 200 : 24) ? LONG_RUN : 4;
        count += random_below(w->random, smaller(e->max - e->min, more) + 1);
    }
    /* The fewer options a guided sentence takes, the likelier it keeps the RFC's prose too. */
    if (w->way != NULL && random_one_in(w->random, 3)) {
        count = e->min;
    }
    const size_t least = larger(e->min, guided_child(w, e) != NULL);
    count = larger(count, least);
    for (size_t i = 0; i < count && (i < least || w->out->size - w->begin <= AMPLE_SIZE); i++) {
        const size_t begin = w->out->size;
        derive(w, child_at(e, 0));
        /* Rounds of one byte abound, so the others weigh more. */
        const size_t weight = w->out->size - begin > 1 ? 8 : 1;
        if (e->max == UNBOUNDED && i == 0 &&
            random_below(w->random, w->rounds += weight) < weight) {
            w->round = (stretch){begin, w->out->size};
        }
    }
}

static void derive_choice(writer *w, const element *e) {
    const element *chosen = guided_child(w, e);
    for (size_t tries = 0; tries < 8 && (chosen == NULL || is_unwanted(w, chosen)); tries++) {
        chosen = child_at(e, random_below(w->random, e->children.count));
    }
    if (w->way != NULL && w->choice_count < MAX_CHOICES) {
        w->way->choices[w->choice_count++] = chosen;
    }
    derive(w, chosen);
}

static void derive_name(writer *w, const element *e) {
    const rule *r = e->target;
    if (has_note(r, NOTE_RANGE)) {
        derive_number(w, &r->notes[NOTE_RANGE], false);
    } else if (has_note(r, NOTE_WITHIN)) {
        derive_within(w, e);
    } else if (r->body->kind != ELEMENT_REPEAT || r->body->min > 0 || !is_unwanted(w, e)) {
        derive(w, r->body);
    }
}

static void derive_string(writer *w, const element *e) {
    const bool is_mixed = !e->case_sensitive && random_one_in(w->random, 8);
    for (const unsigned char *p = (const void *)e->text; *p != '\0'; p++) {
        add_byte(w, is_mixed && isalpha(*p) && random_one_in(w->random, 2) ? *p ^ 0x20U : *p);
    }
}

static void derive_fault(writer *w, const element *e) {
    static const char delimiters[] = " \t\r\n\"%(),./:;<=>?@[\\]_#\x7F\x80\xFF";
    const size_t begin = w->out->size;
    const size_t kind = random_below(w->random, 8);
    if (e->kind == ELEMENT_NAME && has_note(e->target, NOTE_RANGE)) {
        derive_number(w, &e->target->notes[NOTE_RANGE], true);
    } else if (e->kind == ELEMENT_BYTES && kind < 2) {
        add_byte(w, kind == 0 ? e->min - 1 : e->max + 1);
    } else if (e->kind == ELEMENT_REPEAT && e->max != UNBOUNDED && kind < 4) {
        for (uint32_t i = 0; i <= e->max; i++) {
            derive(w, child_at(e, 0));
        }
    } else if (kind == 2) {
        derive(w, e);
        derive(w, e);
    } else if (kind == 3) {
        derive(w, e);
        w->out->size -= w->out->size > begin;
    } else if (kind == 4) {
        add_byte(w, (unsigned)random_below(w->random, 256));
    } else if (kind > 4) {
        derive(w, e);
        add_byte(w, (unsigned char)delimiters[random_below(w->random, sizeof delimiters)]);
    }
}

static void derive(writer *w, const element *e) {
    if (++w->steps == w->faulty_step) {
        derive_fault(w, e);
        return;
    }
    w->path_taken +=
        w->way != NULL && w->path_taken < w->way->length && w->way->path[w->path_taken] == e;
    w->depth++;
    switch (e->kind) {
    case ELEMENT_STRING:
        derive_string(w, e);
        break;
    case ELEMENT_BYTES:
        add_byte(w, e->min + (unsigned)random_below(w->random, e->max - e->min + 1));
        break;
    case ELEMENT_NAME:
        derive_name(w, e);
        break;
    case ELEMENT_SEQUENCE:
        for (size_t i = 0; i < e->children.count; i++) {
            derive(w, child_at(e, i));
        }
        break;
    case ELEMENT_CHOICE:
        derive_choice(w, e);
        break;
    case ELEMENT_REPEAT:
        derive_repeat(w, e);
        break;
    }
    w->depth--;
}

/* Most sentences are of the usual shape, which is all that the fast lexers take. */
static writer write_text(byte_string *out, const element *e, uint64_t *random, size_t faulty_step) {
    static const size_t odds[] = {SIZE_MAX, SIZE_MAX, 16, 2};
    writer w = {.out = out, .random = random, .begin = out->size, .faulty_step = faulty_step};
    w.unusual_odds = odds[random_below(random, COUNT_OF(odds))];
    derive(&w, e);
    return w;
}

stretch add_sentence(byte_string *out, const element *e, uint64_t *random) {
    return write_text(out, e, random, 0).round;
}

void add_guided_sentence(byte_string *out, const element *e, uint64_t *random, guide *way) {
    writer w = {.out = out, .begin = out->size, .way = way};
    w.random = random;
    derive(&w, e);
    way->choice_count = w.choice_count;
}

/* A first run counts the steps, so that a second from the same seed can fail at any of them. */
void add_near_miss(byte_string *out, const element *e, uint64_t *random) {
    uint64_t again = *random;
    const writer first = write_text(out, e, random, 0);
    out->size = first.begin;
    write_text(out, e, &again, 1 + random_below(random, first.steps));
}

void add_text(byte_string *out, const element *e, uint64_t *random) {
    if (random_one_in(random, 2)) {
        add_sentence(out, e, random);
    } else {
        add_near_miss(out, e, random);
    }
}

static void add_string(byte_string *out, const char *string) {
    bytes_add(out, (sipcheck_text){string, strlen(string)});
}

void add_line(byte_string *out, const start_rule *from, uint64_t *random) {
    if (from->header != 0) {
        add_sentence(out, child_at(from->rule->body, 0), random);
        add_string(out, ": ");
    }
    add_text(out, &from->body, random);
}

/* Mostly the usual line, so that a message gets past the checks of its mandatory parts. */
static void add_usual_line(byte_string *out, const char *name, const char *usual,
                           uint64_t *random) {
    if (random_one_in(random, 6)) {
        add_line(out, abnf_find((sipcheck_text){name, strlen(name)}), random);
    } else {
        add_string(out, usual);
    }
    add_string(out, "\r\n");
}

void add_message(byte_string *out, uint64_t *random) {
    static const char *const methods[] = {"INVITE", "ACK",       "REGISTER", "CANCEL", "BYE",
                                          "NOTIFY", "SUBSCRIBE", "REFER",    "PRACK",  "PUBLISH"};
    static const char *const mandatory[][2] = {
        {"Via", "Via: SIP/2.0/UDP a.example.com:5060;branch=z9hG4bK74bf9;rport"},
        {"Max-Forwards", "Max-Forwards: 70"},
        {"From", "From: \"A\" <sip:a@example.com>;tag=9fxced76sl"},
        {"To", "To: <sip:b@example.net>"},
        {"Call-ID", "Call-ID: 3848276298@a.example.com"},
        {"Contact", "Contact: <sip:a@192.0.2.1;transport=tcp>"},
    };
    const char *method = methods[random_below(random, COUNT_OF(methods))];
    const bool is_request = !random_one_in(random, 3);
    char line[64];
    if (is_request) {
        snprintf(line, sizeof line, "%s sip:b@example.net SIP/2.0", method);
    } else {
        snprintf(line, sizeof line, "SIP/2.0 %zu0%zu Reason", 1 + random_below(random, 6),
                 random_below(random, 8));
    }
    add_usual_line(out, is_request ? "Request-Line" : "Status-Line", line, random);
    for (size_t i = 0; i < COUNT_OF(mandatory); i++) {
        add_usual_line(out, mandatory[i][0], mandatory[i][1], random);
    }
    snprintf(line, sizeof line, "CSeq: 1 %s", method);
    add_usual_line(out, "CSeq", line, random);
    size_t count = 0;
    const start_rule *starts = abnf_starts(&count);
    while (!random_one_in(random, 3)) {
        const start_rule *other = &starts[random_below(random, count)];
        if (other->header != 0) {
            add_line(out, other, random);
            add_string(out, "\r\n");
        }
    }
    add_string(out, random_one_in(random, 4)
                        ? "Content-Type: text/plain\r\nContent-Length: 7\r\n\r\nhello\r\n"
                        : "Content-Length: 0\r\n\r\n");
}
