"""Prints a part of a topics file, so that figures come from topics that tuned nothing.

python benchmarks/split.py TOPICS.jsonl FIRST LAST > PART.jsonl
python benchmarks/split.py TOPICS.jsonl IDS.txt > PART.jsonl

The topics are shuffled with one seed, and those from FIRST up to LAST, or those named, are printed.
"""

import json
import random
import sys
from pathlib import Path

if __name__ == "__main__":
    path, *part = sys.argv[1:]
    lines = [line for line in Path(path).read_bytes().split(b"\n") if line]
    random.Random(13).shuffle(lines)
    if len(part) == 2:
        lines = lines[int(part[0]) : int(part[1])]
    else:
        named = set(Path(*part).read_text("utf-8").split())
        lines = [line for line in lines if json.loads(line)["id"] in named]
    sys.stdout.buffer.writelines(line + b"\n" for line in lines)
