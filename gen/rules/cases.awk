# Writes the table of cli/rules/explanation.c from rules/, which rules/README.md describes. It runs
# after grammar.awk, and also reads tests/headers/ for the examples that entries leave out.

function fail(reason) {
    printf "%s:%d: %s\n", FILENAME, FNR, reason | "cat >&2"
    has_failed = 1
    exit 1
}

function rest(line) {
    sub(/^[^ ]+ ?/, "", line)
    return line
}

function joined(text, line) {
    return text == "" ? line : text "\n" line
}

function header_of(line) {
    if (line !~ /^[A-Za-z0-9-]+ *:/) return "start"
    sub(/ *:.*/, "", line)
    return tolower(line)
}

FILENAME ~ /tests\/headers\// {
    if (/^[^ #]/) {
        example[++example_count] = $0
    } else if ($1 == "^") {
        is_wrong[example_count] = 1
        if (!($NF in first_wrong)) first_wrong[$NF] = example[example_count]
    }
    next
}

FILENAME ~ /\.tsv$/ {
    count = split($0, cells, "\t")
    if (cells[1] == "rule") {
        for (i = 5; i <= count; i++) {
            receiver[i] = cells[i]
            sub(/ .*/, "", receiver[i])
            versions = versions (i == 5 ? "" : i == count ? " and " : ", ") cells[i]
        }
    } else if (!/^#/) {
        key = cells[1] SUBSEP cells[2]
        tried_header[key] = cells[3]
        for (i = 5; i <= count; i++) {
            verdict = cells[i]
            sub(/ .*/, "", verdict)
            voters[key, verdict] = voters[key, verdict] " " receiver[i]
        }
    }
    next
}

# Says which messages were sent, once it is known whether lines change the last of them.
function flush_sent(side, is_changed,    count, names, i, text) {
    count = split(sent[side], names, " ")
    for (i = 1; i <= count - is_changed; i++) text = text (i > 1 ? ", " : "") names[i]
    if (count > 0 && is_changed) text = text (count > 1 ? ", then " : "") "in " names[count]
    gsub(/\001s:, (then )?/, " s ", text)
    gsub(/\001/, " ", text)
    if (count > 0) shown[entry, side] = joined(shown[entry, side], "(" text ")")
    sent[side] = ""
}

# Writes each \{N*TEXT} out, or says it in words if that would be long.
function spelled_out(line,    count, piece, text) {
    while (match(line, /\\[{][0-9]+\*[^}]*[}]/)) {
        piece = substr(line, RSTART + 2, RLENGTH - 3)
        count = substr(piece, 1, index(piece, "*") - 1) + 0
        piece = substr(piece, index(piece, "*") + 1)
        if (count * length(piece) > 60) text = "<" count " times '" piece "'>"
        else for (text = ""; count > 0; count--) text = text piece
        line = substr(line, 1, RSTART - 1) text substr(line, RSTART + RLENGTH)
    }
    return line
}

function show(side, line, is_signed,    word, is_verbatim) {
    word = line
    sub(/ .*/, "", word)
    if (word == "send" || word == "wait") {
        verbatim[side] = 0
        sent[side] = sent[side] " " (word == "send" ? rest(line) : "after\001" rest(line) "\001s:")
        return
    }
    is_verbatim = is_signed && verbatim[side] && word !~ /^(note|client|server|stream)$/
    flush_sent(side, word !~ /^(bounce|client|server|stream)$/)
    if (word ~ /^(body|raw|client|server|stream)$/) verbatim[side] = 1
    if (is_verbatim) sub(/\\c$/, "", line)
    else if (word == "raw") return
    else if (word == "add" || word == "start") line = rest(line)
    else if (word == "bounce") line = "(ICMP says that the port is unreachable)"
    else if (word == "note") line = "(" rest(line) ")"
    else if (word == "body") line = "(a body of " rest(line) ")"
    else if (word == "client" || word == "server") line = "(from the " word ")"
    else if (word == "stream") line = "(on " line ")"
    else if (word ~ /^(no|from|over)$/) line = "(" line ")"
    sub(/ end\)$/, ", which then ends)", line)
    shown[entry, side] = joined(shown[entry, side], spelled_out(line))
}

function borrow_example(wrong,    i) {
    show("-", wrong, 1)
    for (i = 1; i <= example_count; i++) {
        if (!(i in is_wrong) && header_of(example[i]) == header_of(wrong)) return show("+", example[i], 1)
    }
}

