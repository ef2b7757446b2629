"""WebVTT and SubRip: cues joined into speakers' turns, each word cited by its cue's time."""

import html
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from cams_core import Document, InputError
from cams_core.reading import SourceFile
from cams_core.text import BlockKind
from cams_readers.layout import Layout, tidy

PAUSE_SECONDS = 2
MAX_UNPUNCTUATED_WORDS = 40
"""Automatic captions have no full stops, and would be one endless sentence."""

_TIME = r"(?:(\d{1,4}):)?(\d\d?):(\d\d?)(?:[.,:](\d{1,6}))?"
_TIMING = re.compile(rf"^[ \t]*{_TIME}[ \t]*-{{1,3}} ?>[ \t]*{_TIME}.*", re.MULTILINE)
_VOICE = r"<v(?:\.[^\s<>]*)?(?:[ \t]([^<>]{0,200}))?>"
_MARKUP = (
    r"<rt>[^<]*|<s>[^<]*|</?(?:[a-zA-Z]\w*(?:[.\s][^<>\n]{0,200})?|\d+:[\d:.]+)>"
    r"|\{(?:\\|\w:)[^{}]{0,200}\}"
)
_CHANGE = r">>+ ?|[-–—](?![\d-]) ?"
_NAME = r"\[?([^\W\d][^:\[\]!?\"“]{0,60}?)\]?:(?: |$)"
_BRACKETED_NAME = r"(?m)^(?:-\n\s*)?\(([A-Z][^()\n]{0,60})\)\n(?=.)"  # as Google Meet writes it
_SOUND = r"\[[^\[\]]*\]|\([^()]*\)|[♪♫ ]+"


@frozen
class _Line:
    start: float
    end: float
    text: str
    speaker: str | None = None
    """Empty where the file marks another speaker without a name."""


def _seconds(hours: str, minutes: str, seconds: str, fraction: str) -> float:
    return int(hours) * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction}")


def _cues(text: str, file: SourceFile) -> Iterator[tuple[float, float, str]]:
    timings, is_vtt = list(_TIMING.finditer(text)), text.lstrip().startswith("WEBVTT")
    if not timings:
        raise InputError(f"{file.name} has no cue with a time such as 00:01:02 --> 00:01:04.")
    for timing, after in zip(timings, [*timings[1:], None], strict=True):
        payload = text[timing.end() : after.start() if after else None]
        if after:  # the line before a time is that cue's number or name
            before, _, name = payload[:-1].rpartition("\n")
            if name.strip().isdigit() or (is_vtt and before.endswith("\n") and before.strip()):
                payload = before
        blocks = payload.split("\n\n")
        if is_vtt:
            blocks[1:] = [b for b in blocks[1:] if not re.match(r"\s*(NOTE|STYLE|REGION)\b", b)]
        rest = "\n\n".join(blocks[1:])
        if (words := re.sub(r"(?m)^(?:(?:\d+\n)?.*-->.*|\d+\n(?=.))", "", rest)) != rest:
            file.warn(f"{file.name}: a cue after {timing[0].split()[0]} has no readable time.")
        start, end = _seconds(*timing.groups("0")[:4]), _seconds(*timing.groups("0")[4:])
        yield start, end, f"{blocks[0]}\n{words}"


def _lines(start: float, end: float, payload: str) -> Iterator[_Line]:
    parts = [None, *re.split(_VOICE, payload.replace("</v>", "<v>"))]
    for position, (voice, said) in enumerate(zip(parts[::2], parts[1::2], strict=True)):
        speaker = tidy(html.unescape(voice or "")) if position else None
        bare = re.sub(_MARKUP, "", said or "").replace("\\N", "\n").replace("\\h", " ")
        for written in bare.split("\n"):
            if text := tidy(html.unescape(written)):
                yield _Line(start, end, text, speaker)
                speaker = None


def _shown_once(cues: Sequence[list[_Line]]) -> Iterator[list[_Line]]:
    """Scrolling captions begin each cue with the last lines of the one before."""
    for before, cue in zip([[], *cues], cues, strict=False):
        old, new = ([(line.text, line.speaker) for line in lines] for lines in (before, cue))
        touching = before and cue[0].start <= before[0].end + 0.1
        sizes = range(1, min(len(old), len(new), 4) + 1) if touching else ()
        if rest := cue[max((n for n in sizes if old[-n:] == new[:n]), default=0) :]:
            yield rest


def _with_written_names(cues: Sequence[list[_Line]]) -> Iterator[_Line]:
    """Reads "ANN: " as a speaker, and "Remember: " as speech."""

    def name(line: _Line) -> re.Match[str] | None:
        return None if line.speaker else re.match(f"(?:{_CHANGE})?{_NAME}", line.text)

    names = Counter(found[1] for cue in cues if (found := name(cue[0])))
    is_transcript = names.total() > max(1, len(cues) / 2)
    for cue in cues:
        for line in cue:
            found, change = name(line), re.match(_CHANGE, line.text)
            if found and (
                (is_transcript and line is cue[0])
                or found[1].isupper()
                or (found[1].istitle() and (change or " " in found[1] or len(names) > 1))
            ):
                yield evolve(line, text=line.text[found.end() :], speaker=found[1].strip())
            elif change:
                yield evolve(line, text=line.text[change.end() :], speaker=line.speaker or "")
            else:
                yield line


def _place(line: _Line, speaker: str) -> str:
    minutes, seconds = divmod(int(line.start), 60)
    time = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return f"{time}, {speaker}" if speaker else time


def read(file: SourceFile) -> Iterator[Document]:
    text = file.text().replace("\xa0", " ")
    if 2 * len(re.findall(_BRACKETED_NAME, text)) > text.count("-->"):
        text = re.sub(_BRACKETED_NAME, r"<v \1>", text)
    cues = [lines for cue in _cues(text, file) if (lines := list(_lines(*cue)))]
    # A name holds until the next one, unless the file shows that it leaves changes unmarked.
    names_hold = "<v " not in text and not re.search(r"\n- ?[^\W\d]", text)
    is_automatic = 10 * sum("." in line.text for cue in cues for line in cue) < len(cues)
    layout, speaker, last, unfinished, is_open = Layout(file.name), "", _Line(0, 0, ""), 0, False
    for line in _with_written_names(list(_shown_once(cues))):
        is_new_cue = line.start != last.start
        now = speaker if names_hold or unfinished or not is_new_cue else ""
        now = now if line.speaker is None else line.speaker
        paused = line.start - last.end >= PAUSE_SECONDS * (2 if unfinished else 1)
        if now != speaker or line.speaker == "" or paused:
            is_open = False
        speaker, last = now, line
        if not line.text:
            unfinished = 1
        elif re.fullmatch(_SOUND, line.text) and not (is_open and unfinished):
            layout.add(line.text, _place(line, ""), "furniture")
            is_open = False
        else:
            is_endless = is_new_cue and unfinished > MAX_UNPUNCTUATED_WORDS and is_automatic
            if is_open and not is_endless:
                layout.extend(line.text, _place(line, speaker))
            else:
                lead, unfinished = f"{speaker}: " if speaker else "", 0
                kind: BlockKind = "turn" if speaker else "paragraph"
                layout.add(lead + line.text, _place(line, speaker), kind, lead=len(lead))
            is_ended = line.text.rstrip("\"'”’)")[-1:] in ".!?。"
            is_open, unfinished = True, 0 if is_ended else unfinished + len(line.text.split())
    yield layout.document()
