"""BERTScore and AlignScore, which each run an encoder of their own."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cams_core import BackendUnavailableError
from cams_core.text import word_count
from cams_eval.checkpoints import alignscore_model, load, revision
from cams_eval.contracts import Column, NotRun, Scores
from cams_eval.judge import Judge
from cams_eval.metrics import AlignScoreOptions, BertScoreOptions
from cams_eval.metrics.gold import label
from cams_eval.text import split_sentences
from cams_eval.trial import Trial

_MAX_TOKENS = 512
_CHUNK_WORDS = 350


def _named(model: str) -> str:
    try:
        return f"{model} ({revision(model)[:8]})"
    except BackendUnavailableError as error:
        raise NotRun(str(error)) from error


def greedy_match(candidate: Any, reference: Any) -> tuple[float, float]:
    """Precision and recall of unit rows. The special tokens at each end have no weight."""
    cosines = candidate @ reference.T
    return float(cosines.amax(1)[1:-1].mean()), float(cosines.amax(0)[1:-1].mean())


class BertScore:
    title = "BERTScore"
    needs = "topics with a `reference`"
    columns = (Column("p", "P"), Column("r", "R"), Column("f1", "F1", tested=True))

    def __init__(self, options: BertScoreOptions) -> None:
        self.options = options

    def method(self, judge: Judge) -> str:
        published = self.options == BertScoreOptions()
        return (
            f"Layer {self.options.layer} of {_named(self.options.model)}"
            f"{'' if published else ', a substitute for layer 17 of roberta-large'}. "
            "No IDF weights and no rescaling."
        )

    def _vectors(self, text: str) -> Any:
        import torch

        tokenizer, model = load("AutoModel", self.options.model)
        # The leading space gives the first word the same byte-pair token as it has elsewhere.
        encoded = tokenizer(
            f" {text.strip()}", truncation=True, max_length=_MAX_TOKENS, return_tensors="pt"
        )
        with torch.inference_mode():
            layers = model(**encoded.to(model.device), output_hidden_states=True).hidden_states
        if self.options.layer >= len(layers):
            raise BackendUnavailableError(
                f"'{self.options.model}' has {len(layers) - 1} layers. Set BERTScore's `layer`."
            )
        return torch.nn.functional.normalize(layers[self.options.layer][0], dim=-1)

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        reference = label(trial.topic, "reference", str)
        if not reference or trial.summary is None:
            return {}
        if not trial.summary.text:
            return {column.key: (0, 1) for column in self.columns}
        p, r = greedy_match(self._vectors(trial.summary.text), self._vectors(reference))
        return {"p": (p, 1), "r": (r, 1), "f1": (2 * p * r / (p + r), 1)}


def chunks(context: str) -> list[str]:
    """Groups of equally many sentences, of about 350 words."""
    sentences = split_sentences(context)
    size = max(len(sentences) // (word_count(context) // _CHUNK_WORDS + 1), 1)
    return [" ".join(sentences[start : start + size]) for start in range(0, len(sentences), size)]


class AlignScore:
    title = "AlignScore"
    needs = "a system that writes summaries"
    columns = (Column("score", "AlignScore", 1, 3, tested=True),)

    def __init__(self, options: AlignScoreOptions) -> None:
        self.options = options

    def method(self, judge: Judge) -> str:
        if not self.options.checkpoint:
            raise NotRun("It needs `checkpoint`, the path of your copy of AlignScore's weights.")
        path = Path(self.options.checkpoint)
        if not path.is_file():
            raise NotRun(f"There is no checkpoint at {path}.")
        return (
            f"{path.name} ({path.stat().st_size:,} bytes) on {_named(self.options.model)}, in mode "
            "nli_sp: the mean over sentences of the best-aligned chunk of the sources."
        )

    def _aligned(self, contexts: Sequence[str], sentence: str) -> float:
        import torch

        tokenizer, encoder, head = alignscore_model(self.options.model, self.options.checkpoint)
        best = 0.0
        for context in contexts:
            encoded = tokenizer(
                context, sentence, truncation=True, max_length=_MAX_TOKENS, return_tensors="pt"
            )
            with torch.inference_mode():
                logits = head(encoder(**encoded.to(encoder.device)).pooler_output)
            best = max(best, float(logits.softmax(-1)[0, 0]))
        return best

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if trial.summary is None or not (sentences := trial.summary.sentences):
            return {}
        contexts = chunks("\n\n".join(document.text for document in trial.topic.documents))
        total = sum(self._aligned(contexts, sentence.text) for sentence in sentences)
        return {"score": (total / len(sentences), 1)}
