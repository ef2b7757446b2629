"""`run_batch` over files in every state that a crash, an editor or a mistake can leave."""

import gc
import json
import os
import tracemalloc

import pytest

from cams_core import BackendUnavailableError, CamsError, InputError, Topic, load_config
from cams_core.batch import PipelineJob, Tally, attempt, read_batch_topics, run_batch
from support.batch import names, topic


class Echo:
    fingerprint = "echo"

    def __init__(self, **answers):
        self.answers, self.worked = answers, []

    def start(self, workers):
        return self.work

    def work(self, topic):
        self.worked.append(topic.id)
        answer = self.answers.get(topic.id, topic.documents[0].text)
        if isinstance(answer, BaseException):
            raise answer
        return {"text": answer, "id": topic.id}


def run(desk, job=None, **options):
    return run_batch(job or Echo(), lambda: read_batch_topics(desk.topics), desk.out, **options)


def test_a_file_cut_at_any_byte_is_finished_with_no_whole_line_redone(desk):
    desk.write(2)
    run(desk)
    whole = desk.out.read_bytes()
    for size in range(len(whole) + 1):
        desk.out.write_bytes(whole[:size])
        run(desk, job := Echo())
        assert desk.out.read_bytes() == whole
        assert job.worked == names(2)[whole[: size + 1].count(b"\n") :]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data + b"\0" * 500,
        lambda data: data + b'{"id": "t2", "te' + b"\0" * 500,
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\n", b"\n\n"),
        lambda data: b"\xef\xbb\xbf" + data,
    ],
    ids=["zeros", "torn, then zeros", "CRLF", "blank lines", "BOM"],
)
def test_a_damaged_or_resaved_file_goes_on_with_added_topics(desk, damage):
    desk.write(2)
    run(desk)
    desk.out.write_bytes(damage(desk.out.read_bytes()))
    desk.write(3)

    assert run(desk) == Tally(total=3, resumed=2, done=1)
    assert desk.ids() == names(3)


@pytest.mark.parametrize(
    "content",
    [
        b"My notes",
        b'{"id": "t0", "text": "not ours"}\n',
        b'{"id": "t0", "error": null, "score": 3}\n',
        b'{"id": "t0", "error": "timeout", "trace": "another tool\'s"}\n',
        b'{"id": "t0", "tex\n{"id": "t1", "error": "x"}\n',
        b"\x89PNG\r\n",
        b'{"id": 7, "notes": "x"}',
        b'{"id": "t0", "notes": "cut sho',
        b'{"id": "t0", "error": "another tool timed out"}\n',
        b'{"batch": {"job": "another", "topic": "5',
        b"\0" * 100,
    ],
)
def test_a_file_of_other_work_is_refused_and_kept(desk, content):
    desk.write(2)
    desk.out.write_bytes(content)
    with pytest.raises(InputError, match="Name another --out"):
        run(desk)
    assert desk.out.read_bytes() == content


def test_a_record_that_someone_added_to_the_results_is_not_cut(desk):
    desk.write(2)
    run(desk)
    desk.out.write_bytes(content := desk.out.read_bytes() + b'{"id": 7, "notes": "x"}')
    with pytest.raises(InputError, match="line 3 is not of this batch"):
        run(desk)
    assert desk.out.read_bytes() == content


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([topic(0), topic(7, id="t1")], r"'t1' of .* has changed in the input"),
        ([topic(0)], r"'t1' of .* is no longer in the input"),
        ([topic(0), topic(1), topic(0)], "Duplicate topic id 't0'"),
        ([topic(0, id=5), topic(1, id="5")], "Duplicate topic id '5'"),
        ([topic(0), topic(1), {"documents": []}], "line 3: the topic has no `id`"),
        ([], "no topic"),
    ],
)
def test_other_input_is_refused_before_any_work(desk, lines, message):
    desk.write_lines([topic(0), topic(1)])
    run(desk)
    before = desk.out.read_bytes()
    desk.write_lines(lines)
    with pytest.raises(InputError, match=message):
        run(desk, job := Echo())
    assert (desk.out.read_bytes(), job.worked) == (before, [])


def test_an_incomplete_result_is_not_cut_by_a_batch_of_other_topics(desk):
    job = Echo()
    job.work = lambda item: {"id": item.id, "format_version": 2, "incomplete": ["Unread."]}
    desk.write_lines([topic(0)])
    assert run(desk, job).failed == 1
    before = desk.out.read_bytes()
    desk.write_lines([topic(1)])
    with pytest.raises(InputError, match=r"'t0' of .* is no longer in the input"):
        run(desk)
    assert desk.out.read_bytes() == before


