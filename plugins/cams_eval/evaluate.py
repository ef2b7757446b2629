"""Runs a study from its file to its report."""

import logging
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from attrs import evolve

from cams_core import InputError
from cams_core.batch import only_writer
from cams_core.config import default_registry
from cams_core.storage import writing
from cams_eval.plan import fitted, job_of, plan_of
from cams_eval.report import MARK, write_report
from cams_eval.scoreboard import Scoreboard
from cams_eval.store import Store
from cams_eval.studyfile import read_study

logger = logging.getLogger("cams")


def _claim(out: Path) -> None:
    """A report replaces files by name, so it goes only into a folder of its own."""
    if out.exists() and not (out / MARK).exists() and (out.is_file() or any(out.glob("[!.]*"))):
        raise InputError(f"{out} exists and was not written by `cams eval`. Name another --out.")
    with writing(out):
        out.mkdir(parents=True, exist_ok=True)
        (out / MARK).touch()


def evaluate(
    path: Path, out: Path, *, assignments: Sequence[str] = (), sample: int | None = None
) -> Scoreboard:
    """Brings `out` up to date with the study. Work that is already there is not done again."""
    study = read_study(path)
    if sample:
        study = evolve(study, header=evolve(study.header, sample=sample))
    plan = plan_of(study, assignments)
    choice = plan.base.choice("executor")
    executor = default_registry().build("executor", choice.use, choice.options)
    _claim(out)
    with only_writer(out / "report.md"):
        plan = fitted(plan, out.resolve() / "models")
        job, fingerprints = job_of(plan)
        store = Store(out, plan.corpus)
        store.complete(job, executor)
        for name, key in fingerprints.items():
            causes = Counter(why for (_, failed), why in store.failures.items() if failed == key)
            for why, topics in causes.most_common(3):
                logger.warning("'%s' failed on %d of the topics: %s", name, topics, why)
        board = Scoreboard(plan, store, fingerprints)
        write_report(board, out)
    return board
