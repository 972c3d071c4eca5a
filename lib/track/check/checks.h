/* The tracker's rules, by topic. Each is given the message of the step, and notes in the state what
 * its later rules need. `request` is the transaction's, or NULL if it or the response is not exact.
 */
#ifndef SIPCHECK_TRACK_CHECK_CHECKS_H
#define SIPCHECK_TRACK_CHECK_CHECKS_H

#include "track/state/blame.h"
#include "track/state/places.h"
#include "track/state/store.h"

/* copies.c: what must be copied within a transaction. */
void sipcheck_track_check_retransmission(const step *s);
void sipcheck_track_check_echo(const step *s);
void sipcheck_track_check_cancel(const step *s, transaction *invite);
void sipcheck_track_check_failure_ack(const step *s, transaction *invite);
void sipcheck_track_check_status(const step *s);
/* The message would be for `waiting` but for its branch, or is for a request that was missed. */
void sipcheck_track_report_unmatched(const step *s, const transaction *waiting);

/* routing.c: route sets and remote targets. */
void sipcheck_track_learn_routes(const step *s, const sipcheck_message *request);
void sipcheck_track_propose_target(const step *s, party *sender);
void sipcheck_track_learn_targets(const step *s, const sipcheck_message *request);

typedef enum certainty {
    ROUTE_IN_DOUBT, /* The dialog seems early, and a 2xx with another route set may have been
                       missed. */
    TARGET_LIKELY,  /* A request that changed the peer's Contact may have been missed. */
    TARGET_CERTAIN  /* The Contact came in the very response that is acknowledged. */
} certainty;

void sipcheck_track_check_routing(const step *s, certainty how);

/* sequence.c: the order of a party's requests. */
void sipcheck_track_check_sequence(const step *s);
void sipcheck_track_check_registration_cseq(const step *s);

/* overlaps.c: for an INVITE, for its first final response, and for the end of its transaction. */
void sipcheck_track_note_overlap(const step *s);
void sipcheck_track_check_overlap(const step *s);
void sipcheck_track_check_open_overlap(const step *s);

/* strays.c: an ACK that no 2xx waits for, and a request whose tags are those of no leg. */
void sipcheck_track_check_stray_ack(const step *s);
void sipcheck_track_check_tags(const step *s);

/* suspicions.c. The client's next request settles one. If none comes, it is only a warning. */
void sipcheck_track_suspect(const step *s, exchange_rule rule, sipcheck_mark related,
                            const char *sentence);
void sipcheck_track_settle_suspicion(const step *s);
void sipcheck_track_report_suspicions(const step *s, leg *of);

/* nat.c: for a 2xx that is repeated, a request that has no response, and a BYE. */
void sipcheck_track_note_private_contact(const step *s);
void sipcheck_track_check_private_target(const step *s);
void sipcheck_track_check_media_path(const step *s);

/* sdp/negotiation.c: which SDP is an offer, and which its answer. */
invite_terms sipcheck_track_terms(const facts *invite);
invitation sipcheck_track_invitation(const transaction *invite);
void sipcheck_track_negotiate_request(const step *s);
void sipcheck_track_negotiate_response(const step *s, const sipcheck_message *request,
                                       bool is_reliable);

/* sdp/answers.c and sdp/revisions.c: an SDP of the message against an earlier one. */
void sipcheck_track_check_answer(const step *s, sipcheck_text offer, const sipcheck_mark *offered,
                                 sipcheck_text answer);
void sipcheck_track_check_revision(const step *s, const party *sender, sipcheck_text sdp);

/* reliable.c: RFC 3262. The first returns the RSeq of a reliable response, or 0. */
uint32_t sipcheck_track_rseq(const sipcheck_message *response);
void sipcheck_track_check_provisional(const step *s, uint32_t rseq);
void sipcheck_track_check_prack(const step *s);
void sipcheck_track_check_refused_prack(const step *s);

/* timers.c: RFC 4028. */
void sipcheck_track_check_timer(const step *s, const sipcheck_message *request);
void sipcheck_track_check_expiry(const step *s);

/* events.c: RFC 6665 and RFC 3515. */
void sipcheck_track_subscribed(const step *s, const sipcheck_message *request);
void sipcheck_track_check_accepted(const step *s, const sipcheck_message *request);
void sipcheck_track_check_notify(const step *s);
/* For one that belongs to no leg yet. */
void sipcheck_track_check_first_notify(const step *s);

/* bindings.c: RFC 3261 section 10. */
void sipcheck_track_check_bindings(const step *s, const sipcheck_message *request);
/* The shortest time that a request asks for, other than 0, or -1. */
int64_t sipcheck_track_shortest_expiry(const sipcheck_message *request);

/* retries.c: a request against the response that asked for it. */
void sipcheck_track_note_final(const step *s);
void sipcheck_track_check_retry(const step *s);

/* digests.c: credentials against their challenge. */
void sipcheck_track_count_challenge(const step *s);
void sipcheck_track_check_credentials(const step *s, const sipcheck_message *response);
void sipcheck_track_check_nonce_count(const step *s);

/* absences.c: what has not come by the end of a transaction. Returns whether it is proven that the
 * request was not answered. */
bool sipcheck_track_check_absences(const step *s);
void sipcheck_track_note_bye(const step *s);

#endif
