#!/usr/bin/env bash
# Prints the figures of docs/quality.md. Run it again to resume.
# Usage: DATA=FOLDER SCORE=score.py benchmarks/quality.sh OUT [FLAGS OF `cams batch`]...
set -euo pipefail
out=$1
shift
flags=("$@")
cases=$(dirname "$0")/cases
mkdir -p "$out"

measure() {
    local topics=$1 measures=$2 results
    shift 2
    results=$out/$(basename "$topics" .jsonl).${measures%% *}.jsonl
    cams batch "$topics" --out "$results" --words 220 "$@" ${flags[@]+"${flags[@]}"}
    for name in $measures; do
        echo "$(basename "$topics") $name $(python "$SCORE" "$name" "$topics" "$results")"
    done
}

measure "$DATA/aligned.jsonl" "summary clusters invariant"
measure "$DATA/llm-claims.jsonl" merges --set extract.use=given
for topics in "$DATA"/conflicts-{dossiers,planted,ramdocs}.jsonl "$cases/conflicts-heldout.jsonl"; do
    measure "$topics" conflicts
done
measure "$DATA/drafts.jsonl" verdicts --task attribute
measure "$cases/drafts-held-out.jsonl" verdicts --task attribute
measure "$DATA/aligned.jsonl" spans --task attribute
grep -m 50 '"id": *"test-' "$DATA/multinews-train.jsonl" > "$out/multinews.jsonl"
measure "$out/multinews.jsonl" summary
