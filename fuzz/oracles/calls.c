#include "fuzz/oracles/calls.h"

#include "fuzz/target.h"

#include <sipcheck/build.h>
#include <sipcheck/digest.h>
#include <sipcheck/edit.h>
#include <sipcheck/key.h>
#include <sipcheck/track.h>

#include <string.h>

#define WORD(string) ((sipcheck_text){"" string, sizeof(string) - 1})

#define SDP(host)                                                                                  \
    WORD("v=0\r\no=- 1 1 IN IP4 " host "\r\ns=-\r\nc=IN IP4 " host "\r\nt=0 0\r\n"                 \
         "m=audio 4000 RTP/AVP 0\r\n")

enum {
    MAX_FIELD = 300,
    MAX_TEXT = 8 * MAX_FIELD,
    MAX_MESSAGES = 12,
    SLOTS = 200
};

/* The bits of the first byte. */
enum {
    IS_CHALLENGED = 1,
    IS_CANCELLED = 2,
    IS_ENDED_BY_CALLEE = 4
};

typedef struct kept_message {
    char bytes[8 * MAX_TEXT];
    size_t size;
    sipcheck_slot slots[SLOTS];
    sipcheck_message parsed;
} kept_message;

typedef struct call {
    sipcheck_text realm;
    sipcheck_request invite;
    sipcheck_param headers[4];
    char from[MAX_TEXT], contact[MAX_TEXT], via[MAX_TEXT], credentials[MAX_TEXT];
    char branch[SIPCHECK_BRANCH_SIZE];
    sipcheck_tracker *tracker;
    sipcheck_outcome outcome;
    size_t count;
    kept_message *messages;
} call;

static void refuse_errors(void *context, const sipcheck_finding *finding) {
    const kept_message *message = context;
    REQUIRE(finding->rule->severity != SIPCHECK_SEVERITY_ERROR, "%s in\n%.*s", finding->text,
            (int)message->size, message->bytes);
}

static void refuse_exchange(void *context, const sipcheck_exchange *exchange) {
    const call *c = context;
    const kept_message *last = &c->messages[c->count - 1];
    REQUIRE(false, "%s: %s, by\n%.*s", exchange->finding->rule->name, exchange->finding->text,
            (int)last->size, last->bytes);
}

static void note_outcome(void *context, const sipcheck_call *ended) {
    ((call *)context)->outcome = ended->outcome;
}

/* Any function of the pieces will do. */
static size_t toy_hash(void *context, const char *algorithm, const sipcheck_text *pieces,
                       size_t count, uint8_t out[SIPCHECK_HASH_MAX_SIZE]) {
    (void)context, (void)algorithm;
    uint64_t words[2] = {0};
    for (size_t i = 0; i < count; i++) {
        words[i % 2] = words[i % 2] * 31 + hash_of(pieces[i]);
    }
    memcpy(out, words, sizeof words);
    return sizeof words;
}

/* The arguments with which a builder writes the next message. */
#define NEXT(c)                                                                                    \
    (c)->messages[(c)->count].bytes, sizeof(c)->messages[0].bytes, &(c)->messages[(c)->count].size

static kept_message *parse_next(call *c, sipcheck_result built) {
    kept_message *next = &c->messages[c->count];
    REQUIRE(built == SIPCHECK_OK, "message %zu: %s", c->count, sipcheck_result_name(built));
    REQUIRE(sipcheck_parse(&next->parsed, next->slots, SLOTS, next->bytes, next->size, NULL) ==
                    SIPCHECK_OK &&
                next->parsed.text.size == next->size,
            "message %zu does not parse as one", c->count);
    return next;
}

