"""Plants one conflict in each topic: a figure on which two sources agree is changed in one.

python benchmarks/plant.py TOPICS.jsonl > PLANTED.jsonl

Two sentences agree if they have the figure and half of their longer words in common. A topic
with no such pair is left out.
"""

import json
import random
import re
import sys
from collections import defaultdict
from itertools import combinations
from pathlib import Path

from cams_core.text import sentence_spans, words

_FIGURE = r"(?<![\w.,:/])\d{2,3}(?![\w:/]|[.,]\d)"


def planted(topic):
    texts = {document["id"]: document["text"] for document in topic["documents"]}
    holders = defaultdict(list)
    for key, text in texts.items():
        for start, end in sentence_spans(text):
            for figure in re.findall(_FIGURE, text[start:end]):
                holders[figure].append((key, {w for w in words(text[start:end]) if len(w) > 3}))
    agreed = [
        (figure, [one, other])
        for figure, own in holders.items()
        for (one, ours), (other, theirs) in combinations(own, 2)
        if one != other and 2 * len(ours & theirs) >= min(len(ours), len(theirs)) >= 6
    ]
    if not agreed:
        return None
    old, (*others, changed) = random.Random(topic["id"]).choice(agreed)
    new = str(round(int(old) * 1.25) + 1)
    texts[changed] = re.sub(_FIGURE, lambda m: new if m[0] == old else m[0], texts[changed])
    others += [key for key in texts if key not in (*others, changed) and old in texts[key]]
    return {
        "id": f"planted-{topic['id']}",
        "documents": [{"id": key, "text": text} for key, text in texts.items()],
        "conflicts": [[{"doc_ids": others, "value": old}, {"doc_ids": [changed], "value": new}]],
    }


if __name__ == "__main__":
    for line in filter(None, Path(sys.argv[1]).read_bytes().split(b"\n")):
        if topic := planted(json.loads(line)):
            print(json.dumps(topic))