function close_entry() {
    if (entry && !has_lines[entry] && headers[entry] == "" && rule_of[entry] in first_wrong) {
        borrow_example(first_wrong[rule_of[entry]])
    }
    flush_sent("-", 0)
    flush_sent("+", 0)
    entry = verbatim["-"] = verbatim["+"] = 0
}

FNR == 1 { close_entry(); topic = "" }
/^(#|$)/ { next }
$1 == "topic" { topic = rest($0); next }
$1 == "base" { close_entry(); next }

$1 == "rule" {
    close_entry()
    if ($3 !~ /^(breaks|risky|cosmetic)$/ || NF > 3 && ($4 != "in" || NF < 5)) {
        fail("expected: rule NAME breaks|risky|cosmetic [in HEADER...]")
    }
    entry = ++entry_count
    rule_of[entry] = $2
    impact[entry] = toupper($3)
    topic_of[entry] = topic
    headers[entry] = NF > 3 ? substr($0, index($0, " in ") + 4) : ""
    order[entry] = $2 " " (NF > 3 ? sprintf("%05d", entry) : "")
    next
}

$1 == "why" { why[entry] = why[entry] (why[entry] == "" ? "" : " ") rest($0); next }
$1 == "options" { next }

{
    is_signed = /^[-+=]( |$)/
    if (!is_signed && $1 !~ /^(send|from|over|bounce|wait|note|body|raw|client|server|stream)$/) {
        fail("expected a keyword, or '- ', '+ ' or '= ' before a line of an example")
    }
    has_lines[entry] += is_signed
    line = is_signed ? substr($0, 3) : $0
    if ($1 != "+") show("-", line, is_signed)
    if ($1 != "-") show("+", line, is_signed)
}

function c_string(text,    i, byte, out) {
    if (text == "") return "NULL"
    for (i = 1; i <= length(text); i++) {
        byte = substr(text, i, 1)
        out = out (byte == "\n" ? "\\n" : byte ~ /["\\?]/ ? "\\" byte : byte)
    }
    return "\"" out "\""
}

function listed(names,    count, each, i, text) {
    count = split(names, each, " ")
    for (i = 1; i <= count; i++) text = text (i == 1 ? "" : i == count ? " and " : ", ") each[i]
    return text
}

function clause(before, names, verb, object) {
    if (names == "") return before
    return before (before == "" ? "" : "; ") listed(names) " " verb (names ~ /. / ? " " : "s ") object
}

function evidence(key,    text) {
    text = clause("", voters[key, "refuses"], "refuse", "this rule's example")
    text = clause(text, voters[key, "misreads"], "misread", text == "" ? "this rule's example" : "it")
    text = clause(text, voters[key, "discards"], "discard",
                  "the faulty header" (text == "" ? " of this rule's example" : ""))
    return c_string(listed(voters[key, "refuses"])) ", " c_string(listed(voters[key, "misreads"])) ", " \
           c_string(listed(voters[key, "discards"])) ", " c_string(listed(voters[key, "accepts"])) ", " \
           c_string(text == "" ? "" : text ".")
}

function put_case(entry,    rule, key, is_first) {
    rule = rule_of[entry]
    is_first = headers[entry] == ""
    key = rule SUBSEP (is_first ? "-" : headers[entry])
    printf "    {%s, %s, IMPACT_%s, %s,\n     %s,\n     %s,\n     %s,\n     %s,\n     %s, {%s}},\n",
           c_string(rule), c_string(headers[entry]), impact[entry], c_string(topic_of[entry]),
           c_string(why[entry]), c_string(shown[entry, "-"]), c_string(shown[entry, "+"]),
           c_string(is_first ? grammar_of(rule) : ""), c_string(tried_header[key]), evidence(key)
}

END {
    if (has_failed) exit 1
    close_entry()
    for (i = 1; i <= entry_count; i++) {
        for (at = i; at > 1 && order[sorted[at - 1]] > order[i]; at--) sorted[at] = sorted[at - 1]
        sorted[at] = i
    }
    printf "const char receiver_versions[] = \"%s\";\n\n", versions
    print "static const rule_case cases[] = {"
    for (i = 1; i <= entry_count; i++) put_case(sorted[i])
    print "};"
}
