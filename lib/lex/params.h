#ifndef SIPCHECK_FIELDS_PARAMS_H
#define SIPCHECK_FIELDS_PARAMS_H

#include <sipcheck/fields.h>

typedef bool param_reader(sipcheck_text *rest, sipcheck_param *param);

typedef struct param_repeat {
    sipcheck_text name; /* The first name that stands a second time, or absent. */
    bool is_sure_none;  /* False too if there are more parameters than are compared. */
} param_repeat;

/* Looks among the first SIPCHECK_MAX_COMPARED_PARAMS names, so that the time stays linear. */
param_repeat sipcheck_find_repeat(sipcheck_text params, param_reader *next);

#endif
