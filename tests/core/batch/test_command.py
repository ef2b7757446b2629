"""`cams batch` as a process that is interrupted, killed, starved and run twice."""

import os
import resource
import signal
import subprocess

import pytest

from support.batch import finish, names


@pytest.mark.parametrize(("blow", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_the_same_command_finishes_after_a_signal(desk, blow, status):
    desk.write(6, t3="wait")
    process = desk.start()
    desk.reached("t3")
    os.killpg(process.pid, blow)
    code, errors = finish(process)
    assert code == status
    assert ("3 of 6 topics are done" in errors) == (blow == signal.SIGINT)
    desk.go()

    code, errors = desk.run()

    assert (code, desk.ids()) == (0, names(6))
    assert desk.worked() == ["t0", "t1", "t2", "t3", "t3", "t4", "t5"]
    assert "3 done, 3 done earlier, 0 failed" in errors
    assert "3/6 [00:00<" in errors  # the bar starts where the last run ended, with the time left


def test_the_same_command_finishes_after_the_disk_filled_in_mid_line(desk):
    desk.write(12)
    code, errors = desk.run(
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))
    )
    assert code == 1
    assert f"Cannot write {desk.out}" in errors
    assert desk.out.stat().st_size == 9000
    whole, before = desk.out.read_bytes().count(b"\n"), len(desk.worked())
    assert 0 < whole < 12

    assert desk.run()[0] == 0
    assert desk.ids() == names(12)
    assert desk.worked()[before:] == names(12)[whole:]


def test_a_second_writer_is_refused_under_any_name_of_the_file(desk):
    desk.write(3, t1="wait")
    first = desk.start()
    desk.reached("t1")
    (desk.folder / "alias.jsonl").symlink_to(desk.out)

    code, errors = desk.run("--out", "alias.jsonl")
    desk.go()

    assert code == 2
    assert "Another run is writing" in errors
    assert finish(first)[0] == 0
    assert desk.ids() == desk.worked() == names(3)


def test_a_failed_topic_sets_the_status_and_is_tried_again(desk):
    desk.write(3, t1="fail")
    code, errors = desk.run()
    assert code == 1
    assert "Topic 't1' failed" in errors
    assert desk.lines()[1].keys() == {"batch", "id", "error"}
    desk.go()

    assert desk.run()[0] == 0
    assert desk.ids() == ["t0", "t2", "t1"]
    assert desk.worked() == ["t0", "t1", "t2", "t1"]


def test_another_configuration_is_refused_but_an_operational_key_is_not(desk):
    desk.write(2)
    desk.run()
    before = desk.out.read_bytes()

    code, errors = desk.run("--words", "77")

    assert code == 2
    assert "another configuration" in errors
    assert desk.run("--no-cache")[0] == 0
    assert desk.out.read_bytes() == before


def test_results_can_go_to_a_pipe(desk):
    desk.write(2)
    process = desk.start("--out", "/dev/stdout", stdout=subprocess.PIPE, encoding="utf-8")
    assert process.communicate()[0].count("Tórshavn ⛴") >= 2
    assert process.returncode == 0
