"""Whole runs with a scripted LLM."""

import re

import pytest
from click.testing import CliRunner

from cams_core import Document, Pipeline, Topic, load_config, validate
from cams_core.cli.main import main
from cams_core.llm import estimate
from support.llm import KEY, Answer, answers, obliging

CLOSED = "The city closed the Halden Street bridge on Monday."
ADVICE = "Drivers are advised to use the river tunnel."
DOCUMENTS = (
    Document("herald", f"{CLOSED} Engineers found 14 cracks in the bridge.", source="The Herald"),
    Document("post", f"{CLOSED[:-11]} to traffic on Monday. {ADVICE}", source="The Post"),
    Document(
        "radio",
        "Engineers found 40 cracks in the bridge. On Monday the city closed the Halden Street "
        "bridge.",
        source="Radio Nine",
    ),
)
TOPIC = Topic("bridge", DOCUMENTS)


def figure_one(call):
    """Writes a shared fact, a conflict, and a sentence with a clause that no source has."""

    def marker(words):
        return ", ".join(re.findall(rf"\[(g\d+)\] .*{words}", call.prompt))

    if call.kind == "compare":
        one, other = (key for key, text in call.listed.items() if "cracks" in text)
        words = {"one_words": "14", "other_words": "40", "relation": "conflict"}
        return {
            "same": [{"claims": [key for key, text in call.listed.items() if "closed" in text]}],
            "differences": [{"one": one, "other": other, **words}],
        }
    if call.kind == "summarize":
        return (
            f"{CLOSED} [{marker('closed')}] According to The Herald, engineers found 14 cracks in "
            f"the bridge; according to Radio Nine, engineers found 40 cracks. [{marker('cracks')}] "
            f"The repairs will cost 3 million dollars, and d{ADVICE[1:]} [{marker('tunnel')}]"
        )
    if call.kind == "regenerate":
        return answers("sentence", [f"{ADVICE} [{marker('tunnel')}]"])
    return obliging(call)


def llm_pipeline(server, backend="openai", **overrides):
    overrides = {"llm.api_key": KEY} | overrides
    return Pipeline.from_config(llm=f"{backend}:m", base_url=server.url, overrides=overrides)


def test_three_sources_a_conflict_and_a_repaired_overflow(serve, backend):
    server = serve(figure_one)
    pipeline = llm_pipeline(server, backend)
    result = pipeline.process(TOPIC)
    shared, conflict, repaired = result.sentences
    assert validate(result) == []
    assert {span.doc_id for span in shared.citations} == {"herald", "post", "radio"}
    assert len(shared.cluster_ids) == 1
    assert set(conflict.cluster_ids) == set(result.conflicts[0].cluster_ids)
    assert re.search("The Herald, .*14 cracks.*Radio Nine, .*40 cracks", conflict.text)
    assert repaired.text == ADVICE
    assert repaired.verification.repairs[-1].action == "regenerate"
    assert '"repairs"' in next(call.prompt for call in server.calls if call.kind == "regenerate")
    kinds = [call.kind for call in server.calls[3:]]
    assert kinds == ["compare", "summarize", "judge", "regenerate", "judge"]
    assert list(result.models) == ["llm"]
    assert [usage.stage for usage in result.usage] == ["extract", "cluster", "select", "verify"]
    assert sum(usage.calls for usage in result.usage) == len(server.calls)

    again = pipeline.process(TOPIC)
    assert again.sentences == result.sentences
    assert sum(usage.calls for usage in again.usage) == 0


def test_a_dry_run_foretells_six_calls_in_four_rounds(serve):
    server = serve(figure_one)
    prices = {"llm.input_price": 5, "llm.output_price": 25}
    pipeline = llm_pipeline(server, **{"verify.repairs": 0}, **prices)

    def total():
        row = next(r for r in estimate(pipeline, [TOPIC]).splitlines() if r.startswith("total"))
        return [float(figure.replace(",", "")) for figure in row.split()[1:]]

    calls, _, tokens_in, tokens_out, cost = total()
    assert not server.calls
    result = pipeline.process(TOPIC)
    assert (calls, len(server.calls), result.counts["llm_rounds"]) == (6, 6, 4)
    assert tokens_in == pytest.approx(sum(u.input_tokens for u in result.usage), rel=0.25)
    assert cost == pytest.approx((5 * tokens_in + 25 * tokens_out) / 1e6, abs=1e-4)
    assert total()[:2] == [3, 3]


def test_a_dry_run_needs_no_key(serve):
    server = serve(obliging)
    text = estimate(Pipeline.from_config(preset="claude", base_url=server.url), [TOPIC])
    assert "Not counted" not in text
    assert not server.calls
    assert "no LLM call" in estimate(Pipeline.from_config(), [TOPIC])


