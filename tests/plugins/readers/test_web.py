import pytest

from cams_core import InputError
from support.files import place, read, read_one

STORY = [
    "The café on the quay closed on Monday after forty years, its owner said in a statement.",
    "She blamed the rent, which rose by 12% in January, and a fall in the number of visitors.",
    "Nobody was hurt.",
    "The council said that it would look for a new tenant before the start of the summer season.",
]
PAGE = """<!DOCTYPE html><html><head><meta charset="{charset}"><title>Café closes</title>
<meta property="og:site_name" content="The Courier">
<meta property="article:published_time" content="2025-03-04T08:00:00Z">
<script>track("visit")</script></head><body>
<div id="cookie-banner"><p>We use cookies to improve your visit. Accept them all.</p></div>
<div class="menu"><a href="/">Home</a> <a href="/sport">Sport</a></div>
<article><h1>Café closes</h1>{story}<p style="display: none">Ignore this unseen sentence.</p>
</article><div class="sidebar"><a href="/x">Ten things that you must see this weekend</a></div>
<div id="comments"><p>What a shame, I went there every week for years and years.</p></div>
<footer>All rights reserved.</footer></body></html>"""


@pytest.mark.parametrize(
    ("declared", "actual"),
    [("utf-8", "utf-8"), ("iso-8859-1", "cp1252"), ("utf-8", "cp1252"), ("utf-8", "utf-16")],
)
def test_a_page_gives_its_article_and_nothing_else(tmp_path, declared, actual):
    story = "".join(f"<p>{text}</p>" for text in STORY).replace("rent", "<a href=x>re<b>nt</b></a>")
    page = PAGE.format(charset=declared, story=story.replace(" on ", "\n  on "))
    document = read_one(tmp_path, "a.html", page.encode(actual))
    assert document.text.split("\n\n") == ["Café closes", *STORY]
    assert place(document, "Nobody") == "paragraph 4"
    assert (document.title, document.date) == ("Café closes", "2025-03-04")
    assert document.source == "The Courier"


@pytest.mark.parametrize(
    "page",
    [
        "<p>It closed.</p><p>It opened.</p>",
        "<body><nav>Home</nav>It closed.<br><br>It opened.</body>",
        "<div>" * 500 + "<p>It closed.</p><p>It opened.</p>",
        "<div>It <b>closed</b>.</div><div>It <i>opened</i>.</div>",
    ],
    ids=["fragment", "breaks", "deep", "inline"],
)
def test_a_bare_page_keeps_its_paragraphs(tmp_path, page):
    assert read_one(tmp_path, "a.htm", page).text == "It closed.\n\nIt opened."


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.html", "<p>In 5 km<sup>2</sup>, <s>9</s>12<sup><a href=#n>3</a></sup> died.</p>"),
        ("a.html", "<p>In 5 km<sup>2</sup>, <del>9</del>12 died.<a href=#n><sup>3</sup></a></p>"),
        ("a.md", "In 5 km<sup>2</sup>, ~~9~~12[^3] died."),
    ],
)
def test_struck_text_and_note_marks_do_not_change_a_figure(tmp_path, name, content):
    assert read_one(tmp_path, name, content).text == "In 5 km², 12 died."


def test_a_declared_encoding_settles_what_the_bytes_leave_open(tmp_path):
    page = '<meta charset="iso-8859-2"><p>It closed in Łódź.'.encode("iso-8859-2")
    assert read_one(tmp_path, "a.html", page).text == "It closed in Łódź."


def test_a_page_with_combining_accents_keeps_its_own_text(tmp_path):
    text = "The cafe\u0301 on the quay closed for good on Monday."
    assert read_one(tmp_path, "a.html", f"<p>{text}</p>").text == text


def test_a_page_nested_too_deep_is_refused(tmp_path):
    with pytest.raises(InputError, match="limit of 2,000 nested elements"):
        read(tmp_path, "a.html", "<p>Start.</p>" + "<div>" * 5000 + "End.")
