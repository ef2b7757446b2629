"""Email, mailboxes and Outlook's files."""

import struct
from email.message import EmailMessage
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cams_core import InputError, read_documents
from support.compound import compound_file
from support.files import column, pdf, place, read, read_one

FILES = Path(__file__).with_name("files")
STORY = [
    "The café on the quay closed on Monday after forty years, its owner said in a statement.",
    "She blamed the rent, which rose by 12% in January, and a fall in the number of visitors.",
    "Nobody was hurt.",
]


def mail(body, **content):
    message = EmailMessage()
    message["From"] = "Zoë Marsh <zoe@example.org>"
    message["Subject"] = "Café closure"
    message["Date"] = "Tue, 04 Mar 2025 09:30:00 +0000"
    message.set_content(body, **content)
    return message


def said(document):
    return [document.text[b.start : b.end] for b in document.blocks if b.kind != "furniture"]


def who_said(documents):
    return [(d.source, d.date, " ".join(said(d)) if d.blocks else d.text) for d in documents]


def thread(folder, body, **content):
    documents, warnings = read(folder, "a.eml", mail(body, **content).as_bytes())
    assert warnings == []
    return who_said(documents)


ROSA = ("Rosa Lindqvist", "2025-03-04")
TOM = ("Tom Berger", "2025-03-03", "The sprinklers passed the test.")
VALVE = "The valve burst at noon and three workers were hurt."
FAULTS = {
    "text-after-attachment": [(*ROSA, f"Here is the photo of the valve. {VALVE}")],
    "stub-plain": [(*ROSA, VALVE)],
    "outlook-div": [TOM, (*ROSA, "The sprinklers failed the test.")],
    "reply-below-quote": [TOM, (*ROSA, "That is wrong. The sprinklers failed the test on Monday.")],
    "foreign-header": [
        ("Rosa Lind", "2025-03-04", "That is wrong. The crane failed its load test."),
        ("Tom Berg", None, "The crane passed its load test."),
    ],
    "disclaimer": [("Rosa Lind", "2025-03-04", "The pump will be replaced on Thursday.")],
}


@pytest.mark.parametrize("name", FAULTS)
def test_each_person_has_their_own_words(name):
    documents = read_documents([FILES / f"eml-{name}.eml"], warn=pytest.fail)
    assert who_said(documents) == FAULTS[name]
    assert all(d.id.endswith("#quoted") == d.source.startswith("Tom") for d in documents)


@pytest.mark.parametrize(
    "message",
    [
        mail("\n\n".join(STORY) + "\n-- \nZoë\n01234 5678", cte="quoted-printable"),
        mail("\n\n".join(STORY).replace(" on ", "\non "), cte="base64", charset="iso-8859-1"),
        mail(
            "\n\n".join(STORY).replace("January", "Jan \nuary"),
            params={"format": "flowed", "delsp": "yes"},
        ),
        mail("".join(f"<div>{text}</div>" for text in STORY), subtype="html"),
        mail("<br><br>".join(STORY), subtype="html"),
    ],
)
def test_an_email_gives_its_body_sender_and_date(tmp_path, message):
    document = read_one(tmp_path, "a.eml", message.as_bytes())
    assert said(document) == STORY
    assert place(document, "Nobody") == "paragraph 3"
    assert (document.title, document.date) == ("Café closure", "2025-03-04")
    assert document.source == "Zoë Marsh"


ZOE = ("Zoë Marsh", "2025-03-04")
DAY = "2025-03-03"


@pytest.mark.parametrize(
    ("history", "sender", "day"),
    [
        ("On Monday, Al <al@example.org> wrote:\n> ", "Al", None),
        ("On Mon, Mar 3, 2025 at 4:10 PM Al Roy <\nal@example.org> wrote:\n\n> ", "Al Roy", DAY),
        ("> On 3 Mar 2025, at 16:10, Roy, Al <al@example.org> wrote:\n>\n> ", "Roy, Al", DAY),
        ("On 3/4/25 4:10 PM, al@example.org wrote:\n", "al@example.org", None),
        ("2025-03-03 16:10 GMT+01:00 Al Roy <al@example.org>:\n> ", "Al Roy", DAY),
        ("Am 03.03.2025 um 16:10 schrieb Al Roy:\n> ", "Al Roy", DAY),
        ("Le 3 mars 2025 à 16:10, Al Roy a\xa0écrit\xa0:\n> ", "Al Roy", None),
        ("Al Roy writes:\n> ", "Al Roy", None),
        ("> ", None, None),
        ("-----Original Message-----\n", None, None),
        (
            "-----Original Message-----\nFrom: Al [mailto:al@example.org]\nSent: Monday\n\n",
            "Al",
            None,
        ),
        ("From: Al\nSent: 3 March 2025 16:10\nTo: Zoë;\n Bo\nSubject: Toll\n\n", "Al", DAY),
        ("Da: Al <al@example.org>\nOggetto: Toll\n\nData: 3 marzo 2025 16:10\n\n", "Al", None),
        ("Begin forwarded message:\n\n> From: Al\n> Date: 3 March 2025\n>\n> ", "Al", DAY),
        ("Frá: Al <al@example.org>\nSent: 16:10\nTil: zoe@example.org\nEfni: Toll\n\n", "Al", None),
    ],
)
def test_a_quoted_message_keeps_its_own_sender(tmp_path, history, sender, day):
    found = thread(tmp_path, f"It was 21.\n\n{history}It was 12.\n")
    assert set(found) == {(*ZOE, "It was 21."), (sender, day, "It was 12.")}


