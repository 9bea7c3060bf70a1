#!/usr/bin/env bash
# Rewrites each library's PublicAPI.Unshipped.txt from its code. With --release, all of it goes into PublicAPI.Shipped.txt.
# No released member is ever dropped: if its type has moved and is forwarded, its line says where to, and if it is gone, this fails.
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C DOTNET_CLI_UI_LANGUAGE=en

work=$(mktemp -d)
trap 'cp -r "$work/lists/." src && rm -rf "$work"' EXIT
empty_lists() { echo '#nullable enable' | tee "$1"/PublicAPI.{Shipped,Unshipped}.txt >/dev/null; }
members() { sed '/^#/d; s/ (forwarded, contained in .*)$//' "$@" | sort -u; }

libraries=()
for folder in src/BioZ.*/; do
  library=$(basename "$folder")
  [[ $library != BioZ.Web ]] || continue
  libraries+=("$library")
  [[ -f $folder/PublicAPI.Shipped.txt ]] || empty_lists "$folder"
  mkdir -p "$work/lists/$library"
  cp "$folder"/PublicAPI.*.txt "$work/lists/$library"
  empty_lists "$folder"
  echo "<Project Path=\"$PWD/$folder$library.csproj\" />" >>"$work/projects"
done
members "$work"/lists/*/PublicAPI.Shipped.txt >"$work/released"

# With the lists empty, the analyzer reports each public member as missing from them. Status 2 says that it found some.
echo "<Solution>$(<"$work/projects")</Solution>" >"$work/libraries.slnx"
dotnet format analyzers "$work/libraries.slnx" --diagnostics RS0016 --include-generated --verify-no-changes >"$work/report" 2>&1 ||
  (($? == 2)) || { cat "$work/report" >&2 && exit 1; }

status=0
for library in "${libraries[@]}"; do
  lists=$work/lists/$library
  sed -n "s/.* RS0016: Symbol '\(.*\)' is not part of the declared public API.*\/$library\.csproj\]\$/\1/p" "$work/report" |
    sort -u >"$work/today"
  gone=$(comm -23 <(members "$lists/PublicAPI.Shipped.txt") <(members "$work/today"))
  if [[ -n $gone ]]; then
    printf '%s has lost these released members:\n%s\n' "$library" "$gone" >&2
    status=1
    continue
  fi

  empty_lists "$lists"
  awk -v lists="$lists" -v option="${1-}" '
    FILENAME == ARGV[1] { released[$0]; next }
    { member = $0; sub(/ \(forwarded, contained in .*\)$/, "", member) }
    { print >>(lists "/PublicAPI." (option == "--release" || member in released ? "Shipped" : "Unshipped") ".txt") }
  ' "$work/released" "$work/today"
done
exit "$status"
