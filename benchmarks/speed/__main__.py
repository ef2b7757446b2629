"""Runs CAMS beside its peers, and prints the table of the manual's page on performance."""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from rows import Benchmark

from cams_core import read_topics

USUAL = ("topic", "command", "hundred", "added", "question", "compare")
ON_REQUEST = ("thousand", "startup", "shapes", "quotes")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="+", help="topics files of real articles")
    parser.add_argument("--rows", nargs="+", choices=USUAL + ON_REQUEST, default=USUAL)
    parser.add_argument("--old", help="an earlier release to run too: a folder or a git ref")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every length")
    arguments = parser.parse_args()
    topics = [topic for file in arguments.topics for topic in read_topics(file)]
    with TemporaryDirectory() as folder:
        benchmark = Benchmark(topics, Path(folder), arguments.old, arguments.scale)
        print("| Work | Measured |\n|---|---|", flush=True)
        for name in arguments.rows:
            for work, measured in getattr(benchmark, name)():
                print(f"| {work} | {measured} |", flush=True)


if __name__ == "__main__":
    main()