static const sipcheck_message *send_next(call *c, bool is_from_caller, sipcheck_result built) {
    kept_message *next = parse_next(c, built);
    sipcheck_validate(&next->parsed, refuse_errors, next);
    sipcheck_sighting seen = SIPCHECK_SIGHTING_INIT;
    seen.mark = (sipcheck_mark){c->count, c->count, (int64_t)c->count * 1000000};
    seen.source = (sipcheck_endpoint){{192, 0, 2, is_from_caller ? 1 : 2}, 5060, 4};
    seen.destination = (sipcheck_endpoint){{192, 0, 2, is_from_caller ? 2 : 1}, 5060, 4};
    c->count++;
    REQUIRE(sipcheck_tracker_feed(c->tracker, &next->parsed, &seen, NULL) == SIPCHECK_OK,
            "the tracker cannot follow message %zu", c->count);
    return &next->parsed;
}

static sipcheck_result respond(call *c, const sipcheck_message *request, unsigned status,
                               const char *name, sipcheck_text text) {
    char room[2 * MAX_TEXT];
    sipcheck_edits edits;
    sipcheck_edit_init(&edits, request, room, sizeof room);
    sipcheck_result result = sipcheck_edit_respond(&edits, status, (sipcheck_text){0}, WORD("b"));
    if (result == SIPCHECK_OK && name != NULL) {
        result = sipcheck_edit_insert_header(&edits, request->header_count, name, text);
    }
    if (result == SIPCHECK_OK && status == 200 && request->body.size > 0 &&
        (result = sipcheck_edit_set_body(&edits, SDP("192.0.2.2"))) == SIPCHECK_OK) {
        result = sipcheck_edit_insert_header(&edits, request->header_count, "Content-Type",
                                             WORD("application/sdp"));
    }
    return result == SIPCHECK_OK ? sipcheck_edit_write(&edits, NEXT(c)) : result;
}

static sipcheck_result accept_call(call *c, const sipcheck_message *invite, unsigned status) {
    return respond(c, invite, status, "Contact", WORD("<sip:callee@192.0.2.2>"));
}

static bool build_value(sipcheck_header_id id, const sipcheck_value *value, char room[MAX_TEXT],
                        sipcheck_text *text) {
    text->data = room;
    return sipcheck_build_value(id, value, room, MAX_TEXT, &text->size) == SIPCHECK_OK;
}

static sipcheck_text take_field(sipcheck_text *input) {
    return view_first(view_take_until(input, FIELD_SEPARATOR), MAX_FIELD);
}

/* Plain text must come back as it went in, whatever it holds. */
static bool encode_caller(sipcheck_text *input, sipcheck_address *address, char name[MAX_TEXT],
                          char user[MAX_TEXT]) {
    const sipcheck_text plain_name = take_field(input);
    const sipcheck_text plain_user = take_field(input);
    char back[MAX_FIELD];
    size_t size = 0;
    *address = (sipcheck_address){
        .display_name = {name, 0},
        .uri = {.scheme = SIPCHECK_SCHEME_SIP, .user = {user, 0}, .host = take_field(input)}};
    REQUIRE(sipcheck_escape(plain_user, SIPCHECK_URI_PART_USER, user, MAX_TEXT,
                            &address->uri.user.size) == SIPCHECK_OK &&
                sipcheck_unescape(address->uri.user, back, sizeof back, &size) == SIPCHECK_OK &&
                sipcheck_text_equal(plain_user, (sipcheck_text){back, size}),
            "the user does not come back");
    if (sipcheck_quote(plain_name, name, MAX_TEXT, &address->display_name.size) != SIPCHECK_OK) {
        return false;
    }
    REQUIRE(sipcheck_unquote(address->display_name, back, sizeof back, &size) == SIPCHECK_OK &&
                sipcheck_text_equal(plain_name, (sipcheck_text){back, size}),
            "the name does not come back");
    return true;
}

