"""The conflict finders, with the real models."""

import json
from functools import cache

import pytest

from cams_core import (
    Document,
    InputError,
    Judgment,
    Pipeline,
    Topic,
    read_topics,
    render,
    result_from_json,
    result_to_json,
    stages,
    validate,
)
from cams_core.training import train
from support import ROOT
from support.clusters import gather, groups, real, topic

CASES = ROOT / "benchmarks" / "cases" / "conflicts-tune.jsonl"
VALUES = "conflicts.use=values"


def sources(one, other):
    return {
        "a": [one, "The council will meet next week to discuss the matter."],
        "b": [other, "Several roads nearby were lined with onlookers."],
    }


def differences(evidence):
    return [{span.quote for span in conflict.differences} for conflict in evidence.conflicts]


@pytest.mark.parametrize(
    ("kind", "frame", "one", "other"),
    [
        ("figure", "{} were hurt when the stand collapsed.", "12", "21"),
        ("figure", "The fine for a first offence is {}.", "$200 to $400", "$200 to $700"),
        ("date", "The tunnel opened to traffic on {}.", "4 March", "9 April"),
        ("name", "The inquiry is being led by {}.", "Ann Okafor", "Luis Brandt"),
        ("direction", "The firm's exports {} last quarter.", "rose", "fell"),
        ("cause", "The stable fire was caused by {}.", "lightning", "a dropped cigarette"),
    ],
)
def test_a_conflict_records_its_kind_and_the_words_that_differ(kind, frame, one, other):
    evidence = gather(real(VALUES), sources(frame.format(one), frame.format(other)))
    assert differences(evidence) == [{one, other}]
    assert evidence.conflicts[0].kind == kind
    assert all(len(group) == 1 for group in groups(evidence))


def test_a_denial_meets_the_word_that_it_denies():
    texts = (
        "The crew reported no visible cracks in the hull.",
        "The crew reported cracks in the hull.",
    )
    evidence = gather(real(VALUES), sources(*texts))
    assert differences(evidence) == [{"no visible cracks", "cracks"}]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("The crash left 3 dead.", "The crash left 11 injured."),
        ("The bridge cost nearly $5 million.", "The bridge cost $4.9 million."),
        ("12 were hurt in the crash.", "A dozen were injured in the crash."),
        (
            "Ann Okafor is a geologist at the institute.",
            "Luis Brandt is a geologist at the institute.",
        ),
        ("She stayed in Room 14 of the clinic.", "She stayed 5 times in the clinic."),
        ("The crates were due to be flown to Oslo.", "The crates were on their way to Oslo."),
        ("The ticket costs $40.", "Does the ticket cost $90?"),
    ],
)
def test_look_alikes_are_no_conflict(one, other):
    assert not gather(real(VALUES), sources(one, other)).conflicts


def test_places_that_a_source_names_together_are_no_rivals():
    told = sources("The crane fell in Eastmoor.", "The crane fell in Tanner Street.")
    assert differences(gather(real(VALUES), told)) == [{"Eastmoor", "Tanner Street"}]
    told["c"] = ["Shops along Tanner Street, in Eastmoor, shut early."]
    assert not gather(real(VALUES), told).conflicts


def test_one_source_is_not_in_conflict_with_itself():
    told = {"a": ["12 were hurt in the crash.", "21 were hurt in the crash."], "b": ["It rained."]}
    assert not gather(real(VALUES), told).conflicts


def test_the_papers_recipe_links_a_contradiction():
    told = sources("12 were hurt in the crash.", "21 were hurt in the crash.")
    assert differences(gather(real("conflicts.use=nli"), told)) == [{"12", "21"}]


def test_a_refitted_model_is_used_and_names_its_backbones(tmp_path):
    config = Pipeline.from_config().config
    train(config, list(read_topics(CASES))[:12], out=tmp_path, only=["conflicts"])
    card = json.loads((tmp_path / "conflicts" / "card.json").read_text())
    assert card["backbones"].keys() == {"embedder"}
    pipeline = real("conflicts.use=values", f"pipeline.models={tmp_path}")
    run = pipeline.start(topic(sources("12 were hurt in the crash.", "21 were hurt in the crash.")))
    stages.gather(run)
    assert run.models["conflicts"] == "configured"


