"""Parts a mail's body into its sender's own words and each message that it quotes."""

import re
from collections.abc import Sequence

from attrs import Factory, define, frozen

from cams_core.text import Piece, iso_date
from cams_readers.layout import tidy

# What mail programs write above a quoted message, in the languages that they are sold in.
_FROM = (
    "from|von|de|da|van|fra|från|od|от|від|от кого|lähettäjä|feladó|kimden|gönderen|de la|šalje"
    "|από|发件人|寄件者|差出人|보낸 ?사람|מאת|من"
)
_SUBJECT = (
    "subject|betreff|objet|sujet|asunto|oggetto|onderwerp|emne|ämne|assunto|temat|předmět|predmet"
    "|тема|aihe|tárgy|konu|subiect|θέμα|主题|主旨|件名|제목|נושא|الموضوع"
)
_OPENING = f"{_FROM}|{_SUBJECT}|date|sent|to"
_WROTE = (
    r"\b(?:wrote|writes|schrieb|a écrit|escribió|escreveu|ha scritto|schreef|skrev|kirjoitti"
    r"|napisał\S*|napsal\S*|пишет|написал\S*|^quoting)(?!\w)|写道"
)
_FIELD = re.compile(r"\s*\*{0,2}([^\W\d][\w -]{0,24}?)\*{0,2}\s?[:：]\*{0,2}(?!//)[\s|]*(.*)")
_ADDRESS = re.compile(r"(?<![\w.+'-])[\w.+'-]{1,64}@[\w-]+(?:\.[\w-]+)+")
_CLOCK = r"\b\d\d?[:.h]\d\d\b"
_UP_TO_TIME = r".*(?<![^\W\d])\d\S*(?: (?i:[ap]\.?m)\b\.?)?(?: [A-Z]{3,4},)?"
_DIVIDER = r"\s*(?:[-_=]{8,}|-{2,20} ?[^-]{5,60}-{2,20}|(?i:begin forwarded message):)\s*"
_MAX_HEADER_LINES = 40


@frozen
class Line:
    text: str
    depth: int = 0
    """How many times it is quoted."""
    piece: Piece | None = None
    """What it is, where markup says so."""


@define
class Message:
    sender: str | None = None
    date: object = None
    subject: str | None = None
    header: Sequence[Line] = ()
    """The lines that introduce a quoted message."""
    lines: list[Line] = Factory(list)


def sender_name(written: str) -> str | None:
    """Ann Lee, from `"Ann Lee" <ann@example.org>` or `Ann Lee [mailto:…]`; else the address."""
    address = _ADDRESS.search(written)
    name = written[: address.start()].removesuffix("mailto:") if address else written
    return tidy(name).strip("\"'*<[(,: ") or (address[0] if address else None)


def _is_address_or_time(text: str, fields: Sequence[Sequence[str]]) -> bool:
    is_undated = not any(re.search(r"\d{4}", value) for _, value in fields)
    is_stamp = re.search(rf"\d{{4}}\D{{1,12}}{_CLOCK}", text) or iso_date(text)
    return bool(_ADDRESS.search(text) or (is_undated and is_stamp))


def _header(lines: Sequence[Line], start: int) -> tuple[Message, int] | None:
    """The message that a block of From, Date and Subject lines opens, and where the block ends."""
    divided = bool(re.fullmatch(_DIVIDER, lines[start].text))
    fields: list[list[str]] = []
    end, after_gap = start + divided, divided
    for index in range(end, min(len(lines), start + _MAX_HEADER_LINES)):
        text = lines[index].text
        if fields and lines[index].depth != lines[end - 1].depth:
            break
        if not text.strip():
            after_gap = True
            continue
        is_whole = all(any(re.fullmatch(w, f[0]) for f in fields) for w in (_FROM, _SUBJECT))
        field = _FIELD.match(text)
        if field and after_gap and is_whole and not _is_address_or_time(field[2], fields):
            break
        if field and fields and field[1].lower() == fields[0][0] != "received":
            break
        if field:
            fields.append([field[1].lower(), field[2]])
        elif fields and not after_gap and (not is_whole or _ADDRESS.search(text)):
            fields[-1][1] += f" {text}"
        else:
            break
        end, after_gap = index + 1, False
        if not (divided or re.fullmatch(_OPENING, fields[0][0]) or "@" in fields[0][1]):
            return None

    def value(label: str) -> str:
        return next((text for name, text in fields if re.fullmatch(label, name)), "")

    sender, subject = value(_FROM), value(_SUBJECT)
    if sender:
        is_header = len(fields) > 1 and (divided or subject or value("sent") or "@" in sender)
    else:  # another language, known by its shape
        sender = fields[0][1] if len(fields) > 3 else ""
        is_header = bool("@" in sender and re.search(_CLOCK, fields[1][1]) and "@" in fields[2][1])
    if not is_header:
        is_history = divided and re.search("(?i)(original|forwarded) message", lines[start].text)
        return (Message(header=lines[start : start + 1]), start + 1) if is_history else None
    day = next(filter(None, (iso_date(text) for _, text in fields if text != subject)), None)
    return Message(sender_name(sender), day, subject, lines[start:end]), end


