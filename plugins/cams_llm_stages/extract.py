"""Claim extraction by the LLM. It gives quotes, never offsets: the core finds the spans."""

import json
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal

from attrs import evolve, field, frozen, validators

from cams_core import Document, Extraction, Passage, Run, Span
from cams_core.language import read_passages
from cams_core.llm import (
    Forecast,
    Reply,
    Request,
    ask_splitting,
    has_records,
    inert,
    one_line,
    parse_records,
    read_prompt,
    records_schema,
    rough_tokens,
)
from cams_core.text import words
from cams_llm_stages.chunks import Chunk, Chunker
from cams_llm_stages.listing import described, outline

_NEEDED = {"claim": str, "quote": str}
_FIELDS = {"passages": {"passage": str, **_NEEDED}, "text": {**_NEEDED, "doc_id": str}}
_PROMPTS = {"passages": "extract-passages.txt", "text": "extract.txt"}
_OUTPUT_PER_SOURCE_TOKEN = 2.0
_COPY_SIMILARITY = 90


@frozen(kw_only=True)
class ExtractOptions:
    reads: Literal["passages", "text"] = "passages"
    """Numbered passages with their structure, source and date, or the bare text."""
    chunk_tokens: int = field(default=2560, validator=validators.ge(16))
    """The most words and punctuation marks in a chunk, with its overlap."""
    overlap_tokens: int = field(default=64, validator=validators.ge(0))
    """How much of a chunk's end the next one repeats."""
    examples: int = field(default=3, validator=[validators.ge(0), validators.le(3)])
    """How many worked examples the prompt has."""
    max_tokens: int | None = field(default=None, validator=validators.optional(validators.ge(1)))
    """The output limit of one call. Default: three times the chunk's tokens, at least 4,096."""

    def __attrs_post_init__(self) -> None:
        if 2 * self.overlap_tokens > self.chunk_tokens:
            raise ValueError("overlap_tokens can be at most half of chunk_tokens.")


Labels = Mapping[Passage, str]


def _labelled(passages: Sequence[Passage]) -> Labels:
    return {passage: f"p{number}" for number, passage in enumerate(passages, 1)}


def _labels(chunk: Chunk, run: Run) -> Labels:
    own = run.passages.as_given(chunk.source.document)
    return _labelled([passage for passage in own if chunk.start <= passage.start < chunk.end])


def _prompt(document: Document, read: str | Labels, before: str, names: str) -> str:
    about: dict[str, str | None] = {"source": described(document)}
    if isinstance(read, str):
        about, body = {"doc_id": document.id, "title": document.title}, inert(read)
    else:
        body = "\n".join(outline(read, read))
    about["names_earlier"] = names
    lines = [f"{key}: {one_line(value)[:500]}" for key, value in about.items() if value]
    if before:
        lines.append(f"<before>\n{inert(before)}\n</before>")
    return "\n".join([*lines, f"<passage>\n{body}\n</passage>"])


def _example(shown: Mapping[str, Any], reads: str) -> tuple[str, str]:
    document = Document(shown["doc_id"], shown["passage"], title=shown.get("title"))
    read: str | Labels = document.text
    records = [claim | {"doc_id": document.id} for claim in shown["claims"]]
    if reads == "passages":
        read = labels = _labelled(read_passages([document]))
        records = [
            {"passage": next(labels[p] for p in labels if claim["quote"] in p.text), **claim}
            for claim in shown["claims"]
        ]
    prompt = _prompt(document, read, shown.get("before", ""), shown.get("names_earlier", ""))
    return prompt, json.dumps({"claims": records}, ensure_ascii=False)


def _place(chunk: Chunk) -> str:
    document = chunk.source.document
    first, last = map(document.position, (chunk.start, chunk.start + len(chunk.text) - 1))
    return first if first == last else f"{first} to {last}"


