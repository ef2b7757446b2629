"""Calls model backends for a run: each input once, through the cache, with its output checked."""

from __future__ import annotations

import re
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from cams_core.data.errors import BackendError
from cams_core.data.handoffs import Judgment
from cams_core.protocols import Pair, TokenEmbedder
from cams_core.runtime.pace import note_pace
from cams_core.runtime.progress import BY_SHARE, progress_bar
from cams_core.storage.cache import digest
from cams_core.text.tokens import token_ranges

if TYPE_CHECKING:
    from cams_core.config.assembly import Assembly
    from cams_core.protocols import Floats

_SURROGATE = re.compile("[\ud800-\udfff]")

Ask = Callable[[Any, list[Any]], Any]


def _size(item: str | Pair) -> int:
    return len("".join(item))


def _readable(item: Any) -> Any:
    """Tokenizers refuse lone surrogates."""
    return _SURROGATE.sub("\ufffd", item) if isinstance(item, str) else tuple(map(_readable, item))


class Scoring:
    """The half of `Run` that asks models."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        self.counts: Counter[str] = Counter()
        self.timing: dict[str, float] = {}
        self.backbones: dict[str, str] = {}
        """The model of each section that was asked."""
        self._known: dict[tuple[str, int], dict[Any, Floats]] = {}

    def _computed(
        self, section: str, items: list[Any], ask: Ask, dtype: str
    ) -> Iterator[dict[Any, bytes]]:
        """The backend's answers, a few at a time, so that an interrupted run keeps its work."""
        import numpy as np

        backend, total = self.assembly.component(section), sum(map(_size, items))
        label, count = ("embedding", 256) if section == "embedder" else ("judging", 32)
        with progress_bar(label, total, self.assembly.progress, bar_format=BY_SHARE) as bar:
            for start in range(0, len(items), count):
                chunk, began = items[start : start + count], time.perf_counter()
                rows = [np.asarray(row, dtype) for row in ask(backend, list(map(_readable, chunk)))]
                size, seconds = sum(map(_size, chunk)), time.perf_counter() - began
                if len(rows) != len(chunk) or not all(np.isfinite(row).all() for row in rows):
                    raise BackendError(
                        f"The {section} backend did not give one finite answer for each input. "
                        "Run `cams check` on it."
                    )
                self.add_time("models", seconds)
                note_pace(self.assembly, section, size, seconds)
                bar.update(size)
                yield {item: row.tobytes() for item, row in zip(chunk, rows, strict=True)}

    def _rows(self, section: str, what: str, items: Sequence[Any], ask: Ask) -> list[Floats]:
        import numpy as np

        if not items:
            return []
        backend, cache = self.assembly.component(section), self.assembly.cache
        self.backbones[section] = self.assembly.model_of(section)
        known = self._known.setdefault((what, id(backend)), {})
        if new := [item for item in dict.fromkeys(items) if item not in known]:
            identity = self.assembly.identity(section)
            # Token vectors are many, so they are kept at half precision, cached or not.
            dtype = "<f2" if what == "token_embeddings" else "<f4"
            keys = {item: digest(identity, what, item) for item in new}
            found = cache.get_many(list(keys.values()))
            missing = sorted((item for item in new if keys[item] not in found), key=_size)
            self.counts.update({what: len(new), f"{what}_computed": len(missing)})
            for answers in self._computed(section, missing, ask, dtype) if missing else ():
                cache.set_many(fresh := {keys[item]: row for item, row in answers.items()})
                found.update(fresh)
            known.update({item: np.frombuffer(found[keys[item]], dtype) for item in new})
        return [known[item] for item in items]

    def add_time(self, name: str, seconds: float) -> None:
        self.timing[name] = self.timing.get(name, 0.0) + seconds

    def embed(self, texts: Sequence[str]) -> Floats:
        """One unit-length row for each text."""
        import numpy as np

        rows = self._rows("embedder", "embeddings", texts, lambda model, new: model.embed(new))
        return np.stack(rows) if rows else np.zeros((0, 1), dtype=np.float32)

    def embed_tokens(self, texts: Sequence[str]) -> list[Floats]:
        """For each text, one unit-length row for each of its `token_ranges`."""
        import numpy as np

        tokens = [[text[start:end] for start, end in token_ranges(text)] for text in texts]
        if not isinstance(self.assembly.component("embedder"), TokenEmbedder):
            self.embed([token for listed in tokens for token in listed])
            return [self.embed(listed) for listed in tokens]
        rows = self._rows("embedder", "token_embeddings", texts, lambda m, new: m.embed_tokens(new))
        return [
            row.astype(np.float32).reshape(len(listed), -1) if listed else self.embed([])
            for row, listed in zip(rows, tokens, strict=True)
        ]

    def entail(self, pairs: Sequence[Pair], role: str = "nli") -> list[Judgment]:
        """A judgment of each (premise, hypothesis) by `nli`, `nli_select` or `nli_verify`."""

        def ask(model: Any, new: list[Pair]) -> list[tuple[float, float, float]]:
            return [(j.entailment, j.neutral, j.contradiction) for j in model.judge(new)]

        return [Judgment(*row.tolist()) for row in self._rows(role, "nli_pairs", pairs, ask)]

    def similarity(self, pairs: Sequence[Pair]) -> list[float]:
        """How alike in meaning the texts of each pair are, from 0 to 1."""
        rows = self._rows("similarity", "similarity_pairs", pairs, lambda m, new: m.score(new))
        return [float(row[0]) for row in rows]