def test_the_same_topics_saved_another_way_are_not_a_change(desk):
    desk.write_lines([topic(0), topic(1)])
    run(desk)
    desk.topics.write_text(json.dumps([topic(1), topic(0)], indent=2), encoding="utf-16")
    assert run(desk) == Tally(total=2, resumed=2)


def test_input_that_changes_during_the_run_is_refused(desk):
    def topics():
        desk.write_lines(next(versions))
        return read_batch_topics(desk.topics)

    versions = iter([[topic(0), topic(1)], [topic(0), topic(9, id="t1")]])
    with pytest.raises(InputError, match="changed during the run, at 't1'"):
        run_batch(Echo(), topics, desk.out)
    assert desk.ids() == ["t0"]


def test_each_kind_of_failure_costs_only_its_topic_and_can_be_mended(desk):
    odd = topic(4, id="line\nbreak \ud800")
    desk.write_lines([topic(0), {"id": "t1", "documents": 3}, topic(2), topic(3), odd])

    tally = run(desk, Echo(t0=KeyError("lost"), t2=float("nan")))

    assert tally == Tally(total=5, resumed=0, done=2, failed=3)
    errors = [line.get("error") for line in desk.lines()]
    assert errors[0] == "KeyError: 'lost'"
    assert "line 2" in errors[1]
    assert "not JSON" in errors[2]
    desk.write_lines([*map(topic, range(4)), odd])
    assert run(desk) == Tally(total=5, resumed=2, done=3)
    assert desk.ids() == ["t3", odd["id"], "t0", "t1", "t2"]


def test_a_backend_that_is_gone_stops_the_batch(desk):
    desk.write(3)
    with pytest.raises(BackendUnavailableError):
        run(desk, job := Echo(t1=BackendUnavailableError("down")))
    assert (desk.ids(), job.worked) == (["t0"], ["t0", "t1"])


def test_an_executor_that_repeats_and_loses_topics_cannot_spoil_the_file(desk):
    class Careless:
        def map(self, job, topics):
            return [attempt(job.start(1), item) for item in topics if item.id != "t1"] * 2

    desk.write(3)
    with pytest.raises(CamsError, match="1 topics got no answer"):
        run(desk, executor=Careless())
    assert desk.ids() == ["t0", "t2"]


def test_memory_does_not_grow_with_the_number_of_topics(desk):
    class Forgetful(Echo):
        def work(self, topic):
            return {"id": topic.id}

    def peak(count):
        desk.write(count)
        desk.out.unlink(missing_ok=True)
        gc.collect()
        tracemalloc.start()
        run(desk, Forgetful())
        assert run(desk, Forgetful()).resumed == count
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(10)
    assert peak(1600) - peak(400) < 40_000  # a set of the ids alone would add 150,000


def write_model(folder, weights, modified):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "weights.txt").write_text(weights)
    (folder / "card.json").write_text("{}")
    os.utime(folder / "card.json", (modified, modified))


def test_the_fingerprint_follows_the_task_and_the_models_but_not_their_place(tmp_path):
    def fingerprint(folder, task="summarize"):
        config = load_config(overrides={"pipeline.models": str(tmp_path / folder)})
        return PipelineJob.of(config, task).fingerprint

    for folder, weights in (("a", "1"), ("b", "1"), ("c", "2")):
        write_model(tmp_path / folder / "toy", weights, 1000)
    assert fingerprint("a") == fingerprint("b")
    assert len({fingerprint("a"), fingerprint("c"), fingerprint("a", "attribute")}) == 3


def test_a_job_picks_the_same_trained_model_as_a_single_run(tmp_path, monkeypatch):
    monkeypatch.setenv("CAMS_MODEL_DIR", str(tmp_path))
    for name, modified in (("a", 2000), ("b", 3000), ("c", 1000)):
        write_model(tmp_path / "toy" / name, name, modified)
    pipeline = PipelineJob.of(load_config()).pipeline()
    fitted = pipeline.start(Topic("t", ())).fitted("toy")
    assert (fitted.directory / "weights.txt").read_text() == "b"
    del pipeline
    gc.collect()
    assert not fitted.directory.exists()  # it was the job's own copy