def test_answers_between_quotes_and_a_quote_within_a_quote(tmp_path):
    body = "Al wrote:\n> Bo wrote:\n>> It was 9.\n> It was 12.\nIt was 21.\n> Two died.\nNone did."
    assert thread(tmp_path, body) == [
        (*ZOE, "It was 21. None did."),
        ("Al", None, "It was 12. Two died."),
        ("Bo", None, "It was 9."),
    ]


@pytest.mark.parametrize(
    "body",
    [
        "Here is my trip.\n\nFrom: London\nTo: Paris\nDate: 3 March 2025\n\nIt was late.",
        "On Monday the inspector wrote:\n\nThe lift is unsafe.",
        "Hello.\n\nThis email confirms that we accept no liability for the confidential report.",
        "It closed.\n\nThe rate was\n>5 in every ward.",
        "It closed.\n\nThe pump failed\n\nWe are waiting for Zoë.",
    ],
)
def test_the_senders_own_words_are_not_taken_for_a_quote_or_footer(tmp_path, body):
    assert thread(tmp_path, body) == [(*ZOE, " ".join(body.split()))]


def test_a_postscript_is_no_footer(tmp_path):
    body = "It closed.\n\nBest,\nZoë\nHead of Works\n\nPS The pump failed.\n\nSent from my iPhone"
    assert thread(tmp_path, body) == [(*ZOE, "It closed. PS The pump failed.")]


def test_a_name_that_is_wrapped_stays_in_its_sentence(tmp_path):
    body = (
        "Three workers were hurt at noon and were taken by ambulance to Leeds\nGeneral Infirmary."
    )
    assert said(read_one(tmp_path, "a.eml", mail(body).as_bytes())) == [body.replace("\n", " ")]


def test_an_indent_is_no_quote(tmp_path):
    body = "It closed.<blockquote style='border: none'>It leaks.</blockquote>"
    assert thread(tmp_path, body, subtype="html") == [(*ZOE, "It closed. It leaks.")]


def test_a_web_archive_is_read_as_its_page(tmp_path):
    page = mail("<nav>Home</nav><p>It closed.", subtype="html").as_bytes()
    assert read_one(tmp_path, "a.mht", page).text == "It closed."


@pytest.mark.parametrize(
    ("kind", "cause"), [("enveloped", "is encrypted"), ("signed", "is wrapped in its signature")]
)
def test_sealed_mail_is_refused_with_its_cause(tmp_path, kind, cause):
    content = f"From: Al\nContent-Type: application/pkcs7-mime; smime-type={kind}-data\n\nMIAG"
    with pytest.raises(InputError, match=cause):
        read(tmp_path, "a.eml", content)


def test_a_mail_without_a_body_says_its_subject(tmp_path):
    assert thread(tmp_path, "") == [(*ZOE, "Café closure")]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.tuples(st.integers(0, 3), st.sampled_from(["", "\n"])), min_size=1, max_size=8),
    st.sampled_from([">", "> "]),
)
def test_every_sentence_is_read_once_and_at_its_own_depth(tmp_path_factory, lines, mark):
    body = "".join(f"{mark * d}Level {d} says {n}.\n{gap}" for n, (d, gap) in enumerate(lines))
    found = thread(tmp_path_factory.mktemp("mail"), body)
    expected = {
        (
            depth == 0,
            " ".join(f"Level {d} says {n}." for n, (d, _) in enumerate(lines) if d == depth),
        )
        for depth, _ in lines
    }
    assert {(sender == "Zoë Marsh", text) for sender, _, text in found} == expected


def test_attachments_are_documents_and_a_bad_one_is_named(tmp_path):
    message = mail("See the report.")
    kind = {"maintype": "application", "subtype": "octet-stream"}
    message.add_attachment(pdf(column(["It closed."])), filename="report.pdf", **kind)
    message.add_attachment(bytes(range(256)), filename="scan.bin", **kind)
    message.add_attachment(mail("It opened."))
    documents, warnings = read(tmp_path, "a.eml", message.as_bytes())
    assert [(document.id, document.text) for document in documents] == [
        ("a.eml", "See the report."),
        ("a.eml/report.pdf", "It closed."),
        ("a.eml/forwarded.eml", "It opened."),
    ]
    assert warnings == ["a.eml/scan.bin is a binary file, not text. It was left out."]


