/* Redacts what is written in another language than SIP's. */
#ifndef CLI_EXPORT_REDACT_DOCUMENTS_H
#define CLI_EXPORT_REDACT_DOCUMENTS_H

#include "export/redact/words.h"

void redact_sdp(stand_ins *book, span sdp);

/* These keep the structure and its names, and redact the content. */
void redact_xml(stand_ins *book, span xml);
void redact_json(stand_ins *book, span json);

/* The claims are decoded, redacted and encoded again (RFC 8225). The signature is blanked. */
void redact_passport(stand_ins *book, span token);

#endif
