#compdef alcove
# Written by `alcove setup completions`, and removed by the same with --remove.
local -a candidates
candidates=(${(f)"$(command alcove complete "${(@)words[2,CURRENT]}" 2>/dev/null)"})
if (( $#candidates )); then
  compadd -a candidates
else
  _files
fi
