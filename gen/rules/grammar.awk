# Reads abnf/, and cuts out the ABNF that a rule's explanation shows: only the valid forms, and
# without the names that stand for one other name.

BEGIN {
    MAX_PRODUCTIONS = 7
    WIDTH = 84
    # Everybody knows these, and each would fill the excerpt.
    split("addr-spec host hostport name-addr absoluteuri sip-uri sips-uri method qvalue ipv6address", words, " ")
    for (i in words) is_basic[words[i]] = is_well_known[words[i]] = 1
}

function note_annotation(text,    words) {
    split(text, words, " ")
    if (words[1] == "deviant" || words[1] == "tolerated" || words[1] == "refused") {
        is_faulty[production] = is_deviation[words[2]] = 1
    } else if (words[1] == "entry") {
        is_entry[production] = 1
    } else if (words[1] == "header") {
        root_of[production "-syntax"] = root_of[production "-range"] = production
    } else if (words[1] == "part" && !(words[2] in root_of)) {
        root_of[words[2]] = production
    } else if (words[1] == "range") {
        range_of[production] = words[2] " to " words[3]
    }
}

FILENAME ~ /\.abnf$/ {
    line = $0
    if (match(line, /^[A-Za-z][A-Za-z0-9-]* *=\/?/)) {
        name = $1
        sub(/=.*/, "", name)
        production = tolower(name)
        spelling[production] = name
        line = substr(line, RLENGTH + 1)
        if (production in definition) definition[production] = definition[production] " /"
        if (FILENAME ~ /core\.abnf$/) is_basic[production] = 1
    }
    while (match(line, /^ *([0-9*]*(%s)?"[^"]*"|[0-9*]*[][()]|\/|[^][ ;"()\/]+)/)) {
        item = substr(line, 1, RLENGTH)
        line = substr(line, RLENGTH + 1)
        sub(/^ +/, "", item)
        gsub(/ /, "\001", item)
        definition[production] = definition[production] " " item
    }
    count = split(line, annotations, ";@")
    for (i = 2; i <= count; i++) note_annotation(annotations[i])
    next
}

function name_in(item) {
    sub(/^[0-9*]+/, "", item)
    return item ~ /^[A-Za-z]/ ? tolower(item) : ""
}

# The valid alternatives from items[items["at"]] to the end of the group; "" if there is none.
function valid_choice(items,    choice, sequence, is_valid, item, inner, seen) {
    for (is_valid = 1;;) {
        item = items[items["at"]++]
        if (item == "" || item == "/" || item == ")" || item == "]") {
            if (is_valid && sequence != "" && !(sequence in seen)) {
                choice = choice (choice == "" ? "" : " /") sequence
            }
            if (item != "/") return substr(choice, 2)
            seen[sequence] = is_valid = 1
            sequence = ""
        } else if (item ~ /^[0-9*]*[[(]$/) {
            inner = valid_choice(items)
            if (inner == "") {
                if (item != "[" && item != "*(") is_valid = 0
            } else if (item == "[") {
                sequence = sequence " [ " inner " ]"
            } else if (inner !~ / / && inner !~ /^[0-9*]/ || item == "(" && inner !~ / \/ /) {
                sequence = sequence " " substr(item, 1, length(item) - 1) inner
            } else {
                sequence = sequence " " item " " inner " )"
            }
        } else if (is_never_valid(name_in(item))) {
            if (item !~ /^\*/) is_valid = 0
        } else if (resolved(item) != "\"\"" || item == "\"\"") {
            sequence = sequence " " resolved(item)
        }
    }
}

function is_never_valid(name) {
    return name in is_faulty || name in definition && valid_form(name) == ""
}

function valid_form(production,    items) {
    if (!(production in form)) {
        form[production] = "( )" # For a production that refers to itself.
        split(definition[production], items, " ")
        items["at"] = 1
        form[production] = valid_choice(items)
    }
    return form[production]
}

function resolved(item,    name) {
    name = name_in(item)
    if (name == "spacing") return "SWS"
    if (name == "" || name in range_of || name in is_well_known) return item
    if (valid_form(name) == "\"\"") return form[name]
    if (form[name] !~ /^[A-Za-z][A-Za-z0-9-]*$/) return item
    return substr(item, 1, length(item) - length(name)) form[name]
}

# How much should fit on the line from items[at] on: a whole group, or a whole alternative.
function unbroken_width(items, at,    width, depth, i) {
    for (i = at; items[i] != ""; i++) {
        depth += (items[i] ~ /[[(]$/) - (items[i] ~ /^[])]$/)
        if (i > at && (depth < 0 || depth == 0 && items[i] == "/")) break
        width += 1 + length(items[i])
        if (depth <= 0 && items[at] != "/") break
    }
    return width
}

function wrapped(production,    items, count, i, text, column, indent) {
    text = spelling[production] " ="
    indent = "   "
    column = length(text)
    count = split(valid_form(production), items, " ")
    for (i = 1; i <= count; i++) {
        if (column + unbroken_width(items, i) > WIDTH && column > WIDTH / 3 && items[i] !~ /^[])]$/) {
            text = text "\n" indent
            column = length(indent)
        }
        text = text " " items[i]
        column += 1 + length(items[i])
    }
    gsub(/\001/, " ", text)
    return text (production in range_of ? "  ; " range_of[production] : "")
}

# The part of an SDP attribute starts at its colon, so the attribute is shown in its place.
function whole_of(production,    other) {
    if (form[production] !~ /^":"/) return production
    for (other in definition) if (definition[other] ~ "[)\"] " production "$") return other
    return production
}

# The production of a rule and those nearest to it.
function grammar_of(rule,    queue, queued, size, at, items, count, i, name, text) {
    if (!(rule in root_of) || valid_form(root_of[rule]) == "") return ""
    # Such an entry reads a value that has passed already, and is laxer than the rule.
    if (rule in is_deviation && root_of[rule] in is_entry) return ""
    queued[queue[size = 1] = whole_of(root_of[rule])] = 1
    for (at = 1; at <= size && at <= MAX_PRODUCTIONS; at++) {
        text = text (at > 1 ? "\n" : "") wrapped(queue[at])
        count = split(form[queue[at]], items, " ")
        for (i = 1; i <= count; i++) {
            name = name_in(items[i])
            if (name == "" || name in queued) continue
            if (name in is_basic && !(name in range_of)) continue
            queued[queue[++size] = name] = 1
        }
    }
    return text
}
