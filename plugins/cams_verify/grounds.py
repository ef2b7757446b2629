"""Decides how much of a claim its quote bears out, and so what the claim may stand for.

A quote often needs its context to say who or what is meant. Context may supply that, but every
clause of the claim must be anchored in the quote itself.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cached_property

from attrs import frozen

from cams_core import Claim, Document, Run, Span
from cams_core.text import sentence_spans, words
from cams_core.text.parts import Part, split_parts
from cams_core.text.terms import share, terms
from cams_core.text.values import missing_values
from cams_verify.options import VerifyOptions

_CONTEXT_CHARACTERS = 400
_LEAST_ANCHORED = 0.3
_LEAST_FAMILIAR = 0.75
_QUALIFIES = re.compile(
    r"\b(?:no|not|never|nor|neither|without|if|unless|whether|den(?:y|ie[sd])|false\w*|untrue"
    r"|wrong\w*|doubt\w*|disput\w+|reject\w+|myth|hoax|may|might|could|would)\b|n['’]t\b|\?",
    re.IGNORECASE,
)


def wording(text: str) -> str:
    """A form in which `in` finds whole words, whatever their case and punctuation."""
    return f" {' '.join(words(text))} "


def repeats(text: str, source: str) -> bool:
    """Whether `text` is the words of `source`, less nothing that could qualify them."""
    part, whole = wording(text), wording(source)
    if part == whole:
        return True
    same_qualifiers = len(_QUALIFIES.findall(text)) == len(_QUALIFIES.findall(source))
    return bool(part.strip()) and whole.startswith(part) and same_qualifiers


@frozen
class Ground:
    """A cited claim as evidence."""

    claim: Claim
    premise: str
    """What it may be taken to say."""
    sentence: str
    """The source sentence around its quote."""


class _Source:
    def __init__(self, document: Document) -> None:
        self.text = document.text
        ranges = sentence_spans(self.text)
        self._starts, self._ends = [a for a, _ in ranges], [b for _, b in ranges]

    @cached_property
    def terms(self) -> frozenset[str]:
        return terms(self.text)

    def around(self, span: Span, before: int = 0) -> str:
        """The sentences of a span, after the whole ones in the `before` characters ahead."""
        first = bisect_right(self._ends, span.char_start)
        last = bisect_left(self._starts, span.char_end) - 1
        if first > last:
            return " ".join(span.quote.split())
        start = self._starts[bisect_left(self._starts, self._starts[first] - before)]
        reach = slice(min(start, span.char_start), max(self._ends[last], span.char_end))
        return " ".join(self.text[reach].split())


def _as_sentence(text: str) -> str:
    text = " ".join(text.split()).rstrip(",;:")
    return text if text.rstrip("\"'”’").endswith((".", "!", "?")) else f"{text}."


def _is_anchored(part: Part, quote: str, context: str) -> bool:
    own = terms(part.text)
    names = terms(" ".join(word for word in part.text.split() if not word.islower()))
    if part.role == "apposition":
        return share(own, terms(context)) >= _LEAST_ANCHORED
    quoted = terms(quote)
    return max(share(own, quoted), share(own - names, quoted), share(quoted, own) / 2) >= (
        _LEAST_ANCHORED
    )


class Grounds:
    """The grounds of one run's claims, each worked out once."""

    def __init__(self, options: VerifyOptions, run: Run) -> None:
        self._options, self._run = options, run
        self._sources: dict[str, _Source] = {}
        self._known: dict[Claim, Ground] = {}

    def __getitem__(self, claim: Claim) -> Ground:
        return self._known[claim]

    def _source(self, claim: Claim) -> _Source:
        doc_id = claim.span.doc_id
        if doc_id not in self._sources:
            self._sources[doc_id] = _Source(self._run.documents[doc_id])
        return self._sources[doc_id]

    def _keep(self, claim: Claim, premise: str) -> None:
        sentence = self._source(claim).around(claim.span)
        self._known[claim] = Ground(claim, _as_sentence(premise), sentence)

    def _anchored_text(self, claim: Claim) -> str:
        """The claim without the parts that its quote does not touch."""
        parts, source = split_parts(claim.text), self._source(claim)
        kept = [part for part in parts if _is_anchored(part, claim.span.quote, source.text)]
        return claim.text if kept == parts else " ".join(part.statement for part in kept)

    def _is_familiar(self, text: str, claim: Claim) -> bool:
        source = self._source(claim)
        return share(terms(text), source.terms) >= _LEAST_FAMILIAR and not missing_values(
            text, source.text, ("name",)
        )

    def _is_verbatim(self, text: str, claim: Claim) -> bool:
        sentence = self._source(claim).around(claim.span)
        same_qualifiers = len(_QUALIFIES.findall(text)) == len(_QUALIFIES.findall(sentence))
        return wording(text) in wording(sentence) and same_qualifiers

    def prepare(self, claims: Iterable[Claim]) -> None:
        """Works out the new claims, with one model call for them all."""
        doubtful: dict[Claim, tuple[str, str]] = {}
        for claim in dict.fromkeys(claims):
            if claim in self._known:
                continue
            text = self._anchored_text(claim) if self._options.premise == "claims" else ""
            if text and not self._is_verbatim(text, claim):
                doubtful[claim] = (
                    self._source(claim).around(claim.span, _CONTEXT_CHARACTERS),
                    text,
                )
            else:
                self._keep(claim, text or claim.span.quote)
        judgments = self._run.entail(list(doubtful.values()), "nli_verify")
        for (claim, (_, text)), judgment in zip(doubtful.items(), judgments, strict=True):
            # A name restored from far away leaves the model neutral, so neutral is not enough to
            # reject a claim that is made of its document's words.
            believed = judgment.entailment >= self._options.threshold or (
                judgment.contradiction < 0.5 and self._is_familiar(text, claim)
            )
            self._keep(claim, text if believed else claim.span.quote)
