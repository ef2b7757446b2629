"""Results built by hand, so that no model runs."""

from attrs import evolve
from click.testing import CliRunner

from cams_core import (
    Claim,
    Cluster,
    Conflict,
    Document,
    Dropped,
    Fact,
    Location,
    Repair,
    Result,
    Sentence,
    Side,
    Statement,
    Verification,
    validate,
)
from cams_core.cli.main import main
from cams_core.provenance.locator import Locator

PASSED = Verification(True, 0.97)
MARKUP = (
    "=1+1 </p></script><script>window.hacked = 1</script> <img src=x onerror='window.hacked=1'> "
    "**bold** [link](http://127.0.0.1:9/) `code` &amp; {{ 7 * 7 }} \x1b[31m [7] <!-- # _it_"
)


def cams(*arguments, **options):
    return CliRunner().invoke(main, list(map(str, arguments)), **options)


def span(document, quote):
    start = document.text.index(quote)
    return Locator(document).span(start, start + len(quote))


def summary(documents, facts, cited, **rest):
    """`facts` lists each cluster's spans. Each cluster numbered in `cited` becomes a sentence."""
    claims, clusters = [], []
    for number, spans in enumerate(facts, 1):
        own = [Claim(f"c{number}-{n}", s.quote, s) for n, s in enumerate(spans)]
        claims += own
        clusters.append(Cluster(f"g{number}", own[0].text, tuple(c.id for c in own), number / 1e4))
    sentences = tuple(
        Sentence(facts[n - 1][0].quote, (f"g{n}",), tuple(facts[n - 1]), verification=PASSED)
        for n in cited
    )
    result = Result("t", tuple(documents), tuple(claims), tuple(clusters), (), sentences, **rest)
    assert validate(result) == []
    return result


def one_quote(text, quote=None, doc_id="a.txt", **about):
    document = Document(doc_id, text, **about)
    return summary([document], [[span(document, quote or text)]], [1])


NEWS = Document(
    "news.txt",
    "🔥👩‍🚒 Cafe\u0301 İß 火灾\r\n\r\nThe mill burned down on Monday.\r\n"
    "Twelve people were hurt.\r\nThe mayor was abroad. Roads were shut.",
)
WIRE = Document("wire.txt", "The mill burned down on Monday.")
REPORT = Document(
    "report.pdf",
    "Fire destroyed the mill on Monday. In all 21 people were hurt. A secret was kept.",
    title="Incident report",
    sha256="ab" * 32,
    locations=(Location(0, "page 1"), Location(45, "page 2")),
)
MEMO = Document("memo.docx", "The mill burned.", locations=(Location(0, "paragraph 4"),))


def mill_fire():
    """Three sentences: one of many sources, one that gives a conflict, one that was repaired."""
    burned = "The mill burned down on Monday."
    facts = [
        [
            span(NEWS, burned),
            span(WIRE, burned),
            span(REPORT, "Fire destroyed the mill on Monday."),
            span(MEMO, "The mill burned."),
        ],
        [span(NEWS, "Twelve people were hurt.")],
        [span(REPORT, "In all 21 people were hurt.")],
        [span(NEWS, "Roads were shut.")],
        [span(NEWS, "The mayor was abroad.")],
        [span(REPORT, "A secret was kept.")],
    ]
    result = summary([NEWS, WIRE, REPORT, MEMO], facts, [1, 4], copies=(("news.txt", "wire.txt"),))
    both = Sentence(
        "One report says twelve people were hurt, another 21.",
        ("g2", "g3"),
        (*facts[1], *facts[2]),
        sides=(Side("twelve people were hurt", "g2"), Side("21", "g3")),
        verification=PASSED,
    )
    repair = Repair("regenerate", "Roads were shut as the mayor was abroad.", ("g4",), "mayor?")
    first, last = result.sentences
    return evolve(
        result,
        sentences=(
            evolve(first, partial_sources=("memo.docx",)),
            both,
            evolve(last, verification=evolve(PASSED, repairs=(repair,))),
        ),
        conflicts=(
            Conflict(("g2", "g3"), 0.9, differences=(span(NEWS, "Twelve"), span(REPORT, "21"))),
        ),
        dropped=(Dropped("verify", "no support for 'secret'", "A secret was kept for years."),),
        warnings=("scan.pdf has no text layer.",),
    )


def checked_draft():
    """One statement of each verdict."""
    burned, roads = span(NEWS, "The mill burned down on Monday."), span(NEWS, "Roads were shut.")
    parts = (Fact("Roads were shut", 0.9, True), Fact("schools closed", 0.1, False))
    wrong = (Fact("The mill burned on Friday.", 0.0, False, contradicted=True),)
    statements = (
        Statement("The mill burned down.", "supported", (burned,), (), PASSED),
        Statement(
            "Roads were shut and schools closed.",
            "partial",
            (roads,),
            verification=Verification(False, 0.4, parts),
        ),
        Statement(wrong[0].text, "contradicted", (burned,), (), Verification(False, 0.0, wrong)),
        Statement("Trains ran late.", "unsupported", (roads,)),
        Statement("It snowed.", "unsupported", ()),
    )
    return evolve(mill_fire(), task="attribute", sentences=(), statements=statements)


POLICY = Document(
    "policy.txt",
    "Exclusions\nFlood damage is not covered. Fire is.\n“The damage is £4 million,” said Ann Roe.",
    source="Tarn Mutual",
    date="2025-03-11",
)
LETTER = Document("letter.txt", "We put the damage at £5 million in all.")


def judged_draft():
    """Context, failing words, a dissent, chatter, and a statement that nothing checked."""
    damage, speaker = span(POLICY, "The damage is £4 million"), span(POLICY, "said Ann Roe.")
    wrong = Verification(False, 0.0, reason="the figure differs", failing=((14, 24),))
    statements = (
        Statement(
            "Here is my summary:",
            "unchecked",
            (),
            verification=Verification(False, 0.0, reason="it asserts nothing"),
        ),
        Statement(
            "Floods are excluded.",
            "supported",
            (span(POLICY, "Flood damage is not covered."),),
            verification=PASSED,
            context=(span(POLICY, "Exclusions"),),
        ),
        Statement(
            "The damage is £9 million.",
            "contradicted",
            (damage,),
            verification=wrong,
            context=(speaker,),
            differences=(span(POLICY, "£4 million"),),
        ),
        Statement(
            "Roe put the damage at £4 million.",
            "supported",
            (damage,),
            verification=PASSED,
            context=(speaker, span(LETTER, LETTER.text)),
            differences=(span(LETTER, "£5 million"),),
        ),
        Statement("Fire is covered.", "unchecked", ()),
    )
    gap = ("scan.pdf could not be read.",)
    documents = (POLICY, LETTER)
    result = Result("t", documents, statements=statements, task="attribute", warnings=gap)
    assert validate(result) == []
    return evolve(result, incomplete=gap)
