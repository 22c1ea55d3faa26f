# Written by `alcove setup completions`, and removed by the same with --remove.
# With no candidates, the shell offers files.
_alcove() {
  local word
  COMPREPLY=()
  while IFS= read -r word; do
    printf -v word %q "$word"
    COMPREPLY+=("$word")
  done < <(command alcove complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _alcove alcove
