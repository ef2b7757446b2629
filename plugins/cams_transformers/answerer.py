"""Answers from an extractive model that can also say that a passage holds none."""

from collections.abc import Iterator, Sequence
from math import exp

from attrs import field, frozen, validators

from cams_core import Answer, Case, Passage, Run, premise
from cams_core.language import share, terms
from cams_transformers.backbone import Backbone
from cams_transformers.loading import ModelOptions

_LONGEST_ANSWER = 40
"""In tokens."""
_SPREAD = 4.0
_FROM_CONTEXT = 2.0
"""So that the passage which holds the words goes before one that only points to them."""
_JUDGED = 6
_VERDICTS = {"supported": ("Yes", 0.5), "contradicted": ("No", 0.7)}
"""Each with the share of the question's terms that a passage needs, to be about the same thing."""


@frozen(kw_only=True)
class AnswererOptions(ModelOptions):
    model: str = "deepset/tinyroberta-squad2"
    passages: int = field(default=20, validator=validators.ge(1))
    """How many of the nearest passages are read."""
    margin: float = 8.0
    """By how many logits an answer from one source alone must beat the model's "no answer"."""


def _yes_or_no(statement: str, passages: Sequence[Passage], run: Run) -> Iterator[Answer]:
    """No stretch of a passage says "yes", so the judge is asked."""
    rulings = run.judge([Case(statement, (passage,)) for passage in passages[:_JUDGED]])
    for passage, ruling in zip(passages, rulings, strict=False):
        word, least = _VERDICTS.get(ruling.verdict, ("", 0.0))
        if word and share(terms(statement), terms(premise([passage]))) >= least:
            yield Answer(passage, word, 1.0, disputed=True)


class ExtractiveAnswerer(Backbone):
    options: AnswererOptions

    @property
    def auto_class(self) -> str:
        return "AutoModelForQuestionAnswering"

    def _best(self, question: str, texts: Sequence[str]) -> list[tuple[str, float]]:
        """The likeliest words of each text, and by how much they beat "no answer"."""
        import torch

        readable = [text.encode("utf-8", "replace").decode() for text in (question, *texts)]
        encoded, found = self.encode([(readable[0], text) for text in readable[1:]]), []
        for text, pair, logits in zip(texts, encoded, self.outputs(encoded), strict=True):
            starts, ends = logits.T
            own = [n for n, side in enumerate(pair.sequence_ids) if side == 1]
            sums = starts[own, None] + ends[None, own] - starts[0] - ends[0]
            possible = torch.ones_like(sums).triu().tril(_LONGEST_ANSWER)
            sums = sums.masked_fill(possible == 0, -torch.inf)
            first, last = divmod(int(sums.argmax()), len(own))
            words = text[pair.offsets[own[first]][0] : pair.offsets[own[last]][1]]
            found.append((words.strip(" ,;:"), float(sums.max())))
        return found

    def answer(self, question: str, passages: Sequence[Passage], run: Run) -> Iterator[Answer]:
        from cams_core.language import could_answer, proposition, unclipped

        # "Will Smith's age?" has the form too, so what the judge leaves open is still read.
        statement = proposition(question)
        if statement and (judged := list(_yes_or_no(statement, passages, run))):
            yield from judged
            return
        read = passages[: self.options.passages]
        found = self._best(question, [premise([passage]) for passage in read])
        for passage, (words, margin) in zip(read, found, strict=True):
            if margin > 0 and could_answer(question, words, passage):
                margin -= self.options.margin + _FROM_CONTEXT * (words not in passage.line)
                yield Answer(passage, unclipped(words, passage), 1 / (1 + exp(-margin / _SPREAD)))
