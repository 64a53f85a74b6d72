#compdef mochi
# Verbs and options come from the program's own help, so they are never out of date.
if ((CURRENT == 2)); then
  compadd -- $(mochi --help | awk '/^  [a-z]/ {print $1}') --help --version
elif [[ $words[CURRENT-1] == --format ]]; then
  compadd flac mochi
elif [[ $PREFIX == -* ]]; then
  compadd -- $(mochi $words[2] --help 2>&1 | grep -o -e '--[a-z][a-z0-9-]*')
else
  _files
fi
