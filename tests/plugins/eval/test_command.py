"""`cams eval` as a researcher runs it."""

import csv
import json
import tomllib
from pathlib import Path

import pytest
import tomli_w

from cams_core import Pipeline, load_config
from cams_core.config import default_registry
from cams_core.storage.fitted import fold_of
from cams_eval.plan import plan_of
from cams_eval.studyfile import read_study
from support.llm import KEY, Answer, ScriptedServer, obliging
from support.studies import EXAMPLES, FERRY, cams, read_lines, write_lines

SIMPLE = {
    "dataset": {"path": "topics.jsonl"},
    "base": {"set": {"pipeline.words": 10}},
    "metrics": {"rouge": {}},
    "systems": {"lead": {"baseline": "lead"}},
}


class Folder:
    def __init__(self, path):
        self.study, self.out, self.topics = path / "study.toml", path / "out", path / "topics.jsonl"
        write_lines(self.topics, *(FERRY | {"id": f"t{number}"} for number in range(3)))

    def write(self, **tables):
        self.study.write_text(tomli_w.dumps(SIMPLE | tables), encoding="utf-8")
        return self.study

    def run(self, *flags, **tables):
        return cams("eval", self.write(**tables), "--out", self.out, *flags)

    def text(self, name):
        return (self.out / name).read_text(encoding="utf-8")

    def rows(self, name):
        return list(csv.DictReader(self.text(name).splitlines()))

    def work(self):
        """For each (system, topic) that has been computed, when that was."""
        return {path: path.stat().st_mtime_ns for path in self.out.glob("work/*.json")}


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def test_the_example_gives_every_kind_of_output(folder):
    done = cams("eval", EXAMPLES / "study.toml", "--out", folder.out, "--sample", 1)
    assert done.exit_code == 0, done.stderr
    report, manifest = folder.text("report.md"), json.loads(folder.text("study.json"))
    assert "Not run. It needs a [judge.llm] section." in report
    assert "a substitute for" in report
    assert (folder.out / "frontier.png").read_bytes().startswith(b"\x89PNG")
    curve = [row for row in folder.rows("frontier.csv") if "CAMS (" in row["system"]]
    assert float(curve[0]["content.evidence"]) < float(curve[-1]["content.evidence"])
    header, _, *rows = folder.text("tables/localization.md").partition("| System")[2].splitlines()
    assert header.count("|") == 7
    assert any(row.startswith("| Cite-top-2 (IoU 0.7) |") for row in rows)
    assert r"\toprule" in folder.text("tables/citations.tex")
    assert "MiniLM-L6-v2@" in manifest["systems"]["CAMS"]["models"]["embedder"][0]
    assert load_config(folder.out / "configs/no-clustering.toml").choice("cluster").use == "none"
    scores = {(row["system"], row["column"]): row["value"] for row in folder.rows("topics.csv")}
    assert float(scores["no clustering", "clustering.recall"]) == 0
    assert float(scores["CAMS", "localization.span_f1"]) > 0
    assert ("Cite-top-2", "rouge.rouge1") not in scores


def test_only_new_work_is_done_when_a_study_grows_or_was_killed(folder):
    both = SIMPLE["systems"] | {"lexrank": {"baseline": "lexrank"}}
    folder.run("--sample", 2)
    first = folder.work()
    folder.run(systems=both)
    assert (len(first), len(folder.work()), first.items() <= folder.work().items()) == (2, 6, True)
    report = folder.text("report.md")
    max(folder.work()).unlink()
    assert folder.run(systems=both).exit_code == 0
    assert folder.text("report.md") == report


def test_a_changed_topic_or_option_is_run_again_and_old_files_go(folder):
    folder.run()
    write_lines(folder.topics, FERRY | {"id": "t0"}, FERRY | {"id": "t1", "reference": "Other."})
    folder.run()
    (folder.out / "tables" / "mine.tex").write_text("My own table.")
    folder.run("--set", "pipeline.words=5", systems={"short": {"baseline": "lead"}})
    assert folder.text("tables/mine.tex") == "My own table."
    assert len(folder.work()) == 3 + 1 + 2
    assert [path.name for path in (folder.out / "outputs").iterdir()] == ["short.jsonl"]


def test_systems_with_the_same_early_stages_pay_for_them_once(folder):
    systems = {"long": {"set": {"pipeline.words": 20}}, "short": {}}
    plain = {"extract.use": "llm", "cluster.use": "none", "verify.use": "none"}
    with ScriptedServer(obliging) as server:
        base = {"set": {"llm": server.table(), **plain}}
        done = folder.run("--sample", 1, base=base, systems=systems, metrics={"cost": {}})
    assert (done.exit_code, len(server.calls)) == (0, 2)
    assert [r["value"] for r in folder.rows("topics.csv") if r["column"] == "cost.calls"] == [
        "2"
    ] * 2


