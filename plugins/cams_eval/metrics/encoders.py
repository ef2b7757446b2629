"""BERTScore and AlignScore, which each run an encoder of their own."""

from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

from attrs import field, frozen, validators

from cams_core import BackendUnavailableError
from cams_core.storage import label
from cams_core.text import word_count
from cams_eval.checkpoints import load, revision
from cams_eval.contracts import PATH, Column, NotRun, Scores
from cams_eval.judge import Judge
from cams_eval.text import split_sentences
from cams_eval.trial import Trial

_MAX_TOKENS = 512
_CHUNK_WORDS = 350


def _encoded(model: str, *texts: str) -> Any:
    tokenizer, encoder = load("AutoModel", model)
    inputs = tokenizer(*texts, truncation=True, max_length=_MAX_TOKENS, return_tensors="pt")
    return inputs.to(encoder.device)


def greedy_match(candidate: Any, reference: Any) -> tuple[float, float]:
    """Precision and recall of unit rows. The special tokens at each end have no weight."""
    cosines = candidate @ reference.T
    return float(cosines.amax(1)[1:-1].mean()), float(cosines.amax(0)[1:-1].mean())


@frozen
class BertScore:
    """BERTScore (Zhang et al. 2020)."""

    model: str = "FacebookAI/roberta-large"
    """The encoder whose token vectors are compared."""
    layer: int = field(default=17, validator=validators.ge(0))
    """The encoder's layer that gives them."""

    title = "BERTScore"
    needs = "topics with a `reference`"
    columns = (Column("p", "P"), Column("r", "R"), Column("f1", "F1", tested=True))

    def method(self, judge: Judge) -> str:
        other = ", a substitute for layer 17 of roberta-large" * (self != BertScore())
        named = f"{self.model} ({revision(self.model)[:8]})"
        return f"Layer {self.layer} of {named}{other}. No IDF weights and no rescaling."

    def _vectors(self, text: str) -> Any:
        # The leading space gives the first word the same byte-pair token as it has elsewhere.
        inputs = _encoded(self.model, f" {text.strip()}")
        layers = load("AutoModel", self.model)[1](**inputs, output_hidden_states=True).hidden_states
        if self.layer >= len(layers):
            raise BackendUnavailableError(
                f"'{self.model}' has {len(layers) - 1} layers. Set BERTScore's `layer`."
            )
        return layers[self.layer][0] / layers[self.layer][0].norm(dim=-1, keepdim=True)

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


@cache
def _aligner(model: str, checkpoint: str) -> tuple[Any, Any]:
    """The encoder and its three-way head. Only tensors are read, never code."""
    import torch

    encoder = deepcopy(load("AutoModel", model)[1])
    head = torch.nn.Linear(encoder.config.hidden_size, 3).to(encoder.device).requires_grad_(False)
    try:
        state = torch.load(checkpoint, map_location="cpu", weights_only=True)["state_dict"]
        for module, prefix in ((encoder, "base_model"), (head, "tri_layer")):
            module.load_state_dict({key: state[f"{prefix}.{key}"] for key in module.state_dict()})
    except Exception as error:  # a damaged file raises whatever it likes
        cause = str(error).strip().partition("\n")[0].rstrip(".")
        raise BackendUnavailableError(f"Cannot load '{checkpoint}': {cause}.") from error
    return encoder, head


@frozen
class AlignScore:
    """AlignScore (Zha et al. 2023)."""

    checkpoint: str | None = field(default=None, metadata=PATH)
    """AlignScore-large.ckpt or AlignScore-base.ckpt."""
    model: str = "FacebookAI/roberta-large"
    """The encoder that the checkpoint was trained from."""

    title = "AlignScore"
    needs = "a system that writes summaries"
    columns = (Column("score", "AlignScore", 1, 3, tested=True),)

    def method(self, judge: Judge) -> str:
        if not (path := Path(self.checkpoint or "")).is_file():
            raise NotRun("It needs `checkpoint`, the path of your copy of AlignScore's weights.")
        return (
            f"{path.name} ({path.stat().st_size:,} bytes) on {self.model}, in mode nli_sp: the "
            "mean over sentences of the best-aligned chunk of the sources."
        )

    def _aligned(self, context: str, sentence: str) -> float:
        encoder, head = _aligner(self.model, self.checkpoint)
        logits = head(encoder(**_encoded(self.model, context, sentence)).pooler_output)
        return float(logits.softmax(-1)[0, 0])

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if trial.summary is None or not (sentences := trial.summary.sentences):
            return {}
        contexts = chunks("\n\n".join(document.text for document in trial.topic.documents))
        total = sum(max(self._aligned(context, s.text) for context in contexts) for s in sentences)
        return {"score": (total / len(sentences), 1)}
