from itertools import combinations

from cams_core import Document, Side, stages
from cams_core.language import name_sources
from cams_core.language.sources import source_names
from support.rewriting import Case


def test_a_conflict_is_one_sentence_with_the_earlier_source_first():
    case = Case(
        Document("b", "Twenty people were hurt.", source="Fire Service", date="2024-05-02"),
        Document("a", "Twelve people were hurt.", source="Harbour Post", date="2024-05-01"),
    )
    case.oppose("Twenty", "Twelve")
    (draft,) = stages.verify(case.evidence, case.drafts(), case.run)
    assert draft.text == (
        "According to Harbour Post (2024-05-01), twelve people were hurt, "
        "but according to Fire Service (2024-05-02), twenty people were hurt."
    )
    assert draft.sides == (
        Side("twelve people were hurt", "g2", "Harbour Post (2024-05-01)"),
        Side("twenty people were hurt", "g1", "Fire Service (2024-05-02)"),
    )


def test_three_sides_share_a_sentence():
    case = Case("The fine was $10.", "The fine was $20.", "Acme paid a fine of $30.")
    case.oppose("$10", "$20")
    case.oppose("$20", "$30")
    assert case.summary() == [
        "According to a.txt, the fine was $10; according to b.txt, the fine was $20; "
        "and according to c.txt, Acme paid a fine of $30."
    ]


def test_every_link_of_a_large_dispute_is_stated_without_a_sentence_for_each():
    figures = [f"${n}0" for n in range(1, 7)]
    case = Case(*(f"The fine was {figure}." for figure in figures))
    for pair in combinations(figures, 2):
        case.oppose(*pair)
    drafts = case.drafts()
    assert len(drafts) == 2
    assert {side.cluster_id for d in drafts for side in d.sides} == set(case.evidence.cluster)


def test_a_source_that_is_silent_on_the_figure_takes_no_side():
    case = Case("Twelve people were hurt.", "Twenty people were hurt.", "Several were injured.")
    case.merge("Twelve", "Several")
    case.oppose("Twelve", "Twenty")
    (draft,) = case.drafts()
    assert [side.source for side in draft.sides] == ["a.txt", "b.txt"]
    assert {claim.span.doc_id for claim in case.evidence.cited(draft)} == {"a.txt", "b.txt"}


def test_an_unselected_side_is_not_written():
    case = Case("Twelve people were hurt.", "Twenty people were hurt.")
    case.oppose("Twelve", "Twenty")
    assert case.summary("Twelve") == ["Twelve people were hurt."]


def test_sources_get_distinct_names():
    names = source_names(
        [
            Document("1", "x", source="Post", date="2024-05-01T10:00"),
            Document("2", "x", source="Post", date="2024-05-02"),
            Document("3", "x", title="Incident\nreport"),
            Document("4", "x", title="A title that is much too long to serve as a name"),
        ]
    )
    assert list(names.values()) == [
        "Post (2024-05-01)",
        "Post (2024-05-02)",
        '"Incident report"',
        "4",
    ]
    assert name_sources(["4", "3", "4"], names) == '4 and "Incident report"'
    assert name_sources(names, names) == "Post (2024-05-01) and 3 other sources"
