"""A fine-tuned summarizer, such as PRIMERA or LED, whose sentences an NLI model then checks."""

from typing import Any

from cams_core import Run
from cams_core.config import decisive_options
from cams_core.storage import digest
from cams_eval.baselines import Seq2SeqOptions
from cams_eval.checkpoints import load, revision
from cams_eval.contracts import Cited, Summary
from cams_eval.text import nearest, passages, split_sentences, squeezed
from cams_eval.trial import Trial

_SEPARATOR = "<doc-sep>"
_TOKENS_PER_WORD = 1.3
_CHECKED_PASSAGES = 3


class Seq2Seq:
    def __init__(self, options: Seq2SeqOptions) -> None:
        self.options = options

    def _input(self, texts: list[str], tokenizer: Any, config: Any) -> list[int]:
        limits = ("max_encoder_position_embeddings", "max_position_embeddings", "n_positions")
        own = next(filter(None, (getattr(config, name, None) for name in limits)), None)
        limit = min(self.options.max_tokens, own or self.options.max_tokens)
        separator = [key] if (key := tokenizer.get_vocab().get(_SEPARATOR)) is not None else []
        plain = {"add_special_tokens": False, "split_special_tokens": True}
        ids = [tokenizer.bos_token_id] if tokenizer.bos_token_id is not None else []
        ids += tokenizer.encode(self.options.prefix, **plain)
        share = max((limit - len(ids) - 1) // len(texts) - len(separator), 1)
        for text in texts:
            ids += tokenizer.encode(f" {text}", **plain)[:share] + separator
        return [*ids[: limit - 1], tokenizer.eos_token_id]

    def _generated(self, texts: list[str], words: int) -> str:
        import torch

        tokenizer, model = load("AutoModelForSeq2SeqLM", self.options.model, self.options.precision)
        ids = torch.tensor([self._input(texts, tokenizer, model.config)], device=model.device)
        inputs = {"input_ids": ids, "attention_mask": torch.ones_like(ids)}
        if model.config.model_type == "led":
            attended = ids == tokenizer.get_vocab().get(_SEPARATOR, -1)
            attended[0, 0] = True
            inputs["global_attention_mask"] = attended.long()
        tokens = round(_TOKENS_PER_WORD * words)
        with torch.inference_mode():
            output = model.generate(
                **inputs,
                num_beams=self.options.beams,
                do_sample=False,
                no_repeat_ngram_size=3,
                min_length=0,
                min_new_tokens=round(0.75 * tokens),
                max_new_tokens=tokens,
            )
        return str(tokenizer.decode(output[0], skip_special_tokens=True)).replace(_SEPARATOR, " ")

    def _passes(self, sentence: str, sources: list[str], run: Run) -> bool:
        pairs = [(passage, sentence) for passage in nearest(sentence, sources, _CHECKED_PASSAGES)]
        return any(j.entailment >= self.options.threshold for j in run.entail(pairs, "nli_verify"))

    def summarize(self, trial: Trial) -> Summary:
        run, model = trial.run, self.options.model
        run.models["seq2seq"] = f"{model}@{revision(model)}"
        texts = [squeezed(document.text) for document in trial.topic.documents]
        recipe = decisive_options(self.options) | {"threshold": None}
        key = digest(run.models["seq2seq"], recipe, texts, run.settings.words)
        run.counts["generations"] += 1
        if (text := run.assembly.cache.get_many([key]).get(key)) is None:
            text = self._generated(texts, run.settings.words).encode(errors="replace")
            run.assembly.cache.set_many({key: text})
            run.counts["generations_computed"] += 1
        sentences = split_sentences(text.decode())
        if self.options.threshold:
            sources = [squeezed(span.quote) for span in passages(run, 100)]
            sentences = [s for s in sentences if self._passes(s, sources, run)]
        return Summary(tuple(map(Cited, sentences)), cites=False)
