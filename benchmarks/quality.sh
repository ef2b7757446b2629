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
    local name=$1 topics=$2 measures=$3 kind
    shift 3
    cams batch "$topics" --out "$out/$name.jsonl" --words 220 "$@" ${flags[@]+"${flags[@]}"}
    for kind in $measures; do
        echo "$name $kind $(python "$SCORE" "$kind" "$topics" "$out/$name.jsonl")"
    done
}

measure aligned "$DATA/aligned.jsonl" "summary clusters invariant"
measure llm-claims "$DATA/llm-claims.jsonl" merges --set extract.use=given
for name in dossiers planted ramdocs; do
    measure "$name" "$DATA/conflicts-$name.jsonl" conflicts
done
measure held-out-conflicts "$cases/conflicts-heldout.jsonl" conflicts
measure drafts "$DATA/drafts.jsonl" verdicts --task attribute
measure held-out-drafts "$cases/drafts-held-out.jsonl" verdicts --task attribute
measure unverified "$DATA/aligned.jsonl" spans --task attribute --set verify.use=none
measure attributed "$DATA/aligned.jsonl" spans --task attribute