def _attributed(text: str, header: Sequence[Line]) -> Message:
    """From "On 3 March 2025 at 16:10, Ann Lee <ann@example.org> wrote:", in any order."""
    address = _ADDRESS.search(text)
    parts = re.sub(rf"[<(\[]? ?(?:mailto:)?{_ADDRESS.pattern} ?[>)\]]*", "", text.rstrip(":： "))
    when, who = "", ""
    for part in re.split(_WROTE, parts, flags=re.IGNORECASE):
        if dated := re.match(_UP_TO_TIME, part):
            when, part = when or dated[0], part[dated.end() :]
        who = who or re.sub(r"^On [^,]*, ", "", part).strip("\"', ")
    day = iso_date(re.sub(r"(?<!\S)[^\W\d]{1,2} ", "", when))  # without "On", "um" or "à"
    return Message(who or (address[0] if address else None), day, None, header)


def _next_filled(lines: Sequence[Line], start: int) -> Line | None:
    return next((line for line in lines[start : start + 8] if line.text.strip()), None)


def _attribution(lines: Sequence[Line], start: int) -> tuple[Message, int] | None:
    """The message that a line such as "Ann wrote:" opens. The line may be wrapped."""
    first, text, end = lines[start], "", start
    for line in lines[start : start + 3]:
        end += 1
        if line.depth != first.depth or not line.text.strip():
            return None
        text = " ".join([*text.split(), *line.text.split()])
        if text.endswith((":", "：")):
            break
    else:
        return None
    following = _next_filled(lines, end)
    if not following or len(text) > 300:
        return None
    is_wrapped = end > start + 1
    if is_wrapped and (first.text.rstrip()[-1] in ".!?" or not re.search(r"\d{4}|/\d", first.text)):
        return None
    signs = [re.search(sign, text, re.IGNORECASE) for sign in (_WROTE, _CLOCK, _ADDRESS.pattern)]
    wrote, clock, address = map(bool, signs)
    if following.depth > first.depth:
        found = wrote or (address and (clock or text.rstrip(": ").endswith(">")))
    else:
        found = wrote + clock + address > 1
    return (_attributed(text, lines[start:end]), end) if found else None


def split(lines: Sequence[Line], own: Message) -> list[Message]:
    """`own` with its lines, then the others. Left in it, their words would be cited as its."""
    messages, speaking, index = [own], {0: own}, 0
    colons = (n for n, line in enumerate(lines) if ":" in line.text or "：" in line.text)
    near_colon = {n - back for n in colons for back in range(3)}
    while index < len(lines):
        line = lines[index]
        first = line.text.lstrip()[:1]
        may_open = first and (first in "-_=" or index in near_colon)
        if found := may_open and (_header(lines, index) or _attribution(lines, index)):
            message, index = found
            following = _next_filled(lines, index) or line
            depth = max(line.depth, message.header[-1].depth, following.depth)
            speaking = {d: m for d, m in speaking.items() if d < depth} | {depth: message}
            messages.append(message)
            continue
        if line.depth not in speaking:
            speaking[line.depth] = Message()
            messages.append(speaking[line.depth])
        if index and lines[index - 1].depth != line.depth:
            speaking[line.depth].lines.append(Line(""))
        speaking[line.depth].lines.append(line)
        index += 1
    return messages
