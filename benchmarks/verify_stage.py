"""Measures the verify stage alone, on labelled drafts that come with the claims they cite.

    python benchmarks/verify_stage.py DRAFTS.jsonl [--claims CLAIMS.jsonl] [--set KEY=VALUE]

A topic of DRAFTS has `statements`, their `labels` (supported, miscited, altered or overflow) and
`cited`, which indexes the topic's `claims`. Each claim is a cluster of its own, so that a draft
cites exactly what the data says.
"""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from cams_core import Claim, Cluster, Draft, Evidence, Pipeline, Run, Topic, read_topics, stages

OUTCOMES = ("kept", "recited", "rewritten", "dropped")


def evidence_of(topic: Topic, run: Run) -> Evidence:
    claims = [
        Claim(f"c{index}", given.claim, span)
        for index, given in enumerate(topic.claims)
        if (span := run.locator(given.doc_id).locate(given.quote, claim=given.claim))
    ]
    clusters = [Cluster(f"g{claim.id[1:]}", claim.text, (claim.id,)) for claim in claims]
    return Evidence(topic.documents, tuple(claims), tuple(clusters))


def outcomes(topic: Topic, evidence: Evidence, run: Run) -> Iterator[tuple[str, str]]:
    """What became of each draft, and why it had failed."""
    for text, cited in zip(topic.statements, topic.extras["cited"], strict=True):
        ids = tuple(f"g{index}" for index in cited if f"g{index}" in evidence.cluster)
        kept = stages.verify(evidence, [Draft(text, ids)], run) if ids else ()
        verification = (
            kept[0].verification if kept else run.dropped[-1].verification if ids else None
        )
        if verification and verification.repairs:
            outcome = "recited" if kept and kept[0].text == text else "rewritten"
            yield outcome if kept else "dropped", verification.repairs[0].reason
        else:
            yield "kept" if kept else "dropped", verification.reason if verification else ""


def rate(counts: Counter[tuple[str, str]], labels: tuple[str, ...], *wanted: str) -> str:
    total = sum(counts[label, outcome] for label in labels for outcome in OUTCOMES)
    hits = sum(counts[label, outcome] for label in labels for outcome in wanted)
    return f"{100 * hits / max(total, 1):.1f}% ({hits}/{total})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("drafts", type=Path)
    parser.add_argument("--claims", type=Path, help="topics with the claims, if DRAFTS has none")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--verbose", action="store_true", help="list every draft on stderr")
    arguments = parser.parse_args()
    pipeline = Pipeline.from_config(overrides=arguments.set)
    with_claims = {topic.id: topic for topic in read_topics(arguments.claims or arguments.drafts)}
    counts: Counter[tuple[str, str]] = Counter()
    for topic in read_topics(arguments.drafts):
        run = pipeline.start(topic)
        found = outcomes(topic, evidence_of(with_claims[topic.id], run), run)
        for text, label, (outcome, reason) in zip(
            topic.statements, topic.extras["labels"], found, strict=True
        ):
            counts[label, outcome] += 1
            if arguments.verbose:
                print(label, outcome, text, reason, sep="\t", file=sys.stderr)
    report = {
        "supported_kept": rate(counts, ("supported",), "kept", "recited"),
        "supported_kept_without_repair": rate(counts, ("supported",), "kept"),
        "miscited_recited": rate(counts, ("miscited",), "recited"),
        "faulty_through_unchanged": rate(counts, ("altered", "overflow"), "kept", "recited"),
    }
    print(json.dumps(report, indent=2))


if __name__ == "__main__":
    main()
