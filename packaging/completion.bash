# Bash completion for rastra. The options and their choices come from its help.
_rastra() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words=
    local -r help=$(rastra "${COMP_WORDS[1]}" --help 2> /dev/null)
    if [ "$COMP_CWORD" = 1 ]; then
        words='render view info diff bench --help --version'
    elif [[ $word == -* ]]; then
        words=$(sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p' <<< "$help")
    else
        words=$(awk -v option="$before" '$1 == option && $2 ~ /\|/ { gsub(/\|/, " ", $2); print $2 }' <<< "$help")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _rastra rastra
