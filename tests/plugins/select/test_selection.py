import json

import pytest

from cams_core import (
    Claim,
    Cluster,
    ConfigError,
    Conflict,
    Document,
    EmptySummaryError,
    Evidence,
    Pipeline,
    Topic,
    load_config,
    stages,
)
from cams_core.training import train

FACTS = [
    "A storm flooded the town of Harwick on Sunday night.",
    "The flood destroyed 40 homes.",
    "The flood destroyed 65 homes.",
    "Schools in Harwick will stay closed until Thursday.",
    "On Sunday night a storm flooded the town of Harwick.",
    "Insurers expect claims of several million pounds.",
]
DISPUTE = Conflict(("g1", "g2"), 0.9)


def select(conflicts=(), texts=FACTS, overrides=None, **settings):
    """Cluster `gN` has the text `texts[N]`, and quotes `FACTS[N]`."""
    documents = (Document("a", " ".join(FACTS[0::2])), Document("b", " ".join(FACTS[1::2])))
    run = Pipeline.from_config(overrides=overrides or {}).start(Topic("t", documents), **settings)
    claims = tuple(
        Claim(f"c{n}", text, run.locator("ab"[n % 2]).locate(FACTS[n]))
        for n, text in enumerate(texts)
    )
    clusters = tuple(Cluster(f"g{n}", text, (f"c{n}",)) for n, text in enumerate(texts))
    return stages.select(Evidence(documents, claims, clusters, conflicts), run), run


def test_a_repeated_fact_is_selected_once():
    chosen = set(select()[0].cluster_ids)
    assert len(chosen & {"g0", "g4"}) == 1
    assert {"g3", "g5"} <= chosen


@pytest.mark.parametrize("words", [10, 12, 18, 25, 30, 200])
def test_the_budget_holds_and_no_side_stands_alone(words):
    chosen = select([DISPUTE], words=words)[0].cluster_ids
    assert sum(len(FACTS[int(key[1:])].split()) for key in chosen) <= words
    assert ("g1" in chosen) == ("g2" in chosen)


@pytest.mark.parametrize(("policy", "sides"), [("surface-both", {"g1", "g2"}), ("defer", set())])
def test_conflict_policy(policy, sides):
    selection, _ = select([DISPUTE], overrides={"select.conflicts": policy}, words=36)
    assert set(selection.cluster_ids) & {"g1", "g2"} == sides


def test_theta_stops_selection():
    scores = sorted(select()[0].salience.values())
    theta = (scores[-1] + scores[-2]) / 2
    assert len(select(overrides={"select.theta": theta})[0].cluster_ids) == 1
    with pytest.raises(EmptySummaryError, match=r"select\.theta"):
        select(overrides={"select.theta": 2.0})


def test_a_budget_that_nothing_fits_is_named():
    with pytest.raises(EmptySummaryError, match="Raise --words"):
        select(words=2)


def test_a_claim_that_its_source_does_not_back_scores_lower():
    texts = [*FACTS[:5], "Insurers refuse to pay any compensation."]
    on, off = (select(texts=texts, overrides={"select.self_support": s})[0] for s in (True, False))
    assert on.salience["g5"] < 0.7 * off.salience["g5"]
    assert on.salience["g0"] == off.salience["g0"]


def test_focus_steers_selection():
    selection, run = select(focus="When do the schools reopen?")
    assert (selection.cluster_ids[0], run.warnings) == ("g3", [])


def test_a_focus_that_the_sources_do_not_address_is_reported():
    selection, run = select(focus="Who won the chess final?")
    assert "do not seem to address" in run.warnings[0]
    assert selection == select()[0]


def test_a_trained_selector_learns_from_references_and_refuses_other_features(tmp_path):
    documents = (Document("a", " ".join(FACTS)),)
    topics = [Topic(f"t{n}", documents, extras={"reference": FACTS[5]}) for n in range(8)]
    plain = {"extract.use": "sentences", "cluster.use": "none", "conflicts.use": "none"}
    (folder,) = train(
        load_config(overrides=plain), topics, out=tmp_path, only=["selector"]
    ).values()
    trained = Pipeline.from_config(overrides=plain | {"pipeline.models": str(tmp_path)})
    assert trained.summarize(documents, words=8).text == FACTS[5]
    assert "embedder" in json.loads((folder / "card.json").read_text())["backbones"]

    model = folder / "model.txt"
    model.write_text(model.read_text().replace("first_rank", "moon_phase"))
    (folder / "card.json").touch()
    with pytest.raises(ConfigError, match="moon_phase"):
        trained.summarize(documents)