class LLMExtractor:
    def __init__(self, options: ExtractOptions) -> None:
        self._options = options

    @cached_property
    def _examples(self) -> list[dict[str, Any]]:
        examples = tomllib.loads(read_prompt("cams_llm_stages", "extract-examples.toml"))
        return list(examples["example"][: self._options.examples])

    @cached_property
    def _template(self) -> Request:
        reads = self._options.reads
        return Request(
            read_prompt("cams_llm_stages", _PROMPTS[reads]),
            "",
            schema=records_schema("claims", _FIELDS[reads]),
            examples=tuple(_example(shown, reads) for shown in self._examples),
        )

    def _read(self, chunk: Chunk, run: Run) -> str | Labels:
        if self._options.reads == "passages":
            return _labels(chunk, run)
        return chunk.text if any(map(str.isalnum, chunk.text)) else ""

    def _chunks(self, documents: Sequence[Document], run: Run) -> list[Chunk]:
        size, overlap = self._options.chunk_tokens, self._options.overlap_tokens
        chunks = (chunk for d in documents for chunk in Chunker(d, size, overlap).chunks())
        return [chunk for chunk in chunks if self._read(chunk, run)]

    def _request(self, chunk: Chunk, run: Run) -> Request:
        names = ", ".join(chunk.earlier_names())
        prompt = _prompt(chunk.source.document, self._read(chunk, run), chunk.overlap, names)
        limit = self._options.max_tokens or max(4096, 3 * rough_tokens(chunk.text))
        return evolve(self._template, prompt=prompt, max_tokens=limit)

    def forecast(self, run: Run) -> Forecast:
        calls = [
            (self._request(chunk, run), round(_OUTPUT_PER_SOURCE_TOKEN * rough_tokens(chunk.text)))
            for chunk in self._chunks(run.topic.documents, run)
        ]
        return Forecast.of_known(calls, run)

    def extract(self, documents: Sequence[Document], run: Run) -> list[Extraction]:
        answered = ask_splitting(
            self._chunks(documents, run),
            lambda chunk: self._request(chunk, run),
            lambda chunk: [half for half in chunk.halves() if self._read(half, run)],
            run,
            lambda chunk, text: self._is_usable(chunk, text, run),
        )
        _report_unread(answered, run)
        by_document: dict[str, list[Extraction]] = defaultdict(list)
        for chunk, reply in answered:
            if reply.answered:
                earlier = by_document[chunk.source.document.id]
                found = self._extractions(chunk, reply, run)
                earlier += [new for new in found if not _was_read(new, chunk, earlier, run)]
        if malformed := run.counts["records_malformed"]:
            run.warn(f"Malformed records skipped in the LLM's replies: {malformed}.")
        return [extraction for listed in by_document.values() for extraction in listed]

    def _records(self, chunk: Chunk, text: str, run: Run) -> Iterator[Extraction]:
        read = self._read(chunk, run)
        named = {} if isinstance(read, str) else {label: p for p, label in read.items()}
        for record in parse_records(text, _FIELDS["passages"], optional=["passage"]).items:
            claim, quote = " ".join(record["claim"].split()), record["quote"]
            within = chunk.start if quote in chunk.text else chunk.lead, chunk.end
            passage = named.get(record["passage"])
            if passage and set(words(quote)) <= set(words(passage.line)):
                within = passage.start, passage.end
                # A row is shown with its columns' names, and its cells mean nothing alone.
                quote = passage.text if passage.kind == "row" else quote
            # The call saw one document, so its id is known better than the model can repeat it.
            yield Extraction(claim, quote, chunk.source.document.id, within)

    def _is_usable(self, chunk: Chunk, text: str, run: Run) -> bool:
        """A reply whose every record would be dropped leaves the chunk unread."""
        records = list(self._records(chunk, text, run))
        own = (record for record in records if not self._is_copied(record.claim, chunk))
        found = (record.quote in chunk.text or _span(record, run) for record in own)
        return any(found) if records else has_records(text, _NEEDED)

    def _extractions(self, chunk: Chunk, reply: Reply, run: Run) -> Iterator[Extraction]:
        doc_id = chunk.source.document.id
        unfinished = reply.finish == "cut_off"  # its last record is reported as such
        for _ in range(parse_records(reply.text, _NEEDED).malformed - unfinished):
            run.counts["records_malformed"] += 1
            run.drop("the LLM's record is malformed", doc_id=doc_id)
        for new in self._records(chunk, reply.text, run):
            if self._is_copied(new.claim, chunk):
                run.drop("the claim is copied from the prompt's examples", new.claim, doc_id=doc_id)
            else:
                yield new

    def _is_copied(self, claim: str, chunk: Chunk) -> bool:
        from rapidfuzz.fuzz import ratio

        return any(
            ratio(claim.lower(), shown["claim"].lower()) >= _COPY_SIMILARITY
            and " ".join(words(shown["quote"])) not in " ".join(words(chunk.text))
            for example in self._examples
            for shown in example["claims"]
        )


def _span(item: Extraction, run: Run) -> Span | None:
    if item.doc_id not in run.documents:
        return None
    return run.locator(item.doc_id).locate(item.quote, within=item.within, rho=run.settings.rho)


def _was_read(new: Extraction, chunk: Chunk, earlier: Sequence[Extraction], run: Run) -> bool:
    """Whether a claim quotes only the overlap, where the chunk before already gave a claim."""
    if new.quote in chunk.text or not (own := _span(new, run)) or own.char_end > chunk.start:
        return False
    spans = (_span(old, run) for old in earlier if old.within and old.within[1] > own.char_start)
    return any(span and span.overlaps(own) for span in spans)


def _report_unread(answered: Sequence[tuple[Chunk, Reply]], run: Run) -> None:
    unread: dict[str, dict[str, str]] = defaultdict(dict)
    for chunk, reply in answered:
        if reply.problem:
            unread[chunk.source.document.id][_place(chunk)] = reply.problem
            run.counts["chunks_unread"] += 1
            run.drop(reply.problem, _place(chunk), doc_id=chunk.source.document.id)
    for doc_id, problems in unread.items():
        where = ", ".join(list(problems)[:3]) + " and more" * (len(problems) > 3)
        run.mark_incomplete(f"'{doc_id}' was not fully read ({where}): {min(problems.values())}.")
