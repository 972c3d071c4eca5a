#include "command/options/ignore.h"

#include "base/complain.h"
#include "base/view.h"
#include "check/rules/rule_list.h"
#include "input/text/encoding.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_FILE_SIZE ((size_t)1 << 20)

static bool matches_a_rule(const char *glob) {
    const sipcheck_rule *rule = NULL;
    for (size_t i = 0; (rule = rule_at(i)) != NULL; i++) {
        if (rule_matches(rule, glob)) {
            return true;
        }
    }
    return false;
}

static bool is_name_byte(char byte) {
    return !is_one_of(byte, ", \t\r\n");
}

static bool ignore_words(settings *asked, sipcheck_text words, const char *place) {
    while (words.size > 0) {
        const sipcheck_text word = view_first(words, view_span(words, is_name_byte));
        words = view_from(words, word.size + 1);
        if (word.size == 0) {
            continue;
        }
        char *glob = view_copy(word);
        asked->check.ignored = reallocate((void *)asked->check.ignored,
                                          (asked->check.ignored_count + 1) * sizeof glob);
        asked->check.ignored[asked->check.ignored_count++] = glob;
        if (!matches_a_rule(glob)) {
            complain("%s: no rule matches '%.80s'; --list-rules names them all", place, glob);
            /* A name must be a slip, but a glob may be meant for the rules of another version. */
            if (strpbrk(glob, "*?[") == NULL) {
                return false;
            }
        }
    }
    return true;
}

bool ignore_list(settings *asked, const char *list) {
    return ignore_words(asked, sipcheck_text_of(list), "--ignore");
}

static bool ignore_lines(settings *asked, sipcheck_text lines, const char *path) {
    if (lines.size > MAX_FILE_SIZE) {
        return complain("%s: a list of rules may have 1 MiB at most", path);
    }
    const char line_end = view_contains(lines, "\n") ? '\n' : '\r';
    for (size_t number = 1; lines.size > 0; number++) {
        char place[PATH_MAX];
        snprintf(place, sizeof place, "%s:%zu", path, number);
        sipcheck_text line = view_take_until(&lines, line_end);
        if (!ignore_words(asked, view_take_until(&line, '#'), place)) {
            return false;
        }
    }
    return true;
}

bool ignore_file(settings *asked, const char *path) {
    byte_source *source = source_open(path);
    byte_source *decoded = encoding_undo(source);
    const sipcheck_text lines = source_peek(decoded, MAX_FILE_SIZE + 1);
    const bool is_read = source_is_sound(source) ? ignore_lines(asked, lines, path)
                                                 : complain("%s: %s", path, source_cause(source));
    encoding_close(decoded, source);
    source_close(source);
    return is_read;
}
