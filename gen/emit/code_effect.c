/* Code for the annotations that wrap a rule. */
#include "gen/emit/code.h"

#include <string.h>

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* The fields that are not members of the header's value. */
static const struct field_home {
    const char *prefix, *lvalue;
} field_homes[] = {{"uri.", "lx->uri->"}, {"part.", "lx->parts->"}, {"sdp.", "lx->parts->sdp->"}};

static const struct field_home *home_of(const char *field) {
    for (size_t i = 0; i < COUNT_OF(field_homes); i++) {
        if (starts_with(field, field_homes[i].prefix)) {
            return &field_homes[i];
        }
    }
    return NULL;
}

bool is_value_field(const char *field) {
    return home_of(field) == NULL;
}

static const char *field_lvalue(coder *c, const char *field) {
    const struct field_home *home = home_of(field);
    return home != NULL
               ? arena_format(c->memory, "%s%s", home->lvalue, field + strlen(home->prefix))
               : arena_format(c->memory, "lx->value->%s", field);
}

static bool is_own_uri(const expr *e) {
    return e->kind == EXPR_CAPTURE && strcmp(note_word(e->rule, NOTE_CAPTURE), OWN_URI_FIELD) == 0;
}

static bool is_stored(const coder *c, const expr *e) {
    return c->style != STYLE_SCREEN || (e->kind == EXPR_CAPTURE && has_note(e->rule, NOTE_CHECKED));
}

static bool is_number(const expr *e) {
    if (e->kind == EXPR_CHOICE) {
        bool all = true;
        for (size_t i = 0; i < e->children.count; i++) {
            all &= is_number(part_at(e, i));
        }
        return all;
    }
    if (e->kind == EXPR_SEQUENCE && e->children.count == 2 && part_at(e, 1)->kind == EXPR_END) {
        return is_number(part_at(e, 0));
    }
    return e->kind == EXPR_RANGE ||
           (e->kind >= EXPR_RULE && e->children.count == 1 && is_number(part_at(e, 0)));
}

static void code_store(coder *c, const expr *e, label start) {
    const char *field = note_word(e->rule, NOTE_CAPTURE);
    const char *target = field_lvalue(c, field);
    const bool has_value = is_number(part_at(e, 0));
    const char *text = has_value ? arena_format(c->memory, "%s.text", target) : target;
    /* Of a repeated parameter the first counts, as it does for sipcheck_find_param. */
    const bool keeps_first = c->careful && is_value_field(field);
    if (keeps_first) {
        line(c, "if (%s.data == NULL) {", text);
    }
    line(c, "%s = span(start%u, p);", text, start);
    if (has_value) {
        line(c, "%s.value = lx->number;", target);
    }
    if (keeps_first) {
        line(c, "}");
    }
}

void code_bracketed(coder *c, const expr *e, const char *enter, const char *leave, label fail) {
    const label failed = new_label(c);
    const label done = new_label(c);
    line(c, "%s", enter);
    code_expr(c, part_at(e, 0), failed);
    line(c, "%s goto L%u;", leave, done);
    place_label(c, failed);
    line(c, "%s goto L%u;", leave, fail);
    place_label(c, done);
}

static void code_range(coder *c, const expr *e, label id, label fail) {
    const uint32_t *bounds = e->rule->notes[NOTE_RANGE].numbers;
    byteset digits;
    if (!c->careful && expr_is_run_for(part_at(e, 0), e, &digits) && byteset_count(digits) == 10) {
        line(c, "if ((p = match_number(lx, p, end, %uu, %uu, %d)) == NULL) goto L%u;", bounds[0],
             bounds[1], c->is_stored || c->style == STYLE_COMPACT, fail);
        return;
    }
    code_expr(c, part_at(e, 0), fail);
    line(c, "if (!read_number(lx, start%u, p, %uu, %uu)) {", id, bounds[0], bounds[1]);
    if (c->careful) {
        line(c, "trace_range(lx, start%u, p, %uu, %uu);", id, bounds[0], bounds[1]);
    }
    line(c, "goto L%u;", fail);
    line(c, "}");
}

