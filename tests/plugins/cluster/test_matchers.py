"""With the real default models."""

import pytest

from cams_core import stages
from support.clusters import gather, groups, one_each, real, topic

SAME = [
    ("12 were hurt.", "A dozen injured."),
    ("The project cost nearly $5 million.", "The project cost $4.9 million."),
    ("The court dismissed the appeal.", "The appeal was thrown out by the court."),
    ("Maria Lopez resigned as mayor.", "Mayor Maria Lopez has stepped down."),
    ("No one was hurt in the fire.", "The fire caused no injuries."),
    ("Acme sued Borealis.", "Borealis was sued by Acme."),
    ("The fire started in the kitchen.", "The blaze began in the kitchen, firefighters said."),
]
CLASHING = [
    ("12 were hurt.", "21 were hurt."),
    ("3 dead.", "11 injured."),
    ("There were 40 cases on Monday.", "There were 55 cases by Wednesday."),
    ("The lease ends on 4 May 2021.", "The lease ends on 4 June 2021."),
    ("Profits rose in the spring.", "Profits fell in the spring."),
    ("Smith resigned on Monday.", "Jones resigned on Monday."),
    ("Maria Lopez flew to Paris.", "Maria Lopez travelled to Rome."),
    ("Acme sued Borealis.", "Borealis sued Acme."),
    ("Police found a weapon.", "Police found no weapon."),
    ("The banker has not been formally charged.", "The banker has been charged."),
    ("The tenant must pay for repairs.", "The landlord must pay for repairs."),
    ("The patient was given aspirin.", "The patient was given heparin."),
    ("The suspect fled before police arrived.", "The suspect fled after police arrived."),
]
RELATED = [
    ("12 people were hurt.", "12 people were arrested."),
    ("The fire started in the kitchen.", "The fire destroyed the kitchen."),
    ("The council approved the budget.", "The council debated the budget."),
    ("The company will cut 200 jobs.", "The company employs 200 people."),
    ("The bridge closed on Monday.", "The bridge was built in 1962."),
]
REPORTS = {
    "a": [
        "A ferry ran aground near Calder on Sunday night.",
        "All 214 passengers were taken off the ferry by lifeboat.",
        "The ferry's owner has promised refunds.",
    ],
    "b": [
        "Lifeboats rescued the 214 passengers from the ferry.",
        "The ferry was built in Gdansk.",
        "On Sunday night a ferry became stuck on rocks off Calder.",
    ],
}


def match(pairs, *overrides):
    return real(*overrides).start(topic({})).match(pairs)


def test_paraphrases_match_and_other_facts_do_not():
    pairs = SAME + CLASHING + RELATED
    matched = [pair for pair, score in zip(pairs, match(pairs), strict=True) if score > 0.5]
    assert matched == SAME


def test_two_sources_merge_only_on_the_same_fact():
    pairs = SAME + CLASHING + RELATED
    assert [p for p in pairs if len(gather(real(), one_each(*p)).clusters) == 1] == SAME


def test_three_spellings_of_a_figure_are_one_cluster_and_another_figure_is_not():
    twelve = ["12 were hurt", "twelve injured", "a dozen injured"]
    found = groups(gather(real(), one_each(*twelve, "21 were hurt")))
    assert found == {frozenset(twelve), frozenset(["21 were hurt"])}


def test_copies_of_a_report_change_no_merge():
    a, b = REPORTS.values()
    wanted = set(map(frozenset, [(a[0], b[2]), (a[1], b[0]), [a[2]], [b[1]]]))
    assert groups(gather(real(), REPORTS)) == wanted
    assert groups(gather(real(), REPORTS | {f"copy{n}": a for n in range(50)})) == wanted


@pytest.mark.parametrize("use", ["learned", "entailment", "cosine"])
def test_a_score_depends_on_neither_order_nor_company(use):
    pairs = [*SAME[:3], *RELATED[:2], ("", "Text."), ("...", "?"), ("🙂 桥已关闭", "桥已关闭。")]
    together = match(pairs, f"matcher.use={use}")
    alone = [match([(other, one)], f"matcher.use={use}")[0] for one, other in pairs]
    assert alone == pytest.approx(together, abs=1e-6)
    assert all(0 <= score <= 1 for score in together)


def test_unrelated_and_clashing_pairs_cost_no_model_call():
    run = real().start(topic({}))
    assert max(run.match([CLASHING[0], ("The bridge closed.", "Bees make honey.")])) < 0.05
    assert run.counts["nli_pairs"] == 0


def test_look_alikes_are_judged_within_a_budget_and_the_rest_stay_apart():
    ships = "Aurora Borealis Calypso Delphine Elvira Fortuna Galatea Hesper".split()
    sources = {
        "a": [f"The ferry {ship} sank." for ship in ships],
        "b": [f"The ferry {ship} has sunk." for ship in ships],
    }
    run = real().start(topic(sources), words=20)
    merged = [c for c in stages.gather(run).clusters if len(c.claim_ids) > 1]
    assert 0 < run.counts["nli_pairs"] <= 4 and len(merged) <= 2


def test_only_a_merge_of_other_words_is_tentative():
    sources = REPORTS | {"c": [REPORTS["a"][2]]}
    clusters = gather(real(), sources).clusters
    assert [(len(c.claim_ids), c.tentative) for c in clusters] == [
        (2, True),
        (2, True),
        (2, False),
        (1, False),
    ]


def test_entailment_one_way_is_enough_only_on_request():
    pair = [("The old bridge in Calder closed on Monday.", "The bridge in Calder closed.")]
    near = ("matcher.use=entailment", "matcher.min_cosine=0.6")
    assert match(pair, *near)[0] < 0.5 < match(pair, *near, "matcher.directions=either")[0]
    assert match([SAME[2]], "matcher.use=entailment", "matcher.min_cosine=0.99") == [0]


def test_cosine_alone_merges_what_the_check_would_not():
    assert match([CLASHING[0]], "matcher.use=cosine")[0] > 0.5
