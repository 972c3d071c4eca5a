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

/* routing.c: route sets and remote targets. */
void sipcheck_track_learn_routes(const step *s, const sipcheck_message *request);
void sipcheck_track_propose_target(const step *s, party *sender);
void sipcheck_track_learn_targets(const step *s, const sipcheck_message *request);
/* With `is_certain`, the peer's Contact came in the very response that is acknowledged. */
void sipcheck_track_check_routing(const step *s, bool is_certain);

/* sequence.c: the order of a dialog's requests. */
void sipcheck_track_check_sequence(const step *s);
void sipcheck_track_check_overlap(const step *s);
void sipcheck_track_check_stray_ack(const step *s);
void sipcheck_track_check_tags(const step *s);
/* Reports it once the client's next CSeq shows that none of its requests was missed. */
void sipcheck_track_suspect(const step *s, exchange_rule rule, sipcheck_mark related,
                            const char *sentence);

/* negotiation.c: which SDP is an offer, and which its answer. */
void sipcheck_track_invited(invitation *invite, const facts *request, bool is_exact);
void sipcheck_track_negotiate_request(const step *s);
void sipcheck_track_negotiate_response(const step *s, const sipcheck_message *request,
                                       bool is_reliable);
void sipcheck_track_check_media_path(const step *s);

/* answers.c and revisions.c: an SDP of the step's message against an earlier one. */
void sipcheck_track_check_answer(const step *s, sipcheck_text offer, const sipcheck_mark *offered,
                                 sipcheck_text answer);
void sipcheck_track_check_revision(const step *s, const party *sender, sipcheck_text sdp);

/* reliable.c: RFC 3262. The first returns the RSeq of a reliable response, or 0. */
uint32_t sipcheck_track_rseq(const sipcheck_message *response);
void sipcheck_track_check_provisional(const step *s, const sipcheck_message *request,
                                      uint32_t rseq);
void sipcheck_track_check_prack(const step *s);

/* timers.c: RFC 4028. */
void sipcheck_track_check_timer(const step *s, const sipcheck_message *request);
void sipcheck_track_check_expiry(const step *s);

/* events.c: RFC 6665 and RFC 3515. */
void sipcheck_track_subscribed(const step *s, const sipcheck_message *request);
void sipcheck_track_check_accepted(const step *s, const sipcheck_message *request);
void sipcheck_track_check_notify(const step *s);

/* bindings.c: RFC 3261 section 10. */
void sipcheck_track_check_bindings(const step *s, const sipcheck_message *request);
/* The shortest time that a request asks for, other than 0, or -1. */
int64_t sipcheck_track_shortest_expiry(const sipcheck_message *request);

/* retries.c: a request against the response that asked for it. */
void sipcheck_track_note_final(const step *s);
void sipcheck_track_check_retry(const step *s);

/* absences.c: what has not come by the end of a transaction. Returns whether it is proven that the
 * request was not answered. */
bool sipcheck_track_check_absences(const step *s);
void sipcheck_track_check_bounce(const step *s, const link_use *bounced,
                                 const sipcheck_sighting *where, const char *cause);

#endif
