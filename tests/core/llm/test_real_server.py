"""The real SDKs against a real server. The model is weak: the invariant must hold all the same."""

import pytest

from cams_core import BackendError, Case, Document, Pipeline, Topic, validate
from cams_core.llm import Request, ask, records_schema
from support import real_server
from support.llm import KEY

LLAMA_SERVER = real_server.find_llama_server()
DOCUMENTS = {"a": "The city closed the bridge on Monday."}
SHORT = {"extract.max_tokens": 60, "rewrite.max_tokens": 30}

pytestmark = pytest.mark.skipif(
    not (LLAMA_SERVER or real_server.can_serve_transformers()),
    reason="needs llama-server (.ci/llm-server installs it) or transformers[serving]",
)


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with real_server.running(LLAMA_SERVER, tmp_path_factory.mktemp("server")) as address:
        yield address


def pipeline(backend, url, **keys):
    if backend == "anthropic" and not LLAMA_SERVER:
        pytest.skip("transformers serve has no Messages API")
    overrides = {"llm.api_key": KEY, "llm.concurrency": 1, **SHORT, **keys}
    llm = f"{backend}:{real_server.MODEL}"
    return Pipeline.from_config(llm=llm, base_url=url, overrides=overrides)


def test_the_invariant_holds_on_what_a_weak_model_says(backend, url, empty_cache):
    result = pipeline(backend, url, **{"verify.use": "none"}).summarize(DOCUMENTS)
    assert result.sentences
    assert validate(result) == []
    assert all(span.quote in DOCUMENTS["a"] for s in result.sentences for span in s.citations)
    assert {usage.stage for usage in result.usage} >= {"extract", "select"}
    assert all(usage.calls and usage.output_tokens for usage in result.usage)
    assert not any("cut prompts short" in warning for warning in result.warnings)


def test_a_weak_answer_is_cited_or_the_failure_is_named(url, empty_cache):
    keys = {"answerer.max_tokens": 80, "judge.use": "nli"}
    try:
        result = pipeline("openai", url, **keys).ask("When was the bridge closed?", DOCUMENTS)
    except BackendError as error:
        assert "did not answer the question" in str(error)
    else:
        assert (result.sentences or result.nearest) and validate(result) == []


def test_a_weak_judge_names_real_passages_or_is_reported(url, empty_cache):
    run = pipeline("openai", url).start(Topic("t", (Document("a", DOCUMENTS["a"]),)))
    (ruling,) = run.judge([Case("The city closed the bridge on 5 May.", tuple(run.passages.all))])
    assert ruling.verdict != "supported"
    assert set(ruling.used) <= set(run.passages.all)
    assert (ruling.verdict == "unchecked") == bool(run.incomplete)


def test_llama_cpp_enforces_the_schema(url, empty_cache):
    if not LLAMA_SERVER:
        pytest.skip("transformers serve ignores schemas")
    fields = {"unguessable_key": bool}
    request = Request("", "Reply with one item.", 40, records_schema("unheard_of", fields))
    (reply,) = ask([request], pipeline("openai", url).start(Topic("t", ())))
    assert "unheard_of" in reply.text
