# Bash completion for sipcheck. It asks the program for its commands, options, choices and rules.
# shellcheck shell=bash

_sipcheck() {
    # shellcheck disable=SC2034 # _init_completion sets them all.
    local cur prev words cword split
    _init_completion -s || return

    local help commands
    # A long list of choices goes on in the next line.
    help=$("$1" --help 2>/dev/null | sed -e :a -e '/|$/{N;s/\n *//;ba' -e '}')
    commands=$(sed -n 's/^ *sipcheck \([a-z]\{1,\}\) .*/\1/p' <<<"$help")
    # A command's own help comes first, and leaves the options that it shares to the general one.
    local own=$help
    if ((cword > 1)) && grep -qxF -- "${words[1]}" <<<"$commands"; then
        own=$("$1" "${words[1]}" --help 2>/dev/null)
    fi

    local argument="" choices=""
    if [[ $prev =~ ^--?[a-z-]+$ ]]; then
        argument=$(sed -En "s/^  (-., )?$prev(, --[a-z-]+)? ([^ ]+).*/\3/p" <<<"$own"$'\n'"$help" | head -1)
    fi
    case $argument in
    "")
        if [[ $cur != -* ]]; then
            _filedir
            ((cword == 1)) && choices=$commands
            ((cword == 2)) && choices=$(awk -v command="$prev" '$1 == "sipcheck" && $2 == command &&
                $3 ~ /^[a-z]/ { gsub(/\|/, " ", $3); print $3 }' <<<"$help")
        else
            choices=$(grep '^  -' <<<"$own" | sed 's/^  //; s/  .*//' | grep -oE -- '--[a-z-]+')
        fi
        ;;
    FILE) _filedir ;;
    RULE*)
        local earlier=${cur%"${cur##*,}"} rule
        while read -r rule _; do choices+=" $earlier$rule"; done < <("$1" --list-rules 2>/dev/null)
        ;;
    [a-z]*) choices=${argument//|/ } ;;
    *) [[ $prev == -i || $prev == --interface ]] && _available_interfaces ;;
    esac
    local choice
    for choice in $choices; do
        [[ $choice == "$cur"* ]] && COMPREPLY+=("$choice")
    done
    return 0
}

complete -F _sipcheck sipcheck
