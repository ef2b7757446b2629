"""Runs CAMS beside its peers and prints the table of docs/research/performance.md.

Usage: python benchmarks/speed TOPICS.jsonl [--only NAME]... [--precision float32]
The topics should be real articles, 100,000 words or more. The peers: pip install ".[benchmark]"
"""

import argparse
import os
import tempfile

import commands
import in_process
import quotes
from workloads import PRECISION

from cams_core import read_topics

# Commands go first: a child's peak memory starts at its parent's.
MEASURES = {
    "startup": commands.startup,
    "memory": commands.memory,
    "large": commands.large,
    "quotes": quotes.against_langextract,
    "topic": in_process.topic_costs,
    "bart": in_process.against_bart,
    "rerun": in_process.rerun,
    "question": in_process.further_question,
    "growth": in_process.growth,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics")
    parser.add_argument("--only", action="append", choices=MEASURES)
    parser.add_argument("--precision", default="auto")
    arguments = parser.parse_args()
    os.environ[PRECISION] = arguments.precision
    topics = list(read_topics(arguments.topics))
    with tempfile.TemporaryDirectory() as cache:
        os.environ["CAMS_CACHE_DIR"] = cache
        print("| Work | Measured |\n|---|---|")
        for name in arguments.only or MEASURES:
            for work, measured in MEASURES[name](topics):
                print(f"| {work} | {measured} |", flush=True)


if __name__ == "__main__":
    main()
