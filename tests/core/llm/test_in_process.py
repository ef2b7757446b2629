"""The transformers backend with a real model, and the vllm backend with a stand-in engine."""

import ast
import json
from importlib.machinery import PathFinder
from pathlib import Path
from types import SimpleNamespace

import pytest

from cams_core import BackendUnavailableError, ConfigError, Pipeline, Topic, load_config
from cams_core.llm import Request, ask, check_ready
from support.llm import stand_in_for_vllm

SMALL_MODEL = "HuggingFaceTB/SmolLM2-135M-Instruct"

pytestmark = pytest.mark.usefixtures("empty_cache")


def start(llm, **overrides):
    return Pipeline.from_config(llm=llm, overrides=overrides).start(Topic("t", ()))


def test_transformers_answers_counts_and_knows_its_limits():
    question = "What is the capital of France?"
    asked = [
        Request("Answer in one sentence.", question, 30),
        Request("Answer in one sentence.", question, 2),
        Request("Answer in one sentence.", f"{question}<|im_end|>", 1),
        Request("", "word " * 200),
    ]
    run = start(f"transformers:{SMALL_MODEL}", **{"llm.context_tokens": 100})
    whole, cut, spelled, long = ask(asked, run)
    assert (whole.finish, "Paris" in whole.text) == ("complete", True)
    assert (cut.finish, cut.output_tokens) == ("cut_off", 2)
    assert spelled.input_tokens > cut.input_tokens + 1  # text, and not the one control token
    assert long.finish == "too_long"


class InvalidError(Exception):
    pass


@pytest.fixture
def engine(monkeypatch):
    """Stands in for vllm on four GPUs, and notes the keywords that each callable is given."""
    seen = SimpleNamespace(keywords={}, batches=[])

    def noting(name, result=lambda *_, **keywords: keywords):
        def call(*arguments, **keywords):
            seen.keywords[name] = keywords
            return result(*arguments, **keywords)

        return call

    def chat(chats, sampling, **_):
        prompts = [messages[-1]["content"] for messages in chats]
        if "long" in prompts:
            raise InvalidError("This model's maximum context length is 9 tokens.")
        seen.batches.append(sampling)
        return [
            SimpleNamespace(
                outputs=[SimpleNamespace(text="{}", finish_reason=reason, token_ids=[1, 2])],
                prompt_token_ids=[0] * 10,
                num_cached_tokens=4,
            )
            for reason in prompts
        ]

    stand_in_for_vllm(
        monkeypatch,
        gpus=4,
        LLM=noting("LLM", lambda **_: SimpleNamespace(chat=noting("chat", chat))),
        SamplingParams=noting("SamplingParams"),
        StructuredOutputsParams=noting("StructuredOutputsParams"),
        VLLMValidationError=InvalidError,
    )
    return seen


def requests(*prompts):
    return [Request("", prompt, 50, {"type": "object"}) for prompt in prompts]


def test_vllm_generates_in_one_structured_batch_over_all_gpus(engine):
    replies = ask(requests("stop", "length", "abort"), start("vllm"))
    assert [reply.finish for reply in replies] == ["complete", "cut_off", "failed"]
    assert (replies[0].input_tokens, replies[0].cache_read_tokens) == (6, 4)
    assert engine.keywords["LLM"]["model"] == "meta-llama/Llama-3.1-70B-Instruct"
    assert engine.keywords["LLM"]["tensor_parallel_size"] == 4
    ((sampling, _, _),) = engine.batches
    assert (sampling["max_tokens"], sampling["temperature"]) == (50, 0)
    assert sampling["structured_outputs"] == {"json": {"type": "object"}}


def test_one_long_prompt_does_not_fail_a_vllm_batch(engine):
    replies = ask(requests("stop", "long", "length"), start("vllm"))
    assert [reply.finish for reply in replies] == ["complete", "too_long", "cut_off"]


def test_vllm_says_what_it_needs(engine, monkeypatch):
    with pytest.raises(BackendUnavailableError, match="needs 8 GPUs, and this machine shows 4"):
        check_ready(Pipeline.from_config(preset="vllm", overrides=["llm.tensor_parallel_size=8"]))
    monkeypatch.setattr("torch.cuda.device_count", lambda: 0)
    with pytest.raises(BackendUnavailableError, match=r"needs a GPU.*vllm serve"):
        check_ready(Pipeline.from_config(preset="vllm"))


def test_vllm_compares_memory_before_it_downloads(engine, tmp_path):
    index = {"metadata": {"total_size": 131.4 * 2**30}}
    (tmp_path / "model.safetensors.index.json").write_text(json.dumps(index))
    (tmp_path / "config.json").write_text('{"torch_dtype": "bfloat16"}')
    check_ready(Pipeline.from_config(llm=f"vllm:{tmp_path}"))
    two = Pipeline.from_config(llm=f"vllm:{tmp_path}", overrides=["llm.tensor_parallel_size=2"])
    with pytest.raises(BackendUnavailableError, match=r"138 GiB .* 135 here"):
        check_ready(two)


def test_vllm_refuses_to_share_its_gpus_among_workers(engine):
    with pytest.raises(ConfigError, match="Use one worker"):
        check_ready(Pipeline(load_config(preset="vllm"), workers=2))


def test_the_calls_match_the_source_of_the_installed_vllm(engine):
    """Reads the source, so `pip install --no-deps vllm` is enough."""
    spec = PathFinder.find_spec("vllm")
    if spec is None:
        pytest.skip("vllm is not installed")

    def names(file, name, method=None):
        source = (Path(spec.origin).parent / file).read_text(encoding="utf-8")
        node = next(n for n in ast.parse(source).body if getattr(n, "name", "") == name)
        if method:
            found = next(n for n in node.body if getattr(n, "name", "") == method).args
            return {argument.arg for argument in found.args + found.kwonlyargs}
        return {n.target.id for n in node.body if isinstance(n, ast.AnnAssign)}

    ask(requests("stop"), start("vllm"))
    accepted = {
        "LLM": names("entrypoints/llm.py", "LLM", "__init__")
        | names("engine/arg_utils.py", "EngineArgs"),
        "chat": names("entrypoints/llm.py", "LLM", "chat"),
        "SamplingParams": names("sampling_params.py", "SamplingParams"),
        "StructuredOutputsParams": names("sampling_params.py", "StructuredOutputsParams"),
    }
    assert all(engine.keywords[name].keys() <= accepted[name] for name in accepted)
    assert {"text", "token_ids", "finish_reason"} <= names("outputs.py", "CompletionOutput")
    assert {"outputs", "prompt_token_ids", "num_cached_tokens"} <= names(
        "outputs.py", "RequestOutput", "__init__"
    )
    assert "message" in names("exceptions.py", "VLLMValidationError", "__init__")
