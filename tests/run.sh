#!/usr/bin/env bash
# Builds BioZ, and runs every test and a two-minute soak. A test whose tool or data is missing is skipped, and named at the end.
#   --quick          Only the tests marked [Quick], which take under a minute and need nothing but .NET.
#   --install-tools  First installs the Debian packages in tests/tools.txt, as root or with sudo, and masks the avahi service.
# Other arguments go to `dotnet test`, such as --filter Safety, and leave the soak out.
set -euo pipefail
cd "$(dirname "$0")/.."

quick=false install=false options=()
for argument; do
  case $argument in
    --quick) quick=true ;;
    --install-tools) install=true ;;
    *) options+=("$argument") ;;
  esac
done
if $quick && ((${#options[@]})); then
  echo "--quick takes no further arguments. To narrow it, use --filter 'Tier=Quick&FullyQualifiedName~NAME' alone." >&2
  exit 2
fi

install_missing() {
  local missing=() package as_root=()
  for package in $(sed 's/#.*//' tests/tools.txt); do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed" ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo -n)

  echo "Installing ${missing[*]}" >&2
  # Masked, so that it never announces on this machine's network: the tests start their own inside a namespace.
  if [[ " ${missing[*]} " == *" avahi-daemon "* && -d /run/systemd/system ]]; then
    "${as_root[@]}" systemctl mask avahi-daemon.service avahi-daemon.socket
  fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

if $install; then install_missing; fi &
installing=$!
dotnet build -c Release --verbosity quiet -p:UseSharedCompilation=true
wait "$installing"

results=artifacts/test-results
rm -rf "$results" && mkdir -p "$results"
SECONDS=0

# run NICENESS PROJECT [PART FILTER]: with a log that is printed whole when it ends.
run() {
  local tests=artifacts/bin/BioZ.$2.Tests/release/BioZ.$2.Tests.dll name=$2${3:+-$3} command
  if $quick; then
    # xunit's own runner starts seconds sooner than `dotnet test`.
    command=("$tests" -trait Tier=Quick -noLogo -noColor -reporter quiet -longRunning 30 -result-trx "$results/$name.trx")
  else
    command=(test "$tests" --results-directory "$results" --logger "trx;LogFileName=$name.trx"
      --blame-hang-timeout 8m --blame-hang-dump-type none ${4:+--filter "$4"} "${options[@]}")
  fi
  nice -n "$1" dotnet "${command[@]}" >"$results/$name.log" 2>&1 || echo "$name" >>"$results/failed"
  cat "$results/$name.log"
}

soak() {
  local browser=${BIOZ_CHROMIUM:-$(command -v chromium-headless-shell || true)}
  if [[ -f $browser ]]; then
    BIOZ_CHROMIUM=$browser dotnet artifacts/bin/BioZ.Benchmarks/release/BioZ.Benchmarks.dll soak --minutes 2
  else
    echo "Skipped the soak. Needs the program 'chromium-headless-shell' (or set BIOZ_CHROMIUM)." >"$results/soak.skipped"
    [[ ${CI-} != true ]]
  fi
}

# The measuring tests run in real time, and a starved host rightly trips its modules' watchdogs. So two jobs share those, and the
# tests that only compute give way in a third. The system tests take longest, so a whole run deals them out to all three jobs.
real_time=(Lxi Emulator Acquisition)
whole=true
if $quick || ((${#options[@]})); then whole=false; fi

{
  for folder in tests/BioZ.*.Tests; do
    project=${folder#tests/BioZ.} && project=${project%.Tests}
    [[ " System ${real_time[*]} " == *" $project "* ]] || run 15 "$project"
  done
  if $whole; then run 10 System low-priority 'Scheduling=LowPriority'; fi
} &
computing=$!
{
  for project in "${real_time[@]}"; do
    run 0 "$project"
  done
  if $whole; then run 0 System install 'FullyQualifiedName~InstallTests'; fi
} &
measuring=$!
if $whole; then
  soak || echo soak >>"$results/failed"
  run 0 System real-time 'Scheduling!=LowPriority&FullyQualifiedName!~InstallTests'
else
  run 0 System
fi
wait "$computing"
wait "$measuring"

[[ ! -f $results/soak.skipped ]] || cat "$results/soak.skipped"
awk -v seconds="$SECONDS" -v quick="$quick" -f tests/summary.awk "$results"/*.trx
if [[ -f $results/failed ]]; then
  sed 's/^/This run failed: /' "$results/failed" >&2
  exit 1
fi
