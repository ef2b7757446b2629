"""Progress bars on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread
from typing import Any

BY_SHARE = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
"""A `bar_format` for work whose unit would tell the user nothing."""


class _Log:
    """Takes a bar's updates as lines, without what moves a terminal's cursor."""

    def write(self, text: str) -> None:
        if line := text.replace("\x1b[A", "").strip():
            print(line, file=sys.stderr, flush=True)


@contextmanager
def progress_bar(
    label: str | Callable[[], str], total: int | None, shown: bool, **options: Any
) -> Iterator[Any]:
    """A tqdm bar that appears once the work has taken a while. Logs get a line every 10 s.

    Its clock goes on between steps, however long one takes.
    """
    from tqdm import tqdm

    pause, file = (0.5, sys.stderr) if sys.stderr.isatty() else (10, _Log())
    ended = Event()
    named = label if callable(label) else label.__str__
    style = {"leave": False, "delay": max(pause, 2), "mininterval": pause, "miniters": 0}
    style |= {"smoothing": 0, **options}

    def tick() -> None:
        while not (bar.disable or ended.wait(pause)):
            bar.set_description_str(named(), refresh=False)
            bar.update(0)

    with tqdm(
        desc=named(), total=total, disable=not shown or total == 0, file=file, **style
    ) as bar:
        (clock := Thread(target=tick, daemon=True)).start()
        try:
            yield bar
        finally:
            ended.set()
            clock.join()
