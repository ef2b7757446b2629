"""One annotator's events, appended to a file, so that a reload or a restart loses nothing."""

import json
import os
from pathlib import Path
from typing import Any

from cams_core.storage import dump_json
from cams_eval.human.design import Annotator

LABELS = {
    "full": "Fully supported",
    "partial": "Partially supported",
    "none": "Not supported",
}


class Logbook:
    def __init__(self, folder: Path, annotator: Annotator) -> None:
        self.annotator = annotator
        self._path = folder / f"labels-{annotator.name}.jsonl"
        self._shown: dict[int, float] = {}
        self.labels: list[tuple[str, float]] = []
        """The label and the seconds taken, for each finished step."""
        for raw in self._path.read_bytes().splitlines() if self._path.exists() else ():
            try:
                self._apply(json.loads(raw))
            except ValueError:  # cut off by a crash, and so never confirmed to the annotator
                continue

    @property
    def step(self) -> int:
        return len(self.labels)

    @property
    def is_showing(self) -> bool:
        return self.step in self._shown

    def _apply(self, event: dict[str, Any]) -> None:
        if "label" not in event:
            self._shown.setdefault(event["step"], event["time"])
        elif event["step"] == self.step:
            self.labels.append((event["label"], event["time"] - self._shown[self.step]))

    def _record(self, event: dict[str, Any]) -> None:
        with self._path.open("a+b") as stream:
            stream.seek(max(stream.tell() - 1, 0))
            opening = b"" if stream.read(1) in (b"", b"\n") else b"\n"
            stream.write(opening + f"{dump_json(event)}\n".encode())
            stream.flush()
            os.fsync(stream.fileno())
        self._apply(event)

    def show(self, now: float) -> None:
        """The clock runs from the first showing, whatever is reloaded."""
        if not self.is_showing:
            self._record({"step": self.step, "time": now})

    def submit(self, step: int, label: str, now: float) -> None:
        """A label for any item but the one on show, as after going back, is ignored."""
        if step == self.step and self.is_showing:
            self._record({"step": step, "time": now, "label": label})