def test_too_few_labelled_conflicts_are_refused(tmp_path):
    with pytest.raises(InputError, match="needs 20 labelled conflicts"):
        train(
            Pipeline.from_config().config,
            list(read_topics(CASES))[:2],
            out=tmp_path,
            only=["conflicts"],
        )


ERASED = "Within 30 days, files are erased from servers. Within 60 days, backups are erased."


@pytest.mark.parametrize(
    ("one", "other", "links"),
    [
        (
            "Orlix shall refund the deposit on termination.",
            "Orlix may refund the deposit on termination.",
            1,
        ),
        (
            "Velmarin in hip surgery\n\nMean blood loss was 410 mL in the placebo group.",
            "Velmarin in liver resection\n\nMean blood loss was 730 mL in the placebo group.",
            0,
        ),
        (
            "Statement by Orlix\n\nWe employ 400 people.",
            "Statement by Norvell\n\nWe employ 90 people.",
            0,
        ),
        (f"{ERASED} Orlix is based in Tarn.", f"{ERASED} Support is open on weekdays.", 0),
        ("Dorvanic acid (DVA) reduces bleeding.", "Dorvanic acid (DRA) limits bleeding.", 0),
        (
            "Depot fire kills nine\n\nThe fire at the Tarn depot on Monday killed nine people.",
            "Blaze at depot\n\nThe fire at the Tarn depot on Monday killed two people.",
            1,
        ),
        (
            "Bridge collapse report\n\nThe collapse injured 12 people.",
            "Footbridge falls into river\n\nThe collapse injured 21 people.",
            1,
        ),
    ],
)
def test_a_conflict_is_about_one_thing(one, other, links):
    evidence = gather(real(VALUES), {"a": [one], "b": [other]})
    assert len(evidence.conflicts) == links


@cache
def summarizer(*overrides):
    return Pipeline.from_config(overrides=["cluster.use=none", *overrides])


def test_a_later_count_is_a_change_and_no_conflict():
    result = summarizer().summarize(
        [
            Document("wednesday.txt", "The Tarn clinic had counted 55 measles cases by Wednesday."),
            Document("monday.txt", "The Tarn clinic counted 40 measles cases on Monday."),
        ]
    )
    assert result.text == (
        "According to monday.txt, the Tarn clinic counted 40 measles cases on Monday; later, "
        "according to wednesday.txt, the Tarn clinic had counted 55 measles cases by Wednesday."
    )
    assert not result.conflicts and not validate(result)
    assert [span.quote for span in result.updates[0].differences] == [
        "40",
        "55",
        "Monday",
        "Wednesday",
    ]
    assert result_from_json(result_to_json(result)).updates == result.updates
    assert set(result.models) >= {"nli_verify"} and not {"nli", "similarity"} & set(result.models)


def test_a_count_that_has_risen_is_a_change_though_no_day_is_given():
    late = "The number of people ill after the Tarn fair has risen to 57."
    result = summarizer().summarize([late, "So far 18 people have fallen ill after the Tarn fair."])
    assert not result.conflicts
    assert [span.quote for span in result.updates[0].differences] == ["18", "57"]


def test_two_figures_for_one_rise_are_a_conflict():
    texts = [f"The number of people ill after the Tarn fair has risen to {n}." for n in (57, 75)]
    result = summarizer().summarize(texts)
    assert result.conflicts and not result.updates


def test_reworded_versions_are_one_voice_and_no_separate_works():
    versions = [
        "Stride terms, version 3\n\nWe collect your step count. We keep your route for 6 months.",
        "Stride terms, version 4\n\nYour step count is collected. We keep your route for 9 months.",
    ]
    (conflict,) = summarizer().summarize(versions).conflicts
    assert {span.quote for span in conflict.differences} == {"6 months", "9 months"}


def test_a_side_that_is_only_a_party_s_claim_is_shown(default_judge):
    (pleadings,) = (topic for topic in read_topics(CASES) if topic.id == "surgery1")
    text = Pipeline.from_config().summarize(pleadings.documents).text
    assert "August 14, 2021; but according to answer.txt" in text