def test_a_failure_is_reported_retried_and_leaves_the_rest_paired(folder):
    topics = [FERRY | {"id": name, "documents": [f"The {name} sank."]} for name in ("ark", "tug")]
    write_lines(folder.topics, *topics)
    reply = {"sentences": [{"text": "It sank.", "passages": ["P1"]}]}
    with ScriptedServer(lambda call: Answer("No.") if "tug" in call.prompt else reply) as server:
        tables = {
            "base": {"set": {"llm": server.table()}},
            "systems": SIMPLE["systems"] | {"e2e": {"baseline": "llm"}},
        }
        done = folder.run(**tables)
        assert (done.exit_code, "'e2e' failed on 1 of the topics" in done.stderr) == (1, True)
        assert {row["topic"] for row in folder.rows("topics.csv")} == {"ark"}
        server.script = lambda call: reply
        assert folder.run(**tables).exit_code == 0
    assert len(folder.work()) == 4
    assert not any(KEY.encode() in p.read_bytes() for p in folder.out.rglob("*") if p.is_file())


def test_a_swapped_backbone_is_listed_as_is_and_refitted(folder):
    systems = {"base": {}, "other": {"set": {"embedder.model": "some/other"}}}
    plan = plan_of(read_study(folder.write(systems=systems)))
    assert [system.name for system in plan.systems] == ["base", "other", "other, refitted"]


def test_a_study_of_release_0_1_0_opens_whole(tmp_path, monkeypatch):
    write_lines(tmp_path / "aligned.jsonl", FERRY)
    monkeypatch.setenv("DATA", str(tmp_path))
    plan = plan_of(read_study(Path(__file__).with_name("study-0.1.0.toml")))
    assert (len(plan.systems), len(plan.captions)) == (28, 13)
    assert set(plan.study.training.trainers) <= set(default_registry().names("trainer"))


def test_models_are_fitted_out_of_fold_and_kept(folder):
    topics = read_lines(EXAMPLES / "study-topics.jsonl")
    ids = [next(f"t{n}" for n in range(9) if fold_of(f"t{n}", 2) == fold) for fold in (0, 1)]
    write_lines(folder.topics, *(t | {"id": key} for t, key in zip(topics, ids, strict=False)))
    tables = {
        "base": {"set": {"pipeline.words": 60, "cluster.use": "none", "conflicts.use": "none"}},
        "training": {"files": ["topics.jsonl"], "folds": 2, "trainers": ["selector"]},
        "systems": {"full": {"ablate": ["verification"]}},
    }
    done = folder.run(**tables)
    assert done.exit_code == 0, done.stderr
    models = tomllib.loads(folder.text("configs/full.toml"))["pipeline"]["models"]
    cards = (folder.out / models).glob("fold-*/*/card.json")
    assert [json.loads(card.read_bytes())["topics"] for card in cards] == [1, 1]
    assert ["configured"] in json.loads(folder.text("study.json"))["systems"]["full"][
        "models"
    ].values()
    assert "Fitting" not in folder.run(**tables).stderr


def test_names_stay_text_in_every_table(folder):
    write_lines(folder.topics, FERRY | {"id": "=1+1"})
    assert folder.run(systems={"<b>50%|[x](y)": {"baseline": "lead"}}).exit_code == 0
    assert r"| \<b\>50%\|[x]\(y) |" in folder.text("report.md")
    assert r"\textless{}b\textgreater{}50\%" in folder.text("tables/rouge.tex")
    assert folder.rows("topics.csv")[0]["topic"] == "'=1+1"


def test_a_folder_with_other_files_is_left_alone(folder):
    folder.out.mkdir()
    (folder.out / "report.md").write_text("Mine.")
    assert folder.run().exit_code == 2
    assert folder.text("report.md") == "Mine."


PIPELINES_NLI = Pipeline.from_config().config.choice("nli").options.model


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"judge": {"nli": {"model": PIPELINES_NLI.upper()}}}, "would grade its own work"),
        (
            {
                "judge": {"nli": {"model": "a/b"}},
                "systems": {"x": {"set": {"nli_verify.model": "a/b"}}},
            },
            "also [nli_verify] of 'x'",
        ),
        ({"training": {"files": ["topics.jsonl"], "folds": 0}}, "which is also evaluated"),
        ({"sytems": {}}, "Did you mean 'systems'?"),
        ({"metrics": {"rogue": {}}}, "Did you mean 'rouge'?"),
        ({"study": {"tests": ["rouge.rouge3"]}}, "Unknown column"),
        ({"study": {"reference": "nobody"}}, "is no system"),
        ({"systems": {"x": {"baseline": "llm"}}}, "needs [llm]"),
        ({"systems": {"x": {"set": {"select.thta": 1}}}}, "System 'x': Unknown key"),
        ({"systems": {"x": {"refit": ["selector"]}}}, "needs a [training]"),
        ({"systems": {"a b": {}, "A-B": {}}}, "too alike"),
        ({"dataset": {"path": "$CAMS_UNSET/x"}}, "variable CAMS_UNSET"),
    ],
)
def test_a_faulty_study_is_refused_with_its_cause(folder, tables, cause):
    done = folder.run(**tables)
    assert (done.exit_code, cause in done.stderr) == (2, True), done.stderr
