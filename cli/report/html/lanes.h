/* Gives each party of a call a lane of its ladder. */
#ifndef CLI_REPORT_HTML_LANES_H
#define CLI_REPORT_HTML_LANES_H

#include "report/html/calls.h"

#include <stdio.h>

#define MAX_LANES 24

typedef struct lane_set {
    struct lane {
        endpoint point;
        const char *name; /* Static, for one with no address. */
    } lanes[MAX_LANES];
    size_t count;
    const call *shown;
    bool joins_ports;
} lane_set;

void lanes_start(lane_set *set, const call *shown);

/* Adds the lane if it is new. `name` stands for an unknown address. */
size_t lane_of(lane_set *set, const endpoint *point, const char *name);

void put_lane_headings(FILE *out, const lane_set *set);

#endif