def test_stages_mix(serve):
    server = serve(obliging)
    result = server.pipeline({"rewrite.use": "llm"}).summarize([f"{CLOSED} {ADVICE}"])
    assert [call.kind for call in server.calls] == ["rewrite"]
    assert CLOSED in result.text


@pytest.mark.parametrize(
    ("kind", "answer", "reason"),
    [
        ("extract", Answer("", "content_filter"), "the model refused"),
        ("rewrite", Answer("I would rather not."), "I would rather not"),
        ("rewrite", Answer("Pigs fly. [g99]"), "no marker of a selected cluster"),
    ],
)
def test_a_run_with_no_sentence_exits_1_and_says_why(serve, tmp_path, kind, answer, reason):
    server = serve(lambda call: answer if call.kind in (kind, "summarize") else obliging(call))
    (tmp_path / "a.txt").write_text(CLOSED)
    outcome = CliRunner().invoke(main, ["summarize", str(tmp_path / "a.txt"), *server.flags()])
    assert (outcome.exit_code, outcome.stdout) == (1, "")
    assert reason in outcome.stderr.splitlines()[-1]


JOBS = ("extract", "cluster", "conflicts", "select", "rewrite", "judge")


@pytest.mark.parametrize("named", [{"preset": "claude"}, {"preset": "vllm"}, {"llm": "openai:m"}])
def test_naming_an_llm_gives_it_every_job(named):
    assert {load_config(**named).choice(job).use for job in JOBS} == {"llm"}


def test_naming_an_llm_keeps_the_papers_recipe_and_a_files_choices():
    plain, named = load_config(preset="paper"), load_config(preset="paper", llm="openai:m")
    assert {s for s in plain.sections if plain.choice(s) != named.choice(s)} == {"llm", "answerer"}
    assert {plain.choice(stage).use for stage in ("extract", "rewrite", "verify")} == {"llm"}
    assert plain.choice("rewrite").options.wording == "cluster"
    config = load_config({"select": {"conflicts": "defer"}, "cluster": {"use": "none"}}, llm="vllm")
    assert (config.choice("select").options.conflicts, config.choice("cluster").use) == (
        "defer",
        "none",
    )


@pytest.mark.parametrize(
    ("job", "local", "kinds"),
    [
        ("extract", "clauses", "compare summarize"),
        ("cluster", "none", "extract compare summarize"),
        ("conflicts", "values", "extract compare summarize"),
        ("select", "mmr", "extract compare rewrite"),
        ("rewrite", "rules", "extract compare select"),
    ],
)
def test_one_key_takes_a_job_back(serve, job, local, kinds):
    server = serve(lambda call: figure_one(call) if call.kind == "compare" else obliging(call))
    pipeline = llm_pipeline(server, **{f"{job}.use": local, "verify.use": "none"})
    result = pipeline.process(TOPIC)
    assert list(dict.fromkeys(call.kind for call in server.calls)) == kinds.split()
    assert (validate(result), len(result.conflicts)) == ([], 1)
    assert re.search("The Herald, .*14 cracks.*Radio Nine, .*40 cracks", result.text)


def test_three_thousand_words_in_four_sources_take_seven_calls_in_four_rounds(serve):
    def source(name, count):
        line = "The {} crew checked the bolts of span {} and wrote down all that it had found."
        return Document(name, " ".join(line.format(name, number) for number in range(count)))

    def script(call):
        reply = obliging(call)
        return "\n".join(reply.splitlines()[:12]) if call.kind == "summarize" else reply

    sizes = {"north": 120, "south": 40, "east": 20, "west": 8}
    topic, server = Topic("t", tuple(source(*size) for size in sizes.items())), serve(script)
    assert sum(len(document.text.split()) for document in topic.documents) > 3000
    pipeline = llm_pipeline(server)
    foretold = estimate(pipeline, [topic]).partition("\ntotal")[2].replace(",", "").split()
    result = pipeline.process(topic)
    assert (len(result.sentences), result.incomplete) == (12, ())
    assert (len(server.calls), result.counts["llm_rounds"], int(foretold[0])) == (7, 4, 7)
    assert int(foretold[2]) == pytest.approx(sum(u.input_tokens for u in result.usage), rel=0.25)


def test_the_papers_models_are_distinct():
    config = load_config(preset="paper")
    models = {config.choice(role).options.model for role in ("nli", "nli_select", "nli_verify")}
    assert len(models - {"tals/albert-xlarge-vitaminc-mnli"}) == 3
