"""Claim-span records that can be published without the corpus, and refilled from a copy."""

from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from cams_core import CamsError, Claim, InputError, Topic, result_from_dict, text_hash, validate
from cams_core.storage import atomic_writer, dump_json, read_json_values, structure, unstructure

FORMAT_VERSION = 2
_COPIED_CHARACTERS = 20
"""About four words. A claim that shares fewer with its quote words the fact itself."""
_GAP = "…"


@frozen
class Record:
    format_version: int
    topic_id: str
    claim: str
    quote: str
    doc_id: str
    char_start: int
    char_end: int
    tok_start: int
    tok_end: int
    cluster_id: str | None
    tokenizer: str
    doc_sha256: str
    """Of the document's text as UTF-8."""
    copied: tuple[tuple[int, int, int], ...] = ()
    """For each gap in `claim`: its index there, and the range of the document that fills it."""


def _write(records: Iterable[Record], source: Path, output: Path) -> int:
    count = 0
    with atomic_writer(output) as stream:
        for record in records:
            stream.write(f"{dump_json(unstructure(record))}\n".encode())
            count += 1
        if not count:
            raise InputError(f"{source} holds no claim.")
    return count


def _without_copied(claim: Claim) -> tuple[str, tuple[tuple[int, int, int], ...]]:
    """The claim with a gap for each stretch of its quote, and what fills each gap."""
    quote, offset = claim.span.quote, claim.span.char_start
    kept, reached, copied = "", 0, []
    matcher = SequenceMatcher(None, claim.text, quote, autojunk=False)
    for start, there, size in matcher.get_matching_blocks():
        if size >= min(_COPIED_CHARACTERS, len(quote)):
            kept += claim.text[reached:start]
            copied.append((len(kept), offset + there, offset + there + size))
            kept, reached = kept + _GAP, start + size
    return kept + claim.text[reached:], tuple(copied)


def _exported(where: str, data: Any) -> Iterator[Record]:
    try:
        result = result_from_dict(data)
    except InputError as error:
        raise InputError(f"{where}: {error} To restore quotes, add --refill.") from error
    if result.quotes_only:
        raise InputError(f"{where} lacks its sources. Export a result that has them.")
    if faults := validate(result):
        raise InputError(f"{where} breaks the invariant. {faults[0]}")
    digests = {document.id: text_hash(document.text) for document in result.documents}
    home = {key: cluster.id for cluster in result.clusters for key in cluster.claim_ids}
    for claim in result.claims:
        text, copied = _without_copied(claim)
        yield Record(
            format_version=FORMAT_VERSION,
            topic_id=result.id,
            claim=text,
            **unstructure(claim.span) | {"quote": ""},
            cluster_id=home.get(claim.id),
            tokenizer=result.tokenizer,
            doc_sha256=digests[claim.span.doc_id],
            copied=copied,
        )


def export(results: Path, output: Path) -> int:
    """Writes the finished topics, then raises if there were others."""
    unfinished = []

    def records() -> Iterator[Record]:
        for where, data in read_json_values(results):
            if isinstance(data, dict) and ("error" in data or data.get("incomplete")):
                unfinished.append(data.get("id"))
            else:
                yield from _exported(where, data)

    count = _write(records(), results, output)
    if unfinished:
        raise CamsError(
            f"{output} has {count} records, but none of the topics that failed or are incomplete: "
            f"'{unfinished[0]}', {len(unfinished)} in all. Finish the batch and export again."
        )
    return count


def _record(where: str, data: Any) -> Record:
    version = data.get("format_version") if isinstance(data, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(f"{where} has format_version {version}. Upgrade CAMS.")
    try:
        return structure(data, Record)
    except ValueError as error:
        raise InputError(f"{where} is not a record of `cams export`: {error}.") from error


def refill(path: Path, topics: Iterable[Topic], output: Path) -> int:
    """Writes nothing unless every document is the one that the offsets were made on."""
    records = [_record(where, data) for where, data in read_json_values(path)]
    wanted = {record.doc_sha256: record for record in records}
    # Documents are found by content, so a copy may number its topics and files as it likes.
    texts: dict[str, str] = {}
    present: set[tuple[str, str]] = set()
    for topic in topics:
        for document in topic.documents:
            present.add((topic.id, document.id))
            if (key := text_hash(document.text)) in wanted:
                texts[key] = document.text
    if lost := [record for key, record in wanted.items() if key not in texts]:
        first = lost[0]
        state = "has other text" if (first.topic_id, first.doc_id) in present else "is missing"
        raise InputError(
            f"The corpus differs from the one that was exported, in {len(lost)} of {len(wanted)} "
            f"documents: '{first.doc_id}' of topic '{first.topic_id}' {state}. Use the same "
            "release and preprocessing."
        )

    def filled(record: Record) -> Record:
        text = texts[record.doc_sha256]
        if not 0 <= record.char_start < record.char_end <= len(text):
            raise InputError(f"{path} has a span outside '{record.doc_id}' of '{record.topic_id}'.")
        claim = record.claim
        for index, start, end in reversed(record.copied):
            claim = claim[:index] + text[start:end] + claim[index + 1 :]
        return evolve(
            record, claim=claim, quote=text[record.char_start : record.char_end], copied=()
        )

    return _write(map(filled, records), path, output)
