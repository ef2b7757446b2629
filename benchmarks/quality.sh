#!/usr/bin/env bash
# Prints one section's figures of docs/research/quality.md. Run it again to resume.
# Usage: DATA=FOLDER benchmarks/quality.sh SECTION OUT [FLAGS OF `cams batch`]...
# SECTION is verdicts, evidence, summaries, conflicts or questions.
set -euo pipefail
section=$1
out=$2/$1
shift 2
flags=("$@")
here=$(dirname "$0")
mkdir -p "$out"

# Arguments: the measures, the flags, and those of split.py. A set that you lack is passed over.
measure() {
    local measures=$1 own=$2 name part
    shift 2
    name=$(basename "$1" .jsonl) part="$out/$(basename "$1")"
    [ -f "$1" ] || { echo "$name: not found" && return; }
    python "$here/split.py" "$@" >"$part"
    # shellcheck disable=SC2086
    cams batch "$part" $own --out "$part.results" ${flags[@]+"${flags[@]}"} || echo "$name: exit $?"
    for measure in $measures; do
        echo "$name $measure $(cams score "$measure" "$part" "$part.results")"
    done
}

verdicts() {
    measure checks "--task attribute" "$here/cases/traps-held-out.jsonl" 0 22
    measure checks "--task attribute" "$here/cases/structure-held-out.jsonl" 0 24
    measure checks "--task attribute" "$DATA/checks-attributionbench.jsonl" 90 210
    measure checks "--task attribute" "$DATA/checks-nli4ct.jsonl" 60 120
    measure checks "--task attribute" "$DATA/checks-wice.jsonl" 60 110
    measure checks "--task attribute" "$DATA/checks-summedits.jsonl" 16 21
}

evidence() {
    measure spans "--task attribute --set verify.use=none" "$DATA/aligned.jsonl" 27 54
    measure spans "--task attribute --set verify.use=none" "$DATA/aligned-web.jsonl" 0 44
}

summaries() {
    measure "briefs conflicts" "--words 70" "$here/cases/briefs-held-out.jsonl" 0 40
    measure "briefs conflicts" "--words 120" "$here/cases/briefs.jsonl" 4 8
    measure keypoints "--words 200" "$DATA/keypoints-trials.jsonl" 6 13
    measure keypoints "--words 200" "$DATA/keypoints-judgments.jsonl" 11 23
    measure "summary sources clusters" "--words 220" "$DATA/aligned.jsonl" 27 54
}

conflicts() {
    measure conflicts "--words 220" "$here/cases/dossiers-held-out.jsonl" 0 10
    measure conflicts "--words 220" "$here/cases/conflicts-dossiers.jsonl" 4 8
    python "$here/plant.py" <(grep '"id": "test' "$DATA/multinews-train.jsonl") >"$out/../planted.jsonl"
    measure conflicts "--words 220" "$out/../planted.jsonl" 0 24
    measure conflicts "--words 220" "$DATA/conflicts-qacc.jsonl" "$here/ids/conflicts-qacc-held-out.txt"
}

questions() {
    measure answers "--task ask --words 60" "$DATA/questions.jsonl" "$here/ids/questions-held-out.txt"
}

"$section"
