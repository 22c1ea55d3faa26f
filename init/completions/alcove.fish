# Written by `alcove setup completions`, and removed by the same with --remove.
function __alcove_complete
    set -l current (commandline -ct)
    set -l candidates (command alcove complete (commandline -opc)[2..-1] "$current" 2>/dev/null)
    if set -q candidates[1]
        printf '%s\n' $candidates
    else
        __fish_complete_path "$current"
    end
end
complete -c alcove -f -a '(__alcove_complete)'
