#!/usr/bin/env bash
# Builds BioZ and runs every test. Arguments go to `dotnet test`, such as --filter Safety.
# Missing Debian tools are installed if that needs no password; a test whose tool or data is still missing is skipped by name.
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(
  chromium fonts-liberation fonts-dejavu-core procps python3          # browser tests, reports, the scripting example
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

install_missing
dotnet build -c Release --verbosity quiet

# One project at a time: the measuring tests run in real time, and a starved host rightly trips its modules' watchdogs.
mkdir -p artifacts
status=0
dotnet test -c Release --no-build -m:1 --results-directory artifacts/test-results \
  --blame-hang-timeout 5m --blame-hang-dump-type none "$@" | tee artifacts/test.log || status=$?
awk -F '[:,]' '/^(Passed|Failed|Skipped)! +- Failed:/ { failed += $2; passed += $4; skipped += $6 }
  END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }' artifacts/test.log
exit "$status"
