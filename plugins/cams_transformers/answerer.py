"""Answers from an extractive model that can also say that a passage holds none."""

from collections.abc import Iterator, Sequence
from math import exp
from typing import Any

from attrs import field, frozen, validators

from cams_core import Answer, Case, Passage, Run, premise
from cams_core.language import share, terms
from cams_transformers.backbone import Backbone
from cams_transformers.loading import ModelOptions

_LONGEST_ANSWER = 40
"""In tokens."""
_SPREAD = 4.0
_FAINTEST = -6.0
"""Words that lose to "no answer" by less still count a little, beside other sources' votes."""
_FROM_CONTEXT = 2.0
"""So that the passage which holds the words goes before one that only points to them."""
_TOGETHER = 4
_JUDGED = 6
_VERDICTS = {"supported": ("Yes", 0.5), "contradicted": ("No", 0.7)}
"""Each with the share of the question's terms that a passage needs, to be about the same thing."""


@frozen(kw_only=True)
class AnswererOptions(ModelOptions):
    model: str = "deepset/roberta-base-squad2"
    passages: int = field(default=20, validator=validators.ge(1))
    """How many of the nearest passages are read."""
    margin: float = 7.0
    """By how many logits an answer from one source alone must beat the model's "no answer"."""


def _yes_or_no(statement: str, passages: Sequence[Passage], run: Run) -> Iterator[Answer]:
    """No stretch of a passage says "yes", so the judge is asked."""
    rulings = run.judge([Case(statement, (passage,)) for passage in passages[:_JUDGED]])
    for passage, ruling in zip(passages, rulings, strict=False):
        word, least = _VERDICTS.get(ruling.verdict, ("", 0.0))
        if word and share(terms(statement), terms(premise([passage]))) >= least:
            yield Answer(passage, word, 1.0, disputed=True)


def _paragraphs(passages: Sequence[Passage]) -> Iterator[list[Passage]]:
    """Passages of one paragraph are read together, since one may name what the next describes."""
    blocks: dict[tuple[str, int], list[Passage]] = {}
    for passage in passages:
        blocks.setdefault((passage.doc_id, passage.block), []).append(passage)
    for own in blocks.values():
        yield from (own[n : n + _TOGETHER] for n in range(0, len(own), _TOGETHER))


def _likeliest(text: str, part: str, encoded: Any, logits: Any) -> tuple[str, float]:
    """The likeliest words in a part of the text, and by how much they beat "no answer"."""
    import torch

    start, offsets, sides = text.rfind(part), encoded.offsets, encoded.sequence_ids
    own = [n for n, (at, _) in enumerate(offsets) if sides[n] and 0 <= at - start < len(part)]
    if not own:
        return "", 0.0
    starts, ends = logits.T
    sums = starts[own, None] + ends[None, own] - starts[0] - ends[0]
    possible = torch.ones_like(sums).triu().tril(_LONGEST_ANSWER)
    sums = sums.masked_fill(possible == 0, -torch.inf)
    first, last = divmod(int(sums.argmax()), len(own))
    return text[offsets[own[first]][0] : offsets[own[last]][1]].strip(" ,;:"), float(sums.max())


class ExtractiveAnswerer(Backbone):
    options: AnswererOptions

    @property
    def auto_class(self) -> str:
        return "AutoModelForQuestionAnswering"

    def answer(self, question: str, passages: Sequence[Passage], run: Run) -> Iterator[Answer]:
        from cams_core.language import could_answer, proposition, unclipped

        # "Will Smith's age?" has the form too, so what the judge leaves open is still read.
        statement = proposition(question)
        if statement and (judged := list(_yes_or_no(statement, passages, run))):
            yield from judged
            return
        paragraphs = list(_paragraphs(passages[: self.options.passages]))
        texts = [premise(paragraph) for paragraph in paragraphs]
        asked, *readable = (own.encode("utf-8", "replace").decode() for own in (question, *texts))
        encoded = self.encode([(asked, text) for text in readable])
        for own, text, *read in zip(paragraphs, texts, encoded, self.outputs(encoded), strict=True):
            # The whole text is searched too, as a heading or a speaker's name may be the answer.
            for passage, part in [*((p, p.line) for p in own), (own[0], text)]:
                words, margin = _likeliest(text, part, *read)
                if margin > _FAINTEST and could_answer(question, words, passage):
                    margin -= self.options.margin + _FROM_CONTEXT * (words not in passage.line)
                    score = 1 / (1 + exp(-margin / _SPREAD))
                    context = tuple(other for other in own if other != passage)
                    yield Answer(passage, unclipped(words, passage), score, context=context)
