import pytest

from cams_core import Document, stages
from rewrite.support import Case

FIRE = [
    "A fire destroyed a warehouse on Monday.",
    "Crews put the fire out at dawn.",
    "The harbour reopens on Friday.",
]


def test_points_are_told_in_the_order_of_their_source():
    assert Case(" ".join(FIRE)).summary("reopens", "Crews", "destroyed") == FIRE


@pytest.mark.parametrize("override", ["rewrite.order=salience", "rewrite.use=verbatim"])
def test_the_order_of_selection_can_be_kept(override):
    case = Case(" ".join(FIRE), overrides=[override])
    assert case.summary("reopens", "Crews", "destroyed") == FIRE[::-1]


def test_later_documents_come_later():
    case = Case(
        Document("b", "The weather was dry. An inquiry blamed a motor.", date="2024-05-09"),
        Document("a", " ".join(FIRE), date="2024-05-01"),
    )
    assert case.summary("inquiry", "destroyed", "Crews", "reopens") == [
        *FIRE,
        "An inquiry blamed a motor.",
    ]


def test_a_point_from_another_source_joins_its_subject():
    other = "The port is old. Its cranes are new. Rain fell. The fire crews used foam at dawn."
    first = " ".join([*FIRE[:2], "Nobody was hurt.", FIRE[2]])
    summary = Case(first, other).summary("destroyed", "Crews", "reopens", "foam")
    assert summary == [*FIRE[:2], "The fire crews used foam at dawn.", FIRE[2]]


@pytest.mark.parametrize(
    "sentence",
    [
        "The road was closed in both directions, and trucks were diverted through the village.",
        "A man robbed the bank on Friday and fled in a stolen taxi.",
        "The driver ignored a red light, and the truck hit a bus, police said.",
        "The firm refused the claim, saying that the policy had lapsed.",
        "Officers later arrested Tom Hale, who had fled to the coast.",
        "The chain bought its main rival, a deal that creates the largest group in Europe.",
        '"We rang twice," said Ann Leeson, a senior nurse on the night shift at the clinic.',
        "Prosecutors allege that the clerk forged the deed and that the bank hid the loss.",
    ],
)
def test_clauses_of_one_sentence_are_joined_again(sentence):
    (draft,) = Case(sentence).drafts()
    assert (draft.text, draft.cluster_ids) == (sentence, ("g1", "g2"))


def test_a_relative_clause_is_joined_with_and():
    case = Case("Ann Lee, who ran the ward for years, resigned from the hospital on Monday.")
    expected = "Ann Lee ran the ward for years and resigned from the hospital on Monday."
    assert case.summary() == [expected]


def test_items_of_one_list_share_their_lead_in():
    case = Case("The operator must not:\n- store fuel on the quay\n- load after dark\n")
    assert case.summary() == ["The operator must not: store fuel on the quay; load after dark."]


WARD = (
    "The ward closed in May. Dr. Ann Leeson ran it. Leeson blamed the budget cuts. "
    "The roof leaked. Leeson has since moved abroad."
)


def test_a_person_is_introduced_once_and_then_shortened():
    assert Case(WARD).summary("closed", "blamed", "abroad") == [
        "The ward closed in May.",
        "Dr. Ann Leeson blamed the budget cuts.",
        "Leeson has since moved abroad.",
    ]


def test_a_title_is_not_added_beyond_the_budget():
    assert Case(WARD, words=6).summary("blamed") == ["Ann Leeson blamed the budget cuts."]


def test_words_that_surnames_save_pay_for_a_title():
    assert Case(WARD, words=12).summary("blamed", "abroad")[0].startswith("Dr. Ann Leeson")


def test_a_conflict_sentence_is_not_relied_on_to_introduce_a_person():
    case = Case(WARD, "Ann Leeson blamed the staff.")
    case.oppose("budget", "staff")
    assert case.summary("budget", "staff", "abroad")[-1] == "Dr. Ann Leeson has since moved abroad."


