#!/usr/bin/env bash
# Unpacks Godot from Debian's unstable suite into a folder of its own, as FOLDER/godot. The system is left alone.
set -euo pipefail
mkdir -p "$1"/{lists/partial,cache/archives/partial,root,no-sources}
folder=$(realpath "$1")
: >"$folder/status"
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] http://deb.debian.org/debian sid main" >"$folder/sources"
apt=(apt-get -qq -o "Dir::State::lists=$folder/lists" -o "Dir::State::status=$folder/status" -o "Dir::Cache=$folder/cache"
  -o "Dir::Etc::sourcelist=$folder/sources" -o "Dir::Etc::sourceparts=$folder/no-sources" -o Debug::NoLocking=1)
"${apt[@]}" update
"${apt[@]}" install -y --download-only --no-install-recommends godot >/dev/null
for package in "$folder"/cache/archives/*.deb; do dpkg -x "$package" "$folder/root"; done
rm -rf "$folder"/{lists,cache}

cat >"$folder/godot" <<'END'
#!/bin/sh
root=$(dirname "$0")/root/usr
libraries=$root/lib/$(uname -m)-linux-gnu
exec "$libraries"/ld-linux-*.so.? --library-path "$libraries:$libraries/pulseaudio" "$root/bin/godot" "$@"
END
chmod +x "$folder/godot"
