#!/usr/bin/env bash
# Builds BioZ, and runs every test and a two-minute soak. Arguments go to `dotnet test`, such as --filter Safety, and leave the soak out.
# Missing Debian tools are installed if that needs no password; a test whose tool or data is still missing is skipped by name.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(
  chromium-headless-shell fonts-liberation fonts-dejavu-core procps python3 curl git # browser tests, reports, the scripting example
  iproute2 util-linux lxi-tools avahi-daemon avahi-utils dbus linuxptp python3-pyvisa-py # other people's LXI and PTP programs
  hdf5-tools biosig-tools poppler-utils python3-pywt                  # other people's readers and transforms
)

install_missing() {
  command -v dpkg-query >/dev/null || return 0
  local missing=() package as_root=()
  for package in "${packages[@]}"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed" ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo -n)
  if ! "${as_root[@]}" true 2>/dev/null; then
    echo "Not installed, for lack of root: ${missing[*]}" >&2
    return 0
  fi

  echo "Installing ${missing[*]}" >&2
  # Masked, so that it never announces on this machine's network: the tests start their own inside a namespace.
  if [[ " ${missing[*]} " == *" avahi-daemon "* && -d /run/systemd/system ]]; then
    "${as_root[@]}" systemctl mask avahi-daemon.service avahi-daemon.socket
  fi
  { "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null; } ||
    echo "Could not install: ${missing[*]}" >&2
}

install_missing &
installing=$!
dotnet build -c Release --verbosity quiet -p:UseSharedCompilation=true
wait "$installing"

logs=artifacts/test-logs
rm -rf "$logs" && mkdir -p "$logs"
filters=("$@")

# run NICENESS PROJECT...: one after another, each with a log that is printed whole when it ends.
run() {
  local project status=0
  for project in "${@:2}"; do
    nice -n "$1" dotnet test "artifacts/bin/BioZ.$project.Tests/release/BioZ.$project.Tests.dll" \
      --results-directory artifacts/test-results --logger "trx;LogFileName=$project.trx" \
      --blame-hang-timeout 8m --blame-hang-dump-type none "${filters[@]}" >"$logs/$project.log" 2>&1 || status=1
    cat "$logs/$project.log"
  done
  return "$status"
}

# The measuring tests run in real time, and a starved host rightly trips its modules' watchdogs. So those that only compute give way.
real_time=(Lxi Emulator Acquisition)
computing=()
for folder in tests/BioZ.*.Tests; do
  project=${folder#tests/BioZ.} && project=${project%.Tests}
  [[ " System ${real_time[*]} " == *" $project "* ]] || computing+=("$project")
done

run 15 "${computing[@]}" &
lanes=($!)
run 0 "${real_time[@]}" &
lanes+=($!)
status=0
if (($# == 0)); then
  dotnet artifacts/bin/BioZ.Benchmarks/release/BioZ.Benchmarks.dll soak --minutes 2 || status=1
fi

run 0 System || status=1
for lane in "${lanes[@]}"; do
  wait "$lane" || status=1
done

awk -F '[:,]' '/^(Passed|Failed|Skipped)! +- Failed:/ { failed += $2; passed += $4; skipped += $6 }
  END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }' "$logs"/*.log
exit "$status"
