/* One SIP/3 connection on 127.0.0.1, over ngtcp2 and GnuTLS. Any failure ends the program. */
#ifndef EXAMPLES_SIP3_QUIC_H
#define EXAMPLES_SIP3_QUIC_H

#include <sipcheck/sip3.h>

typedef struct quic quic;

_Noreturn void die(const char *what, const char *why);

/* Both return after the handshake. The server's certificate must be for "localhost". With port 0,
 * quic_accept takes any, and prints which. */
quic *quic_connect(const char *port, const char *trusted_certificate);
quic *quic_accept(const char *port, const char *certificate, const char *key);
void quic_close(quic *self);

sipcheck_sip3 *quic_sip3(const quic *self);
uint64_t quic_open_stream(quic *self);

/* Sends what is queued, and waits for a message, a CANCEL frame or the end of a stream's responses.
 * NULL when the peer has closed the connection with no error. */
const sipcheck_sip3_event *quic_next_event(quic *self);

#endif
