"""The LLM backend for any chat model that transformers can run in this process."""

from collections.abc import Iterator, Mapping
from threading import Lock
from typing import Any, Literal

from attrs import asdict, field, filters, frozen, validators

from cams_core import BackendUnavailableError, Component, hookimpl
from cams_core.llm import LLMOptions, Reply, Request
from cams_transformers.backbone import Backbone
from cams_transformers.loading import ModelOptions


@frozen(kw_only=True)
class ChatOptions(LLMOptions):
    revision: str | None = None
    """A commit of the model on the hub."""
    device: str = "auto"
    """The default is CUDA if there is one, else the CPU. Apple's GPU is used only as `mps`."""
    precision: Literal["auto", "float32", "bfloat16", "float16"] = "auto"
    """The arithmetic. "auto" picks by hardware."""
    context_tokens: int | None = field(
        default=None, validator=validators.optional(validators.ge(1))
    )
    """The most tokens of prompt and reply together. Default: the model's limit."""


class TransformersChat:
    """Greedy decoding. No schema is enforced, so the prompt alone asks for JSON."""

    # Requests run one after another in the caller's thread, where Ctrl-C reaches them.
    batched = True
    price_factor = 1.0

    def __init__(self, options: ChatOptions) -> None:
        self.model = options.model
        self._options = options
        self._lock = Lock()
        own = asdict(options, filter=filters.include("model", "revision", "device", "precision"))
        self._backbone = Backbone(ModelOptions(**own))

    @property
    def fingerprint(self) -> str:
        return self._backbone.fingerprint

    def _prompt_ids(self, request: Request, tokenizer: Any) -> list[int]:
        from jinja2 import TemplateError

        if not tokenizer.chat_template:
            raise BackendUnavailableError(
                f"'{self.model}' has no chat template. Name an instruction-tuned model."
            )
        messages = request.messages()
        for message in messages:
            for token in tokenizer.all_special_tokens:  # a source may spell one out
                message["content"] = message["content"].replace(token, f"{token[0]} {token[1:]}")
        options = {"add_generation_prompt": True, "tokenize": False}
        try:
            prompt = tokenizer.apply_chat_template(messages, **options)
        except TemplateError:
            if not request.system:
                raise
            # Some templates, such as Gemma's, have no system role.
            system, first, *rest = messages
            first["content"] = f"{system['content']}\n\n{first['content']}"
            prompt = tokenizer.apply_chat_template([first, *rest], **options)
        return list(tokenizer.encode(prompt, add_special_tokens=False))

    def complete(self, request: Request) -> Reply:
        with self._lock:
            return self._generate(request)

    def _generate(self, request: Request) -> Reply:
        options = self._options
        tokenizer, model = self._backbone.stock("AutoModelForCausalLM")
        import torch

        prompt = self._prompt_ids(request, tokenizer)
        own_limit = getattr(model.config.get_text_config(), "max_position_embeddings", None)
        context = options.context_tokens or own_limit or tokenizer.model_max_length
        room = min(request.max_tokens, context - len(prompt))
        if room < 1:
            return Reply.unanswered("too_long", f"{len(prompt)} tokens, and it takes {context}")
        own = model.generation_config.eos_token_id
        ends = {tokenizer.eos_token_id, *(own if isinstance(own, list) else [own])} - {None}
        ids = torch.tensor([prompt], device=model.device)
        with torch.inference_mode():
            written = model.generate(
                input_ids=ids,
                attention_mask=torch.ones_like(ids),
                do_sample=False,
                repetition_penalty=1.0,  # the model's own would bend quotes
                max_new_tokens=room,
                max_time=options.timeout,
                eos_token_id=sorted(ends),
                pad_token_id=min(ends),
            )[0, len(prompt) :].tolist()
        text = tokenizer.decode(written, skip_special_tokens=True)
        if written[-1] in ends:
            return Reply(text, "complete", len(prompt), len(written))
        if len(written) == room:
            return Reply(text, "cut_off", len(prompt), len(written))
        detail = f"no reply in {options.timeout:g} s; raise llm.timeout"
        return Reply("", "failed", len(prompt), len(written), detail=detail)

    def complete_many(self, requests: Mapping[str, Request]) -> Iterator[tuple[str, Reply]]:
        return ((key, self.complete(request)) for key, request in requests.items())


@hookimpl
def cams_llms() -> list[Component]:
    summary = "Any local chat model, in this process."
    needs = ("torch", "transformers")
    return [Component("transformers", TransformersChat, summary, ChatOptions, needs)]
