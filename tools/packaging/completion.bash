# Verbs and options come from the program's own help, so they are never out of date.
_mochi() {
  local word=${COMP_WORDS[COMP_CWORD]} choices
  if ((COMP_CWORD == 1)); then
    choices="$("$1" --help | awk '/^  [a-z]/ {print $1}') --help --version"
  elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == --format ]]; then
    choices="flac mochi"
  elif [[ $word == -* ]]; then
    choices=$("$1" "${COMP_WORDS[1]}" --help 2>&1 | grep -o -e '--[a-z][a-z0-9-]*' | sort -u)
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _mochi mochi
