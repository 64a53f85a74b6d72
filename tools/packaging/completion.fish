# Verbs and options come from the program's own help, so they are never out of date.
complete -c mochi -n __fish_use_subcommand -f -a "(mochi --help | string replace -rf '^  ([a-z]+) +' '\$1\t')"
complete -c mochi -n 'not __fish_use_subcommand; and string match -q -- "-*" (commandline -ct)' \
    -a "(mochi (commandline -opc)[2] --help 2>&1 | string match -ra -- '--[a-z][a-z0-9-]*')"
complete -c mochi -l format -x -a 'flac mochi'
