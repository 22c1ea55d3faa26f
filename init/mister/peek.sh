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

stop_peek() {
  [ -f "$peek_service" ] || [ -f "$peek_program" ] || return 0
  if [ -f "$peek_service" ]; then
    sh "$peek_service" stop >/dev/null 2>&1
    # This fails while / is read-only. The script then finds no program to start.
    mv "$peek_service" "$(set_aside "$peek_service")" 2>/dev/null
  fi
  [ ! -f "$peek_program" ] || mv -f "$peek_program" "$(set_aside "$peek_program")" || return 1
  echo 'Peek will no longer start. Alcove_Remove brings it back.'
}

restore_peek() {
  for file in "$peek_program" "$peek_service"; do
    [ -f "$(set_aside "$file")" ] && [ ! -e "$file" ] || continue
    mv "$(set_aside "$file")" "$file" || return 1
    echo "Peek is back from the next boot: $file"
  done
}
