/* Inputs that are not SIP: the documents of the RUE profile and of RIPP. */
#ifndef CLI_INPUT_DOCUMENTS_DOCUMENTS_H
#define CLI_INPUT_DOCUMENTS_DOCUMENTS_H

#include "input/common/reader.h"

/* Any of the JSON documents, or RIPP's events, told by the names of their members. */
bool json_detect(byte_source *source);
input_reader json_read;

input_reader rue_providers_read, rue_versions_read, rue_provider_config_read, rue_config_read;
input_reader ripp_provisioning_read, ripp_advertisement_read, ripp_proposal_read;
input_reader ripp_trunk_uri_read, ripp_call_uri_read, ripp_call_read, ripp_events_read;

/* Reads all of `source` as one document. */
void document_read(byte_source *source, document_check *check, const void *context, sink *to);

/* All of a file that an option names, to be freed. If it cannot, it complains and gives NULL. */
char *document_load(const char *path, size_t *size);

#endif
