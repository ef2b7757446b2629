#!/usr/bin/env bash
# Prints the verdict figures of docs/research/quality.md. Run it again to resume.
# Usage: DATA=FOLDER benchmarks/quality.sh OUT [FLAGS OF `cams batch`]...
set -euo pipefail
out=$1
shift
flags=("$@")
here=$(dirname "$0")
mkdir -p "$out"

measure() {
    local measure=$1 part="$out/$(basename "$2")"
    python "$here/split.py" "$2" "$3" "$4" >"$part"
    cams batch "$part" --task attribute --out "$part.results" ${flags[@]+"${flags[@]}"}
    echo "$(basename "$2") $(cams score "$measure" "$part" "$part.results")"
}

measure checks "$here/cases/traps-held-out.jsonl" 0 22
measure checks "$here/cases/structure-held-out.jsonl" 0 24
measure checks "$DATA/checks-attributionbench.jsonl" 90 210
measure checks "$DATA/checks-nli4ct.jsonl" 60 120
measure checks "$DATA/checks-wice.jsonl" 60 110
measure checks "$DATA/checks-summedits.jsonl" 16 32