def test_a_sentence_comes_after_the_one_that_introduces_its_subject():
    first = f"{FIRE[0]} Rain fell. The letter blamed the warehouse fire on a motor."
    other = "The port is old. Its cranes are new. Gulls nest on them. An insurer sent a letter."
    assert Case(first, other).summary("destroyed", "motor", "insurer")[1:] == [
        "An insurer sent a letter.",
        "The letter blamed the warehouse fire on a motor.",
    ]


def test_the_summary_does_not_open_with_something_taken_as_known():
    case = Case("The blaze gutted the warehouse, a fire officer said.", FIRE[0])
    assert case.summary()[0] == FIRE[0]


@pytest.mark.parametrize(
    ("later", "is_replaced"),
    [("The warehouse burned down.", True), ("The warehouse allegedly burned down.", False)],
)
def test_the_opening_is_in_a_sources_opening_words_unless_a_hedge_is_lost(later, is_replaced):
    case = Case(FIRE[0], f"The port is old. {later}")
    case.merge("burned", "destroyed")
    assert case.summary("burned") == [FIRE[0] if is_replaced else later]


def test_a_second_source_keeps_its_own_order():
    other = ["The harbour reopens to ships on Friday.", "The roof fell in.", "Two cranes melted."]
    case = Case(" ".join([FIRE[0], "Its roof collapsed.", "Gulls fled.", FIRE[2]]), " ".join(other))
    case.merge("destroyed", "roof fell")
    summary = case.summary("destroyed", "Gulls", "reopens on", "ships", "cranes")
    assert summary.index(other[0]) < summary.index(other[2])


def test_a_description_is_given_once():
    text = (
        "Once she was sales director, Ann Leeson cut the staff. Rain fell. "
        "On Monday, sales director Ann Leeson resigned. Leeson said nothing."
    )
    assert Case(text).summary("cut", "resigned")[1] == "On Monday, Leeson resigned."


def test_two_people_of_one_surname_keep_their_names():
    case = Case(WARD, "Dr. Bob Leeson denied it. Leeson runs the trust.")
    assert "Ann Leeson has since moved abroad." in case.summary("blamed", "abroad", "denied")


def test_a_repeated_point_is_written_once():
    case = Case(FIRE[0], "A fire destroyed a grain warehouse on Monday night.")
    assert case.summary() == ["A fire destroyed a grain warehouse on Monday night."]
    assert [dropped.cluster_ids for dropped in case.run.dropped] == [("g1",)]


@pytest.mark.parametrize(
    "other", ["The fire did not spread to 3 sheds.", "The fire spread to 4 sheds."]
)
def test_another_figure_or_polarity_is_no_repeat(other):
    assert len(Case("The fire spread to 3 sheds.", other).summary()) == 2


def test_a_pronoun_is_kept_only_after_its_antecedent():
    text = "The storm came at noon. The truck hit a wall. It collapsed at once. Nobody was hurt."
    assert "It collapsed at once." in Case(text).summary()
    case = Case(text)
    assert case.summary("storm", "collapsed", "Nobody") == [
        "The storm came at noon.",
        "Nobody was hurt.",
    ]
    assert [dropped.text for dropped in case.run.dropped] == ["It collapsed at once."]


def test_another_sources_wording_replaces_a_dangling_one():
    case = Case("The truck hit a wall. It collapsed at once.", "The wall fell down at once.")
    case.merge("collapsed", "fell")
    assert case.summary("collapsed") == ["The wall fell down at once."]


def test_the_first_person_is_quoted_with_its_source():
    case = Case(FIRE[0], "On Monday I saw smoke over the quay.")
    drafts = stages.verify(case.evidence, case.drafts(), case.run)
    assert drafts[1].text == 'According to b.txt, "On Monday I saw smoke over the quay."'


def test_regeneration_moves_towards_the_source_and_then_gives_up():
    case = Case(WARD)
    attempts = list(case.drafts("blamed"))
    while attempts[-1] and len(attempts) < 5:
        attempts += case.run.regenerate(case.evidence, attempts[-1:])
    assert [draft and draft.text for draft in attempts] == [
        "Dr. Ann Leeson blamed the budget cuts.",
        "Ann Leeson blamed the budget cuts.",
        "Leeson blamed the budget cuts.",
        None,
    ]