static bool plan_invite(call *c, sipcheck_text input) {
    char name[MAX_TEXT];
    char user[MAX_TEXT];
    sipcheck_value caller = {0};
    sipcheck_request *const invite = &c->invite;
    if (!encode_caller(&input, &caller.address, name, user)) {
        return false;
    }
    const sipcheck_value via = {.via = {.transport = WORD("UDP"), .host = caller.address.uri.host}};
    *invite = (sipcheck_request)SIPCHECK_REQUEST_INIT;
    invite->method = WORD("INVITE");
    invite->branch = sipcheck_key_as_branch(0, c->branch);
    invite->tag = WORD("a");
    invite->to = take_field(&input);
    invite->call_id = take_field(&input);
    invite->body = SDP("192.0.2.1");
    c->headers[1] = (sipcheck_param){WORD("Content-Type"), WORD("application/sdp")};
    c->headers[2] = (sipcheck_param){WORD("Record-Route"), take_field(&input)};
    invite->route = take_field(&input);
    c->realm = take_field(&input);
    c->headers[0].name = WORD("Contact");
    invite->headers = c->headers;
    invite->header_count = c->headers[2].value.size > 0 ? 3 : 2;
    return build_value(SIPCHECK_HEADER_FROM, &caller, c->from, &invite->from) &&
           build_value(SIPCHECK_HEADER_CONTACT, &caller, c->contact, &c->headers[0].value) &&
           build_value(SIPCHECK_HEADER_VIA, &via, c->via, &invite->via);
}

/* Whether the caller's texts are sound in the INVITE and in its answer, and open a new dialog. */
static bool is_plan_sound(call *c) {
    const sipcheck_result result = sipcheck_build_request(&c->invite, NEXT(c));
    if (result != SIPCHECK_OK) {
        return false;
    }
    sipcheck_value to;
    const sipcheck_message *invite = &parse_next(c, result)->parsed;
    size_t errors = sipcheck_validate(invite, NULL, NULL);
    sipcheck_first_value(invite, SIPCHECK_HEADER_TO, &to);
    c->count = 1;
    errors += sipcheck_validate(&parse_next(c, accept_call(c, invite, 200))->parsed, NULL, NULL);
    c->count = 0;
    return errors == 0 && to.address.tag.data == NULL;
}

static const sipcheck_message *authenticate(call *c, const sipcheck_message *invite) {
    sipcheck_digest_offer offer = SIPCHECK_DIGEST_OFFER_INIT;
    offer.realm = c->realm;
    offer.nonce = c->invite.call_id;
    char text[MAX_TEXT];
    sipcheck_text challenge = {text, 0};
    if (sipcheck_digest_challenge(&offer, text, sizeof text, &challenge.size) != SIPCHECK_OK) {
        return invite;
    }
    const sipcheck_message *refusal =
        send_next(c, false, respond(c, invite, 407, "Proxy-Authenticate", challenge));
    send_next(c, true, sipcheck_build_ack(invite, refusal, NEXT(c)));

    sipcheck_digest_secret secret = SIPCHECK_DIGEST_SECRET_INIT;
    secret.hash = toy_hash;
    secret.username = secret.password = c->realm;
    sipcheck_value value;
    sipcheck_param *const added = &c->headers[c->invite.header_count++];
    *added = (sipcheck_param){WORD("Proxy-Authorization"), {c->credentials, 0}};
    sipcheck_first_value(refusal, SIPCHECK_HEADER_PROXY_AUTHENTICATE, &value);
    REQUIRE(sipcheck_digest_credentials(&secret, invite, &value, c->realm, 1, c->credentials,
                                        MAX_TEXT, &added->value.size) == SIPCHECK_OK,
            "our own challenge cannot be answered");
    c->invite.cseq++;
    c->invite.branch = sipcheck_key_as_branch(c->count, c->branch);
    invite = send_next(c, true, sipcheck_build_request(&c->invite, NEXT(c)));
    secret.username = (sipcheck_text){0};
    sipcheck_first_value(invite, SIPCHECK_HEADER_PROXY_AUTHORIZATION, &value);
    REQUIRE(sipcheck_digest_verify(&secret, invite, &value) == SIPCHECK_OK,
            "our own credentials are refused");
    return invite;
}

static uint64_t key_of(const sipcheck_message *message, sipcheck_key_kind kind) {
    uint64_t key = 0;
    REQUIRE(sipcheck_key(message, kind, 1, &key) == SIPCHECK_OK, "no key of kind %d", (int)kind);
    return key;
}

