"""A fine-tuned summarizer, such as PRIMERA or LED, whose sentences an NLI model then checks."""

from typing import Any, Literal

from attrs import astuple, evolve, field, frozen, validators

from cams_core import Run
from cams_core.storage import digest
from cams_eval.checkpoints import load, revision
from cams_eval.contracts import Cited, Summary
from cams_eval.text import nearest, passages, split_sentences, squeezed
from cams_eval.trial import Trial

_SEPARATOR = "<doc-sep>"
_TOKENS_PER_WORD = 1.3
_CHECKED_PASSAGES = 3


@frozen
class Seq2Seq:
    """PRIMERA, LED or the like, with a checker."""

    model: str = "allenai/PRIMERA-multinews"
    """Any sequence-to-sequence checkpoint."""
    max_tokens: int = field(default=4096, validator=validators.ge(16))
    """Shared equally among the documents. The model's own limit holds too."""
    beams: int = field(default=5, validator=validators.ge(1))
    """The width of the beam search."""
    precision: Literal["float32", "bfloat16", "float16"] = "float32"
    """The arithmetic of the model."""
    prefix: str = ""
    """Put before the input. T5 expects "summarize: "."""
    threshold: float = field(default=0.5, validator=[validators.ge(0), validators.le(1)])
    """The checker drops a sentence that M_ver entails less. 0 turns the checker off."""

    def _input(self, texts: list[str], tokenizer: Any, config: Any) -> list[int]:
        limits = ("max_encoder_position_embeddings", "max_position_embeddings", "n_positions")
        own = next(filter(None, (getattr(config, name, None) for name in limits)), None)
        limit = min(self.max_tokens, own or self.max_tokens)
        separator = [key] if (key := tokenizer.get_vocab().get(_SEPARATOR)) is not None else []
        plain = {"add_special_tokens": False, "split_special_tokens": True}
        ids = [tokenizer.bos_token_id] if tokenizer.bos_token_id is not None else []
        ids += tokenizer.encode(self.prefix, **plain)
        share = max((limit - len(ids) - 1) // len(texts) - len(separator), 1)
        for text in texts:
            ids += tokenizer.encode(f" {text}", **plain)[:share] + separator
        return [*ids[: limit - 1], tokenizer.eos_token_id]

    def _generated(self, texts: list[str], words: int) -> str:
        import torch

        tokenizer, model = load("AutoModelForSeq2SeqLM", self.model, self.precision)
        ids = torch.tensor([self._input(texts, tokenizer, model.config)], device=model.device)
        inputs = {"input_ids": ids, "attention_mask": torch.ones_like(ids)}
        if model.config.model_type == "led":
            attended = ids == tokenizer.get_vocab().get(_SEPARATOR, -1)
            attended[0, 0] = True
            inputs["global_attention_mask"] = attended.long()
        tokens = round(_TOKENS_PER_WORD * words)
        output = model.generate(
            **inputs,
            num_beams=self.beams,
            do_sample=False,
            no_repeat_ngram_size=3,
            min_length=0,
            min_new_tokens=round(0.75 * tokens),
            max_new_tokens=tokens,
        )
        return str(tokenizer.decode(output[0], skip_special_tokens=True)).replace(_SEPARATOR, " ")

    def _passes(self, sentence: str, sources: list[str], run: Run) -> bool:
        pairs = [(passage, sentence) for passage in nearest(sentence, sources, _CHECKED_PASSAGES)]
        return any(j.entailment >= self.threshold for j in run.entail(pairs, "nli_verify"))

    def summarize(self, trial: Trial) -> Summary:
        run, model = trial.run, self.model
        run.models["seq2seq"] = f"{model}@{revision(model)}"
        texts = [squeezed(document.text) for document in trial.topic.documents]
        recipe = astuple(evolve(self, threshold=0))
        key = digest(run.models["seq2seq"], recipe, texts, run.settings.words)
        run.counts["generations"] += 1
        if (text := run.assembly.cache.get_many([key]).get(key)) is None:
            text = self._generated(texts, run.settings.words).encode(errors="replace")
            run.assembly.cache.set_many({key: text})
            run.counts["generations_computed"] += 1
        sentences = split_sentences(text.decode())
        if self.threshold:
            sources = [squeezed(span.quote) for span in passages(run, 100)]
            sentences = [s for s in sentences if self._passes(s, sources, run)]
        return Summary(tuple(map(Cited, sentences)), cites=False)
