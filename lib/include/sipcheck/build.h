/* Builds requests, and the URIs and header values that go into them or into an edit. A response is
 * an edit of its request: see sipcheck_edit_respond.
 *
 * Each function writes to `out`, and reads what it wrote back by the grammar, so no text can end
 * its own part and start another. A deviation that field access reads is let through, since a peer
 * must be addressed as it spelt itself. Nothing is allocated or kept.
 *
 * Besides SIPCHECK_OK and its own results, each may return:
 *   SIPCHECK_NO_SPACE          `*size` is what is needed; with a `capacity` of 0, `out` may be NULL
 *   SIPCHECK_INVALID_ARGUMENT  a text is not what its place allows, or one that is needed is absent
 * After any other failure than the first, `*size` is 0. */
#ifndef SIPCHECK_BUILD_H
#define SIPCHECK_BUILD_H

#include <sipcheck/fields.h>
#include <sipcheck/validate.h>

SIPCHECK_BEGIN_DECLS

/* Writes a URI from its parts, which are as they shall be written (see sipcheck_escape). An IPv6
 * host may lack its brackets. The port is `port.value`, and is left out if that is 0 and
 * `port.text` is absent. Of SIPCHECK_SCHEME_OTHER only `text` is read, and of the others it is not.
 */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_build_uri(const sipcheck_uri *uri, char *out,
                                                                 size_t capacity, size_t *size);

/* Writes one value of header `id`: a new one, started from zero, or a changed copy of one that was
 * read. The header's view decides which members are read:
 *   address     display_name, uri, tag, q and expires; or is_star
 *   via         transport, host, port, branch, received, maddr, rport and has_rport
 *   cseq        number and method, and for RAck rseq
 *   call_id, number, token, media_type
 * Any other view gives SIPCHECK_UNSUPPORTED, as do the few headers whose value is more than their
 * view and parameters, such as Warning and P-Charging-Vector. A comment is not kept.
 *
 * Texts are as they shall be written (see
 * sipcheck_quote), and numbers are as the port of a URI; a CSeq's or the number view's is always
 * written. `params` follow, less those for which the header's view has a member. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_build_value(sipcheck_header_id id,
                                                                   const sipcheck_value *value,
                                                                   char *out, size_t capacity,
                                                                   size_t *size);

/* Past these, building a request gives SIPCHECK_OVER_LIMIT. */
#define SIPCHECK_BUILD_MAX_ROUTES 128
#define SIPCHECK_BUILD_MAX_HEADERS 256

/* Start from SIPCHECK_REQUEST_INIT. */
typedef struct sipcheck_request {
    size_t struct_size;
    sipcheck_text method;
    uint32_t cseq;     /* At first 1. The ACK of a 2xx has the number of its INVITE. */
    sipcheck_text via; /* One value with no branch, such as "SIP/2.0/UDP 192.0.2.1:5060". */
    sipcheck_text branch;
    /* Where it is to go. Absent means the URI of To, or in a dialog the first remote target. What
     * a Request-URI must not have is left out. */
    sipcheck_text uri;
    /* Outside a dialog only. `from` and `to` are one value each, and `from` gets `tag`. `route`
     * may list values, such as an outbound proxy or a Service-Route. */
    sipcheck_text from, tag, to, call_id, route;
    /* All others, such as Contact and Content-Type, but never Content-Length. Max-Forwards is 70
     * unless it is among them. */
    const sipcheck_param *headers;
    size_t header_count;
    sipcheck_text body;
    /* May be NULL. It hears what validation finds in the request, and so why that was refused. */
    sipcheck_finding_handler on_finding;
    void *context;
} sipcheck_request;

#define SIPCHECK_REQUEST_INIT                                                                      \
    {                                                                                              \
        sizeof(sipcheck_request), {NULL, 0}, 1, {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0},        \
            {NULL, 0}, {NULL, 0}, {NULL, 0}, {NULL, 0}, NULL, 0, {NULL, 0}, NULL, NULL             \
    }

/* A request outside any dialog (RFC 3261 section 8.1.1). One that sipcheck_admit would refuse for
 * any header, such as an INVITE with no Contact, gives SIPCHECK_INVALID_ARGUMENT. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result
sipcheck_build_request(const sipcheck_request *request, char *out, size_t capacity, size_t *size);

/* The same inside a dialog (section 12.2.1.1). `sent` and `received` are the request and the
 * response, from 101 to 299, that set it up: a caller sent the request, and a callee the response.
 * They give From, To, Call-ID, the route set and the first remote target, and strict routers are
 * allowed for. The ACK of that request gets its credentials (section 13.2.2.4).
 *
 * Returns SIPCHECK_INVALID_ARGUMENT also if the two are no such pair, and SIPCHECK_MALFORMED if
 * what it needs of them is missing or cannot be read. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_build_in_dialog(
    const sipcheck_request *request, const sipcheck_message *sent, const sipcheck_message *received,
    char *out, size_t capacity, size_t *size);

/* The CANCEL of `invite` (section 9.1), and the ACK of its `response` from 300 to 699 (section
 * 17.1.1.3). `invite` is the request as it was sent, so a proxy parses what it wrote. `headers`,
 * such as Reason, are added to the CANCEL; they must not be Require or Proxy-Require.
 *
 * They return SIPCHECK_INVALID_ARGUMENT also if `invite` is no INVITE or `response` no failure of
 * it, and SIPCHECK_MALFORMED if what they need of those is missing or cannot be read. */
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_build_cancel(const sipcheck_message *invite,
                                                                    const sipcheck_param *headers,
                                                                    size_t header_count, char *out,
                                                                    size_t capacity, size_t *size);
SIPCHECK_CHECKED SIPCHECK_API sipcheck_result sipcheck_build_ack(const sipcheck_message *invite,
                                                                 const sipcheck_message *response,
                                                                 char *out, size_t capacity,
                                                                 size_t *size);

SIPCHECK_END_DECLS
#endif
