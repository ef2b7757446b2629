"""The annotation tool. Every label here is scripted, and none is a result."""

import threading
from collections import Counter
from contextlib import contextmanager
from itertools import pairwise
from urllib.error import HTTPError
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect
from pytest import approx

from cams_eval.human.analysis import fleiss_kappa
from cams_eval.human.design import load_design
from cams_eval.human.logbook import Logbook
from cams_eval.human.server import StudyServer
from support.chromium import chromium
from support.studies import cams, write_lines

SYSTEMS = ("alpha", "beta", "gamma")


def prepare(root, claims, *flags):
    for system in SYSTEMS:
        cited = [{"doc_id": "a.txt", "quote": "<i>Cited</i>\n words", "char_start": 9}]
        shown = {"citations": cited, "context": [{"doc_id": "a.txt", "quote": "Lee said"}]}
        sentences = [{"text": f"<b>Claim</b> {n}.", **shown} for n in range(10)]
        write_lines(
            root / f"{system}.jsonl", *({"id": n, "sentences": sentences} for n in range(9))
        )
    files = [root / f"{system}.jsonl" for system in SYSTEMS]
    return cams("study", "prepare", *files, "--out", root / "study", "--claims", claims, *flags)


@contextmanager
def serving(folder, **options):
    with StudyServer(folder, ("127.0.0.1", 0), **options) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server.links
        server.shutdown()


def test_the_order_is_a_latin_square_with_related_items_apart(tmp_path):
    prepare(tmp_path, 30)
    design, seats = load_design(tmp_path / "study"), Counter()
    for annotator in design.annotators:
        assert sorted(annotator.order) == list(range(90))
        items = [design.items[index] for index in annotator.order]
        assert set(Counter(item.system for item in items[:30]).values()) == {10}
        for position in range(30):
            steps = [step for step, item in enumerate(items) if item.position == position]
            assert all(later - earlier >= 20 for earlier, later in pairwise(steps))
            seats.update((position, seat, items[step].system) for seat, step in enumerate(steps))
    assert set(seats.values()) == {1}


def test_preparing_refuses_too_few_claims_and_an_existing_study(tmp_path):
    assert "give 90 claims a system" in prepare(tmp_path, 91).stderr
    assert [prepare(tmp_path, 1).exit_code for _ in range(2)] == [0, 2]


def test_files_that_share_no_topic_are_refused_as_such(tmp_path):
    sentences = [{"text": "It fell.", "citations": [{"doc_id": "a", "quote": "It fell."}]}]
    files = [tmp_path / "x.jsonl", tmp_path / "y.jsonl"]
    for path in files:
        write_lines(path, {"id": f"{path.stem}1", "sentences": sentences})
    refusal = cams("study", "prepare", *files, "--out", tmp_path / "study").stderr
    assert "share no topic id: x has 'x1'; y has 'y1'" in refusal


def test_fleiss_kappa():
    # Agreement is (1 + 1/3 + 1 + 1/3) / 4, and chance is 1/2.
    assert fleiss_kappa(["aaa", "aab", "bbb", "abb"]) == approx(1 / 3)
    assert fleiss_kappa(["aaa", "aaa"]) is None


def test_the_report_takes_majorities_and_keeps_the_labels_of_interruptions(tmp_path):
    prepare(tmp_path, 1)
    design = load_design(folder := tmp_path / "study")
    given = {
        "alpha": [("full", 4), ("full", 8), ("none", 121)],
        "beta": [("full", 10), ("partial", 20), ("none", 120)],
        "gamma": [("none", 1)] * 3,
    }
    for number, annotator in enumerate(design.annotators):
        logbook = Logbook(folder, annotator)
        for step, index in enumerate(annotator.order):
            label, seconds = given[design.items[index].system][number]
            logbook.show(1000)
            logbook.submit(step, label, 1000 + seconds)
    report = cams("study", "report", folder).stdout
    assert "| alpha | 1 | 100.0 | 0 | 6.0 | 6.0 | 1 |" in report
    assert "| beta | 1 | 0.0 | 1 | 50.0 | 20.0 | 0 |" in report
    assert "0.02 on three labels" in report


def test_a_line_cut_off_by_a_crash_costs_no_later_label(tmp_path):
    prepare(tmp_path, 1)
    annotator = load_design(folder := tmp_path / "study").annotators[0]
    (folder / "labels-A1.jsonl").write_text('{"step": 0, "time": 1}\n{"step": 0, "ti')
    Logbook(folder, annotator).submit(0, "full", 3)
    assert Logbook(folder, annotator).labels == [("full", 2)]


def test_a_wrong_link_or_label_is_refused(tmp_path):
    prepare(tmp_path, 1)
    with serving(tmp_path / "study") as links:
        for url, form, status in ((links["A1"] + "x", None, 404), (links["A1"], b"label=x", 400)):
            with pytest.raises(HTTPError, match=str(status)):
                urlopen(url, form)


def test_an_annotator_in_chromium_loses_nothing_to_a_reload_or_a_restart(tmp_path):
    prepare(tmp_path, 1)
    folder, now = tmp_path / "study", [0]
    with chromium() as browser:
        page = browser.new_page()
        page.clock.pause_at(0)
        with serving(folder, clock=lambda: now[0]) as links:
            page.goto(links["A1"])
            now[0] = 100  # reading the instructions is not timed
            page.get_by_role("button", name="Start").click()
            expect(page.locator("blockquote")).to_have_text(["Lee said", "<i>Cited</i> words"])
            expect(page.locator(".source")).to_have_text("a.txt")
            assert not any(system in page.content() for system in SYSTEMS)
            now[0] = 103
            page.reload()
            now[0] = 107
            page.clock.run_for(1000)
            with page.expect_navigation():
                page.keyboard.press("2")
            page.clock.run_for(400)
            page.keyboard.press("2")  # too soon to be meant for this item
            page.clock.resume()
            expect(page.locator(".progress")).to_have_text("Item 2 of 3")
            urlopen(links["A1"], b"step=0&label=none")  # a stale tab
            page.get_by_label("Take a break").check()
            page.get_by_role("button", name="Fully supported").click()
            expect(page.locator(".progress")).to_have_text("2 of 3 done")
        now[0] = 900
        with serving(folder, clock=lambda: now[0]) as links:
            page.goto(links["A1"])
            page.get_by_role("button", name="Continue").click()
            page.get_by_role("button", name="Not supported").click()
            expect(page.get_by_text("All 3 items are done")).to_be_visible()
    labels = Logbook(folder, load_design(folder).annotators[0]).labels
    assert labels == [("partial", 7), ("full", 0), ("none", 0)]
