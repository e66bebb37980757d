#!/bin/sh
# Puts this folder's terminal in the user's menu, and `pzu` in ~/.local/bin. The folder stays where it is.
set -eu

here=$(dirname "$(readlink -f "$0")")
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/pzu-terminal.desktop
icon=$data/icons/hicolor/scalable/apps/pzu-terminal.svg
link=$HOME/.local/bin/pzu

# A `pzu` that pip installed is not ours to replace or remove.
link_is_ours() { [ -L "$link" ] && [ -d "$(dirname "$(readlink "$link")")/_internal" ]; }

case "$*" in
"")
    mkdir -p "${entry%/*}" "${icon%/*}" "${link%/*}"
    cp "$here/pzu.svg" "$icon"
    # A desktop entry unescapes its command twice, and takes % for a field.
    quoted=$(printf %s "$here/pzu" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
    { grep -v '^Exec=' "$here/pzu-terminal.desktop"; printf 'Exec="%s"\n' "$quoted"; } >"$entry"
    if link_is_ours || [ ! -e "$link" ]; then
        ln -sfn "$here/pzu" "$link"
    else
        echo "$link is another program's, and was left alone."
    fi
    echo "PZU Terminal is in the menu. If you move $here, run this again."
    ;;
--remove)
    rm -f "$entry" "$icon"
    if link_is_ours; then rm "$link"; fi
    echo "PZU Terminal is out of the menu. Your data is kept, and you can delete $here."
    ;;
*)
    echo "Usage: $0 [--remove]" >&2
    exit 2
    ;;
esac