@pytest.mark.parametrize(("name", "links"), [("Alice Varga", 1), ("Nora Varga", 0)])
def test_one_person_has_one_age(name, links):
    texts = [
        "Alice Varga, 33, met the dealer at Tarn Park in the spring.",
        f"{name}, 42, is suspected of buying stolen paintings from a dealer she met in a park.",
    ]
    assert len(summarizer().summarize(texts).conflicts) == links


def test_bare_numbers_do_not_conflict():
    lists = ["The order of rank is fixed.\n\n(3).\n\n(2).", "The Speaker ranks high.\n\n7.\n\n4."]
    assert not summarizer().summarize(lists).conflicts


def test_courtesies_do_not_conflict():
    mails = [
        "Sorry to bother you at the weekend. The boiler is broken.",
        "No bother at all, and thank you for the photos. A plumber comes on Wednesday.",
    ]
    assert not summarizer().summarize(mails).conflicts


@pytest.mark.parametrize("report", ["text", "markdown", "html"])
@pytest.mark.parametrize("shared", [False, True])
def test_a_report_words_a_change_with_its_dates(report, shared):
    result = summarizer().summarize(
        [
            Document("b", "The Tarn depot employs 55 people.", date="2025-03-01", source="Courier"),
            Document(
                "a", "The Tarn depot employs 40 people.", date="2019-03-01", source="Yearbook"
            ),
        ]
    )
    assert "Yearbook (2019-03-01), the Tarn depot employs 40 people; later" in result.text
    page = render(result, report, quotes_only=shared)
    earlier, later = page.index("Earlier: "), page.index("Later: ")
    assert "2019-03-01" in page[earlier:later] and "2025-03-01" in page[later:]
    assert "Sources disagree" not in page and "see disagreement" not in page


LEASE = (
    "Orlix lends the customer one label printer. The printer stays the property of Orlix. The "
    "customer must keep the printer in a dry room. Notices must be sent by registered post. "
    "Invoices are issued in crowns. The law of Veldmark governs this agreement. "
)


@pytest.mark.parametrize(
    ("frame", "publishers", "kind", "at_odds"),
    [
        ("{} people were hurt when the stand collapsed.", ("Post", "Courier"), "figure", True),
        ("{} people were hurt when the stand collapsed.", ("Post", "Post"), "change", False),
        (LEASE + "You must pay within {} days.", (None, None), "revision", True),
    ],
    ids=["one past event", "a correction", "a new version"],
)
def test_sources_of_two_dates(frame, publishers, kind, at_odds):
    result = summarizer("verify.use=none").summarize(
        [
            Document("a", frame.format(12), date="2024-05-01", source=publishers[0]),
            Document("b", frame.format(21), date="2024-05-03", source=publishers[1]),
        ]
    )
    assert [link.kind for link in result.links] == [kind]
    assert bool(result.conflicts) == at_odds
    assert ("; later, " in result.text) == (kind != "figure")


def test_a_selected_claim_gets_a_check_that_the_first_search_had_no_time_for():
    told = [
        ("The ferry Marigold sank off Tarn with {} passengers aboard.", 212, 340),
        ("The harbour kiosk sells postcards for {} cents each.", 60, 90),
    ]
    documents = [Document(f"d{n}", " ".join(row[0].format(row[n]) for row in told)) for n in (1, 2)]
    pipeline = summarizer("verify.use=none", "conflicts.checks=1")
    assert (
        len(stages.gather(pipeline.start(Topic("t", tuple(documents)), words=100)).conflicts) == 1
    )
    result = pipeline.summarize(documents, words=100)
    assert len(result.conflicts) == 2
    assert [len(sentence.sides) for sentence in result.sentences] == [2, 2]


def test_a_judge_that_scores_only_support_finds_values_and_says_so(monkeypatch):
    pipeline = real(VALUES, "pipeline.cache=false")
    run = pipeline.start(topic(sources("12 were hurt in the crash.", "21 were hurt in the crash.")))
    model = run.component("nli_verify")
    judge = model.judge
    monkeypatch.setattr(type(model), "three_way", False)
    monkeypatch.setattr(
        type(model),
        "judge",
        lambda _, pairs: [Judgment(j.entailment, 1 - j.entailment, 0) for j in judge(pairs)],
    )
    assert differences(stages.gather(run)) == [{"12", "21"}]
    assert "scores only support" in run.warnings[0]
