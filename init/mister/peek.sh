# Takes over from Peek, and gives way to it again. Nothing of Peek's is deleted: what starts it is renamed.
# shellcheck shell=sh

peek_service="${ALCOVE_MISTER_ROOT:-}/etc/init.d/S99peek"
peek_program="$card/peek/peek"

# init runs only the scripts whose names start with S.
set_aside() {
  echo "${1%/*}/off-for-alcove.${1##*/}"
}

# Once only: a second import would bring back favourites that have been removed since.
import_peek() {
  [ -f "$card/peek/data/data.mdb" ] && [ ! -e "$ALCOVE_HOME/peek-imported" ] || return 0
  echo "Bringing over Peek's favourites, recent plays and facets..."
  alcove import peek "$card/peek/data" && : >"$ALCOVE_HOME/peek-imported"
}

rename_service() {
  mv "$1" "$2" && return 0
  echo "$peek_service can be changed only while / is writable. Log in over SSH, which makes it so, and try again."
  return 1
}

# The boot script is on /, which may be read-only now or at Remove. It is left there if its program can be renamed instead.
stop_peek() {
  if [ -f "$peek_program" ]; then
    [ ! -f "$peek_service" ] || sh "$peek_service" stop >/dev/null 2>&1
    mv -f "$peek_program" "$(set_aside "$peek_program")" || return 1
  elif [ -f "$peek_service" ] && [ ! -f "$(set_aside "$peek_program")" ]; then
    rename_service "$peek_service" "$(set_aside "$peek_service")" || return 1
    sh "$(set_aside "$peek_service")" stop >/dev/null 2>&1
  else
    return 0
  fi
  echo 'Peek will no longer start. Alcove_Remove brings it back.'
}

is_set_aside() {
  [ -f "$(set_aside "$1")" ] && [ ! -e "$1" ]
}

restore_peek() {
  if is_set_aside "$peek_program"; then
    mv "$(set_aside "$peek_program")" "$peek_program" || return 1
  elif is_set_aside "$peek_service"; then
    rename_service "$(set_aside "$peek_service")" "$peek_service" || return 1
  else
    return 0
  fi
  echo 'Peek is back from the next boot.'
}
