/* --profile rue */
#ifndef CLI_CHECK_RULES_PROFILE_H
#define CLI_CHECK_RULES_PROFILE_H

#include "source/sink.h"

#include <sipcheck/rue.h>

/* With the RueConfig in that file, or for NULL with none. If it cannot, it complains and gives
 * NULL. */
sipcheck_rue *profile_open(const char *config_path);

void profile_check(sipcheck_rue *rue, const found_message *found, const sipcheck_message *message,
                   sipcheck_finding_handler handler, void *context);

#endif
