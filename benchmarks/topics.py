"""Makes the topics files of docs/research/quality.md from your copies of the public sets.

python benchmarks/topics.py SET PATH... > TOPICS.jsonl

Where only a part of a set was measured, `ids/SET.txt` lists its topics, in their order.
"""

import json
import sys
from collections.abc import Iterator
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from cams_core import Topic
from cams_core.storage import read_json_values
from cams_eval.datasets.corpora import MultiNews
from cams_eval.datasets.spark import Spark

Lines = Iterator[dict[str, Any]]


def _records(path: str | Path) -> Iterator[Any]:
    return (record for _, record in read_json_values(Path(path)))


def _checked(name: str, texts: dict[str, str], claims: list[tuple[str, bool]]) -> dict[str, Any]:
    return {
        "id": name,
        "documents": [{"id": key, "text": text} for key, text in texts.items()],
        "statements": [claim for claim, _ in claims],
        "labels": ["supported" if true else "unsupported" for _, true in claims],
    }


def _line(topic: Topic) -> dict[str, Any]:
    documents = [{"id": document.id, "text": document.text} for document in topic.documents]
    return {"id": topic.id, "documents": documents, "statements": topic.statements, **topic.extras}


def attributionbench(path: str) -> Lines:
    for row in _records(path):
        texts = {f"d{number}": text for number, text in enumerate(row["references"])}
        yield _checked(
            row["id"], texts, [(row["claim"], row["attribution_label"] == "attributable")]
        )


def wice(path: str) -> Lines:
    for row in _records(path):
        claim = row["claim"], row["label"] == "supported"
        yield _checked(row["meta"]["id"], {"source": "\n".join(row["evidence"])}, [claim])


def nli4ct(folder: str) -> Lines:
    for name, row in json.loads(Path(folder, "dev.json").read_bytes()).items():
        texts, section = {}, row["Section_id"]
        for trial in ("Primary", "Secondary"):
            if trial_id := row.get(f"{trial}_id"):
                record = json.loads(Path(folder, "CT json", f"{trial_id}.json").read_bytes())
                texts[trial.lower()] = "\n".join([f"{trial} trial, {section}:", *record[section]])
        yield _checked(name, texts, [(row["Statement"], row["Label"] == "Entailment")])


def summedits(folder: str) -> Lines:
    """The first four documents of eight domains, each with its first true and faulty summary."""
    for domain in "ectsum news podcast qmsumm sales_call sales_email samsum scitldr".split():
        rows = _records(Path(folder, f"summedits_{domain}.json"))
        for number, (text, own) in enumerate(islice(groupby(rows, lambda row: row["doc"]), 4)):
            first = {bool(row["label"]): row["summary"] for row in reversed(list(own))}
            claims = [(first[true], true) for true in (True, False) if true in first]
            yield _checked(f"{domain}-{number}", {"source": text}, claims)


def qacc(path: str) -> Lines:
    """Every other question loses the search results that hold its answer."""
    for row in _records(path):
        number, answer = row["annotation_task_id"], str(row["correctAnswer"])
        kept = [t for t in row["contexts"] if number % 2 == 0 or answer.lower() not in t.lower()]
        yield {
            "id": f"question-{number}",
            "question": row["question"],
            "answers": [] if number % 2 else [answer],
            "documents": [{"id": f"{index}.txt", "text": text} for index, text in enumerate(kept)],
        }


def judgments(folder: str) -> Lines:
    """A key point is the ruling of this court, or of the one below."""
    for path in Path(folder).glob("*.txt"):
        text, rulings = "", {"Ruling by Present Court": [], "Ruling by Lower Court": []}
        for number, line in enumerate(filter(None, path.read_text("utf-8").split("\n")), 1):
            sentence, _, role = line.rpartition("\t")
            span = {"doc_id": "judgment.txt", "pieces": [[len(text), len(text + sentence)]]}
            rulings.get(role.strip(), []).append(span)
            text += sentence + (". " if number % 6 else ".\n\n")  # the files mark no paragraphs
        yield {
            "id": f"judgment-{path.stem}",
            "documents": [{"id": "judgment.txt", "text": text.rstrip()}],
            "keypoints": list(filter(None, rulings.values())),
        }


def spark(alignments: str, documents: str, summaries: str | None = None) -> Lines:
    return map(_line, Spark(alignments, documents, summaries).topics())


def multinews(sources: str, summaries: str) -> Lines:
    return map(_line, MultiNews(sources, summaries).topics())


if __name__ == "__main__":
    converters = attributionbench, wice, nli4ct, summedits, qacc, judgments, spark, multinews
    sets = {convert.__name__: convert for convert in converters}
    if len(sys.argv) < 3 or sys.argv[1] not in sets:
        sys.exit(f"{__doc__}\nSET is one of: {', '.join(sets)}.")
    topics = {topic["id"]: topic for topic in sets[sys.argv[1]](*sys.argv[2:])}
    listed = Path(__file__).with_name("ids") / f"{sys.argv[1]}.txt"
    ids = listed.read_text("utf-8").split() if listed.exists() else list(topics)
    if missing := [name for name in ids if name not in topics]:
        sys.exit(f"Your copy lacks {len(missing)} of the measured topics, such as '{missing[0]}'.")
    sys.stdout.writelines(json.dumps(topics[name]) + "\n" for name in ids)
