"""Entailment from a three-way classifier, a two-class one, or a TRUE-style seq2seq model."""

from collections.abc import Sequence
from functools import cached_property
from operator import attrgetter
from typing import Any, Literal

from attrs import frozen

from cams_core import ConfigError, Judgment
from cams_transformers.backbone import Backbone
from cams_transformers.loading import ModelOptions

Label = Literal["entailment", "neutral", "contradiction"]

_SPARE_TOKENS = 6
"""For the model's own marks, and for a stretch that is cut into other tokens when read again."""
_MEANING_OF_PREFIX: dict[tuple[str, ...], Label] = {
    ("entail", "support", "consistent"): "entailment",
    ("contradict", "refute"): "contradiction",
    ("neutral", "not", "non", "unsupport", "inconsistent", "hallucinat"): "neutral",
}


@frozen(kw_only=True)
class NLIOptions(ModelOptions):
    model: str = "MoritzLaurer/DeBERTa-v3-base-mnli-fever-anli"
    labels: tuple[Label, ...] = ()
    """What each output means, for a classifier whose own labels don't say."""
    template: str = "premise: {premise} hypothesis: {hypothesis}"
    """The input of a seq2seq model."""
    answers: tuple[str, str] = ("1", "0")
    """What a seq2seq model says for entailed and for not entailed."""


def _meaning(name: str) -> Label | None:
    found = (label for key, label in _MEANING_OF_PREFIX.items() if name.lower().startswith(key))
    return next(found, None)


class TransformersNLI(Backbone):
    options: NLIOptions

    @property
    def _generates(self) -> bool:
        architectures = self.settings.get("architectures") or ()
        return any(name.endswith("ConditionalGeneration") for name in architectures)

    @property
    def auto_class(self) -> str:
        return "AutoModelForSeq2SeqLM" if self._generates else super().auto_class

    @cached_property
    def _labels(self) -> list[Label | None]:
        if self._generates:
            return ["entailment", "neutral"]
        named = self.settings.get("id2label") or {"0": "LABEL_0", "1": "LABEL_1"}
        names = [named[key] for key in sorted(named, key=int)]
        labels: list[Label | None] = list(self.options.labels or map(_meaning, names))
        if len(labels) != len(names) or None in labels or "entailment" not in labels:
            raise ConfigError(
                f"Cannot tell what the outputs of '{self.model}' mean ({', '.join(names)}). If it "
                "is an NLI model, list them in order, as in --set nli.labels=neutral,entailment."
            )
        return labels

    @property
    def three_way(self) -> bool:
        return "contradiction" in self._labels

    def _answer_logits(self, pairs: Sequence[tuple[str, str]]) -> list[Any]:
        answers = [self.pieces(answer).ids[0] for answer in self.options.answers]
        prompts = [self.options.template.format(premise=p, hypothesis=h) for p, h in pairs]
        return [logits[answers] for logits in self.outputs(self.encode(prompts))]

    def _windows(self, text: str, room: int, step: int) -> tuple[list[str], int]:
        """The text in stretches of at most `room` tokens, and the tokens of the longest."""
        offsets = self.pieces(text).offsets
        if len(offsets) <= room:
            return [text], len(offsets)
        stretches = (offsets[at : at + room] for at in range(0, len(offsets) - room + step, step))
        return [text[own[0][0] : own[-1][1]].strip() for own in stretches], room

    def judge(self, pairs: Sequence[tuple[str, str]]) -> list[Judgment]:
        """Past the model's window, each stretch of a hypothesis needs a stretch of the premise."""
        if not pairs:
            return []
        frame = self._windows(self.options.template, self.window, 1)[1] if self._generates else 0
        room = max(self.window - frame - _SPARE_TOKENS, 8)
        plans = []
        for premise, hypothesis in pairs:
            claims, used = self._windows(hypothesis, room // 2, room // 2)
            grounds, _ = self._windows(premise, room - used, (room - used) * 3 // 4)
            plans.append([[(ground, claim) for ground in grounds] for claim in claims])
        asked = [pair for plan in plans for row in plan for pair in row]
        judged = dict(zip(asked, self._judgments(asked), strict=True))
        support = attrgetter("entailment")
        return [
            min((max((judged[pair] for pair in row), key=support) for row in plan), key=support)
            for plan in plans
        ]

    def _judgments(self, pairs: Sequence[tuple[str, str]]) -> list[Judgment]:
        import torch

        labels = self._labels
        rows = self._answer_logits(pairs) if self._generates else self.outputs(self.encode(pairs))
        logits = torch.stack(rows)
        if len(labels) == 1:
            return [Judgment(p, 1 - p, 0.0) for p in logits[:, 0].sigmoid().tolist()]
        probabilities = logits.softmax(dim=1)
        columns = (
            probabilities[:, [label == wanted for label in labels]].sum(dim=1).tolist()
            for wanted in ("entailment", "neutral", "contradiction")
        )
        return list(map(Judgment, *columns))
