"""The suite on the LLM backends and on the stages that ask them, over loopback."""

import json
from types import SimpleNamespace

import pytest

from cams_core import load_config
from cams_core.registry.discovery import default_registry
from cams_core.testing import conformance_cases
from support.installing import cams
from support.llm import Answer, ScriptedServer, obliging, stand_in_for_vllm

REGISTRY = default_registry()
ASKING = [
    f"{row.kind}:{row.name}"
    for row in REGISTRY.listing()
    if row.status == "ok"
    and row.kind not in ("metric", "baseline")
    and "llm" in REGISTRY.get(row.kind, row.name).uses
]


def not_passed(target, tables):
    outcomes = [case.run() for case in conformance_cases(target, config=load_config(tables))]
    return [outcome for outcome in outcomes if outcome.status in ("failed", "skipped")]


def chatty(call):
    if not call.prompt:
        return Answer("messages: content must not be empty", status=400)
    if call.body["max_tokens"] < 5:
        return Answer("One, two", "max_tokens" if "system" in call.body else "length")
    return "Hello."


@pytest.mark.parametrize(
    ("backend", "flags", "checks"),
    [("openai", [], 8), ("anthropic", [], 8), ("anthropic", ["--set", "llm.batches=true"], 9)],
)
def test_a_named_server_backend_passes(backend, flags, checks):
    with ScriptedServer(chatty) as server:
        result = cams("check", f"llm:{backend}", *server.flags(backend), *flags, "--strict")
    assert result.exit_code == 0, result.output
    assert f"{checks} of {checks} checks passed" in result.stdout
    assert 8 <= len(server.calls) <= 10


def test_keys_in_the_environment_do_not_make_a_check_call_out(monkeypatch):
    with ScriptedServer(chatty) as server:
        for prefix in ("OPENAI", "ANTHROPIC"):
            monkeypatch.setenv(f"{prefix}_API_KEY", "dummy")
            monkeypatch.setenv(f"{prefix}_BASE_URL", server.url)
        outcomes = json.loads(cams("check", "llm", "--format", "json").stdout)
    assert ({outcome["status"] for outcome in outcomes}, server.calls) == ({"skipped"}, [])


def test_vllm_passes_with_a_stand_in_engine(monkeypatch):
    def output(sampling):
        reason = "length" if sampling["max_tokens"] < 5 else "stop"
        completion = SimpleNamespace(text="Hello.", finish_reason=reason, token_ids=[1, 2])
        return SimpleNamespace(outputs=[completion], prompt_token_ids=[0] * 9, num_cached_tokens=0)

    stand_in_for_vllm(
        monkeypatch,
        gpus=1,
        LLM=lambda **_: SimpleNamespace(chat=lambda chats, each, **_: list(map(output, each))),
        SamplingParams=dict,
        StructuredOutputsParams=dict,
        VLLMValidationError=ValueError,
    )
    assert not_passed("llm:vllm", {}) == []


def test_transformers_passes_with_a_small_model():
    llm = {"use": "transformers", "model": "HuggingFaceTB/SmolLM2-135M-Instruct"}
    assert not_passed("llm:transformers", {"llm": llm}) == []


@pytest.mark.parametrize("target", ASKING)
def test_a_component_that_asks_the_llm_passes(target):
    with ScriptedServer(obliging) as server:
        assert not_passed(target, {"llm": server.table()}) == []