def test_mail_nested_too_deep_is_refused(tmp_path):
    message = mail("The start.")
    for _ in range(11):
        outer = mail("Forwarded.")
        outer.add_attachment(message)
        message = outer
    with pytest.raises(InputError, match="limit of 10 nested files"):
        read(tmp_path, "a.eml", message.as_bytes())


@pytest.mark.parametrize(
    ("written", "sender"),
    [
        ("=?utf-8?q?Marsh=2C_Zo=C3=AB?= <zoe@example.org>", "Marsh, Zoë"),
        ('"Roy, Al" <al@example.org>', "Roy, Al"),
        ("Al <", "Al"),
    ],
)
def test_the_sender_is_read_however_it_is_written(tmp_path, written, sender):
    assert read_one(tmp_path, "a.eml", f"From: {written}\n\nIt closed.").source == sender


def test_a_report_of_delivery_is_read_and_lost_parts_are_named(tmp_path):
    content = (
        "From: Post\nContent-Type: multipart/report; boundary=b\n\n--b\n\nIt bounced.\n--b\n"
        "Content-Type: message/delivery-status\n\nFrom: Al\nReceived: Monday\n--b--\n"
    )
    documents, _ = read(tmp_path, "a.eml", content)
    assert [document.id for document in documents] == ["a.eml", "a.eml/status.txt"]
    with pytest.raises(InputError, match="the boundary between its parts is missing"):
        read(tmp_path, "a.eml", content.replace("boundary=b", "boundary=c"))


@settings(derandomize=True, max_examples=80, deadline=None)
@given(
    st.sampled_from(sorted(FILES.glob("eml-*"))),
    st.lists(st.tuples(st.integers(0, 400), st.sampled_from(b'\xff\n"<=:(')), max_size=4),
)
def test_a_damaged_mail_is_read_or_refused_with_a_cause(tmp_path_factory, file, damage):
    data = bytearray(file.read_bytes())
    for position, byte in damage:
        data[position % len(data)] = byte
    try:
        outcome = read(tmp_path_factory.mktemp("mail"), "a.eml", bytes(data))[0][0].id
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("a.eml")
    assert "Error" not in outcome


SEALED = "-----BEGIN PGP MESSAGE-----\n\nhQEMA\n-----END PGP MESSAGE-----"


@pytest.mark.parametrize("name", ["a.mbox", "Inbox"])
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_a_mailbox_gives_each_message_once(tmp_path, name, line_end):
    bodies = [
        "It closed.\n\nFrom May it is shut.",
        "No.\n\nAl wrote:\n> It closed.",
        SEALED,
        ">From me.",
    ]
    box = b"".join(b"From zoe Tue Mar  4 09:30:00 2025\n%b\n" % mail(b).as_bytes() for b in bodies)
    documents, warnings = read(tmp_path, name, box.replace(b"\n", line_end))
    assert [(d.id.removeprefix(name), d.source, d.text) for d in documents] == [
        ("#1", "Zoë Marsh", bodies[0]),
        ("#2", "Zoë Marsh", "No."),
        ("#4", "Zoë Marsh", "From me."),
    ]
    assert warnings == [f"{name}#3 is encrypted. Save a decrypted copy. It was left out."]


def outlook_item(header_size, **texts):
    sent = struct.pack("<I4xQ", 0x00390040, 133_855_542_000_000_000)
    streams = {
        f"__substg1.0_{tag[1:]}001F": text.encode("utf-16-le") for tag, text in texts.items()
    }
    return streams | {"__properties_version1.0": bytes(header_size) + sent}


def test_an_outlook_file_gives_its_message_and_attachments(tmp_path):
    note = outlook_item(8, _3707="note.txt") | {"__substg1.0_37010102": b"It opened."}
    forwarded = {"__substg1.0_3701000D": outlook_item(24, _0C1A="Roy, Al", _1000="It leaks.")}
    streams = outlook_item(32, _0037="Café", _0C1A="Zoë Marsh", _1000="It closed.\r\n") | {
        "__attach_version1.0_#00000000": note,
        "__attach_version1.0_#00000001": forwarded,
    }
    documents, warnings = read(tmp_path, "a.msg", compound_file(streams))
    assert (documents[0].title, warnings) == ("Café", [])
    assert who_said(documents) == [
        (*ZOE, "It closed."),
        (None, None, "It opened."),
        ("Roy, Al", "2025-03-04", "It leaks."),
    ]


@pytest.mark.parametrize(
    ("name", "stream", "cause"),
    [
        ("a.docx", "EncryptedPackage", "is encrypted. Save a copy without its password"),
        ("a.doc", "WordDocument", "is an old Word file"),
        ("a.xlsx", "Workbook", "is an old Excel file"),
    ],
)
def test_other_files_in_the_same_container_are_named(tmp_path, name, stream, cause):
    with pytest.raises(InputError, match=f"{name} {cause}"):
        read(tmp_path, name, compound_file({stream: b"data"}))