static void code_inner(coder *c, const expr *e, label id, label fail) {
    const char *site =
        arena_format(c->memory, "&sipcheck_sites[SITE_%s]", upper_name(c->memory, e->rule->name));
    switch (e->kind) {
    case EXPR_RANGE:
        code_range(c, e, id, fail);
        break;
    case EXPR_WITHIN:
        code_within(c, e, id, fail);
        break;
    case EXPR_NESTING:
        if (!c->careful) {
            line(c, "if (!lx->may_nest) goto L%u;", fail);
            code_expr(c, part_at(e, 0), fail);
            break;
        }
        line(c, "if (%s && too_deep(lx, p)) goto L%u;", byte_test(c, e->first), fail);
        code_bracketed(c, e, "lx->trace->depth++;", "lx->trace->depth--;", fail);
        break;
    case EXPR_DEVIATION:
        code_bracketed(c, e, "lx->trace->muted++;", "lx->trace->muted--;", fail);
        line(c, "trace_deviation(lx, %s, start%u, p);", site, id);
        break;
    case EXPR_PART:
        line(c, "const trace_context outer%u = lx->trace->context;", id);
        code_bracketed(
            c, e,
            arena_format(c->memory, "lx->trace->context = (trace_context){.part = %s};", site),
            arena_format(c->memory, "lx->trace->context = outer%u;", id), fail);
        break;
    case EXPR_MARK:
        code_marked(c, e, id, fail);
        break;
    case EXPR_WHEN:
        line(c, "if (!may_be_ahead(%s, p, end)) goto L%u;", leaf_function(c, e->probes.items[0]),
             fail);
        code_expr(c, part_at(e, 0), fail);
        break;
    default:
        if (is_own_uri(e)) {
            code_bracketed(c, e, "lx->uri = &lx->value->" OWN_URI_FIELD ";",
                           "lx->uri = &lx->other_uri;", fail);
        } else {
            code_expr(c, part_at(e, 0), fail);
        }
        break;
    }
}

void code_effect(coder *c, const expr *e, label fail) {
    const bool stores = e->kind == EXPR_CAPTURE || e->kind == EXPR_SET || e->kind == EXPR_PARAMS;
    if (stores && !is_stored(c, e)) {
        code_expr(c, part_at(e, 0), fail);
        return;
    }
    const label id = new_label(c);
    const bool was_stored = c->is_stored;
    c->is_stored |= e->kind == EXPR_CAPTURE && !is_own_uri(e);
    line(c, "{");
    line(c, "START(start%u) /* %s */", id, e->rule->name);
    code_inner(c, e, id, fail);
    c->is_stored = was_stored;
    if (e->kind == EXPR_CAPTURE && !is_own_uri(e)) {
        code_store(c, e, id);
    } else if (e->kind == EXPR_SET) {
        const char *const *words = e->rule->notes[NOTE_SET].words;
        line(c, "%s = %s;", field_lvalue(c, words[0]), words[1]);
    } else if (e->kind == EXPR_PARAMS) {
        line(c, "params_begin(lx, start%u);", id);
    }
    line(c, "}");
}

static bool can_fail(const expr *e) {
    return !(e->is_nullable && e->is_regular) && !(e->kind == EXPR_REPEAT && e->min == 0) &&
           !(e->kind == EXPR_RULE && !can_fail(part_at(e, 0)));
}

/* `exposed`: something after `e` may still fail. */
static void collect_stores(coder *c, const expr *e, bool exposed, list *fields) {
    if (e->is_regular) {
        return;
    }
    if (is_stored(c, e) &&
        (is_own_uri(e) || (exposed && (e->kind == EXPR_CAPTURE || e->kind == EXPR_SET)))) {
        list_intern(c->memory, fields,
                    note_word(e->rule, e->kind == EXPR_CAPTURE ? NOTE_CAPTURE : NOTE_SET));
    }
    if (is_own_uri(e) || (!exposed && !can_fail(e))) {
        return;
    }
    for (size_t i = e->children.count; i-- > 0;) {
        collect_stores(c, part_at(e, i), exposed, fields);
        exposed |= e->kind == EXPR_SEQUENCE && can_fail(part_at(e, i));
    }
}

void code_undo(coder *c, const expr *e) {
    list fields = {0};
    collect_stores(c, e, false, &fields);
    for (size_t i = 0; i < fields.count; i++) {
        line(c, "FORGET(%s);", field_lvalue(c, fields.items[i]));
    }
}
