#include "report/html/lanes.h"

#include "source/origin_text.h"

/* With more, the ports of one host share a lane. */
#define ROOMY_LANES 6

/* Then its ports are different parties. */
static bool talks_to_itself(const call *shown, const endpoint *point) {
    for (size_t i = 0; i < shown->count; i++) {
        const origin *where = &shown->messages[i]->found.origin;
        if (endpoint_same_host(&where->src, point) && endpoint_same_host(&where->dst, point)) {
            return true;
        }
    }
    return false;
}

size_t lane_of(lane_set *set, const endpoint *point, const char *name) {
    const struct lane wanted = {*point, point->ip_version == 0 ? name : NULL};
    const bool is_joined = set->joins_ports && !talks_to_itself(set->shown, point);
    for (size_t i = 0; i < set->count; i++) {
        struct lane *known = &set->lanes[i];
        if (known->name != NULL || wanted.name != NULL) {
            if (known->name != NULL && wanted.name != NULL && strcmp(known->name, name) == 0) {
                return i;
            }
        } else if (endpoint_same_host(&known->point, point) &&
                   (is_joined || known->point.port == point->port)) {
            known->point.port = known->point.port == point->port ? point->port : 0;
            return i;
        }
    }
    if (set->count == MAX_LANES) {
        set->lanes[MAX_LANES - 1] = (struct lane){.name = "others"};
        return MAX_LANES - 1;
    }
    set->lanes[set->count] = wanted;
    return set->count++;
}

void lanes_start(lane_set *set, const call *shown) {
    *set = (lane_set){.shown = shown};
    for (size_t i = 0; i < shown->count; i++) {
        lane_of(set, &shown->messages[i]->found.origin.src, "");
        lane_of(set, &shown->messages[i]->found.origin.dst, "");
    }
    *set = (lane_set){.shown = shown, .joins_ports = set->count > ROOMY_LANES};
}

/* An IPv6 address may wrap after each colon, and the port has a line of its own. */
static void put_address(FILE *out, endpoint point) {
    const unsigned port = point.port;
    point.port = 0;
    const short_string address = endpoint_text(&point);
    for (const char *at = address.text; *at != '\0'; at++) {
        fputc(*at, out);
        fputs(at[0] == ':' && at[1] != ':' ? "<wbr>" : "", out);
    }
    if (port != 0) {
        fprintf(out, " <small>port %u</small>", port);
    }
}

void put_lane_headings(FILE *out, const lane_set *set) {
    fputs("<div class=\"row\"><span class=\"clock\"></span><span class=\"hosts\">", out);
    for (size_t i = 0; i < set->count; i++) {
        fprintf(out, "<span><span class=\"v%u\">", set->lanes[i].point.ip_version);
        if (set->lanes[i].name != NULL) {
            fputs(set->lanes[i].name, out);
        } else {
            put_address(out, set->lanes[i].point);
        }
        fputs("</span></span>", out);
    }
    fputs("</span></div>\n", out);
}
