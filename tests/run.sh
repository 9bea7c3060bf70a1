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

# run NICENESS PROJECT...: one after another, each with a log that is printed whole when it ends.
run() {
  local project tests command status=0
  for project in "${@:2}"; do
    tests=artifacts/bin/BioZ.$project.Tests/release/BioZ.$project.Tests.dll
    if $quick; then
      # xunit's own runner starts seconds sooner than `dotnet test`.
      command=("$tests" -trait Tier=Quick -noLogo -noColor -reporter quiet -longRunning 30 -result-trx "$results/$project.trx")
    else
      command=(test "$tests" --results-directory "$results" --logger "trx;LogFileName=$project.trx"
        --blame-hang-timeout 8m --blame-hang-dump-type none "${options[@]}")
    fi
    nice -n "$1" dotnet "${command[@]}" >"$results/$project.log" 2>&1 || status=1
    cat "$results/$project.log"
  done
  return "$status"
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

# The measuring tests run in real time, and a starved host rightly trips its modules' watchdogs. So those that only compute give way.
real_time=(Lxi Emulator Acquisition)
computing=()
for folder in tests/BioZ.*.Tests; do
  project=${folder#tests/BioZ.} && project=${project%.Tests}
  [[ " System ${real_time[*]} " == *" $project "* ]] || computing+=("$project")
done

run 15 "${computing[@]}" &
jobs=($!)
run 0 "${real_time[@]}" &
jobs+=($!)
status=0
if ! $quick && ((${#options[@]} == 0)); then
  soak || status=1
fi

run 0 System || status=1
for job in "${jobs[@]}"; do
  wait "$job" || status=1
done

[[ ! -f $results/soak.skipped ]] || cat "$results/soak.skipped"
awk -v seconds="$SECONDS" -v quick="$quick" -f tests/summary.awk "$results"/*.trx
exit "$status"