static void cancel(call *c, const sipcheck_message *invite) {
    const sipcheck_param reason = {WORD("Reason"), WORD("SIP;cause=200")};
    const sipcheck_message *request =
        send_next(c, true, sipcheck_build_cancel(invite, &reason, 1, NEXT(c)));
    send_next(c, false, respond(c, request, 200, NULL, WORD("")));
    const sipcheck_message *failure = send_next(c, false, respond(c, invite, 487, NULL, WORD("")));
    const sipcheck_message *ack = send_next(c, true, sipcheck_build_ack(invite, failure, NEXT(c)));
    REQUIRE(key_of(request, SIPCHECK_KEY_BRANCH) == key_of(invite, SIPCHECK_KEY_BRANCH) &&
                key_of(ack, SIPCHECK_KEY_TRANSACTION) == key_of(invite, SIPCHECK_KEY_TRANSACTION) &&
                key_of(request, SIPCHECK_KEY_LOOP) == key_of(invite, SIPCHECK_KEY_LOOP) &&
                key_of(ack, SIPCHECK_KEY_LOOP) == key_of(invite, SIPCHECK_KEY_LOOP),
            "the CANCEL or the ACK does not match its INVITE");
}

static void talk_and_hang_up(call *c, const sipcheck_message *invite, bool by_caller) {
    const sipcheck_message *answer = send_next(c, false, accept_call(c, invite, 200));
    sipcheck_request request = SIPCHECK_REQUEST_INIT;
    request.method = WORD("ACK");
    request.cseq = c->invite.cseq;
    request.via = c->invite.via;
    request.branch = sipcheck_key_as_branch(c->count, c->branch);
    send_next(c, true, sipcheck_build_in_dialog(&request, invite, answer, NEXT(c)));
    request.method = WORD("BYE");
    request.cseq++;
    request.via = by_caller ? request.via : WORD("SIP/2.0/UDP 192.0.2.2");
    request.branch = sipcheck_key_as_branch(c->count, c->branch);
    const sipcheck_message *bye =
        send_next(c, by_caller,
                  sipcheck_build_in_dialog(&request, by_caller ? invite : answer,
                                           by_caller ? answer : invite, NEXT(c)));
    REQUIRE(key_of(bye, SIPCHECK_KEY_DIALOG) == key_of(answer, SIPCHECK_KEY_DIALOG),
            "the BYE is of another dialog");
    send_next(c, !by_caller, respond(c, bye, 200, NULL, WORD("")));
}

bool require_sound_call(sipcheck_text input) {
    static kept_message messages[MAX_MESSAGES];
    call c = {.messages = messages};
    const uint8_t course = take_byte(&input);
    take_byte(&input);
    if (!plan_invite(&c, input) || !is_plan_sound(&c)) {
        return false;
    }
    sipcheck_tracker_options options = SIPCHECK_TRACKER_OPTIONS_INIT;
    options.on_finding = refuse_exchange;
    options.on_call = note_outcome;
    options.context = &c;
    REQUIRE(sipcheck_tracker_new(&c.tracker, &options, NULL) == SIPCHECK_OK, "no tracker");
    const sipcheck_message *invite =
        send_next(&c, true, sipcheck_build_request(&c.invite, NEXT(&c)));
    invite = course & IS_CHALLENGED ? authenticate(&c, invite) : invite;
    send_next(&c, false, accept_call(&c, invite, 180));
    if (course & IS_CANCELLED) {
        cancel(&c, invite);
    } else {
        talk_and_hang_up(&c, invite, !(course & IS_ENDED_BY_CALLEE));
    }
    sipcheck_tracker_finish(c.tracker);
    sipcheck_tracker_free(c.tracker);
    REQUIRE(c.outcome ==
                (course & IS_CANCELLED ? SIPCHECK_OUTCOME_CANCELLED : SIPCHECK_OUTCOME_SUCCEEDED),
            "the call is taken as %s", sipcheck_outcome_name(c.outcome));
    return true;
}
