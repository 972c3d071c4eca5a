/* The parameters of permessage-deflate (RFC 7692 section 7). */
#ifndef SIPCHECK_WEBSOCKET_DEFLATE_H
#define SIPCHECK_WEBSOCKET_DEFLATE_H

#include <sipcheck/websocket.h>

/* `parameters` is what follows the name and its semicolon in a response, or absent. `request` may
 * be NULL. A bad offer is no fault by itself, since the server just declines it. */
const sipcheck_websocket_fault *
sipcheck_websocket_check_deflate(sipcheck_text parameters,
                                 const sipcheck_websocket_handshake *request);

#endif
