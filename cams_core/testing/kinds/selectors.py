"""Checks of selectors, on the features that the configured select stage really gives them."""

import io
import pickletools
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from unittest.mock import Mock, patch

import numpy as np

from cams_core.data.errors import ConfigError
from cams_core.pipeline import Pipeline
from cams_core.protocols import Floats, TrainableSelector
from cams_core.storage.fitted import CARD, ModelFolders
from cams_core.storage.serialize import dump_json
from cams_core.testing.samples import NEWS
from cams_core.testing.subject import Broken, CannotRun, Check, NotApplicable, Subject, require

_ROWS = 400


class _Table(NamedTuple):
    features: Floats
    names: list[str]
    labels: Floats


def _table(subject: Subject) -> _Table:
    """Real values of each feature in new combinations, labelled by the most varied feature."""
    run, score = subject.start(NEWS.topic), Mock(side_effect=lambda rows, *_: np.ones(len(rows)))
    spies, real = {"selector": Mock(score=score)}, run.component
    with patch.object(run, "component", lambda section: spies.get(section) or real(section)):
        run.component("select").select(NEWS.evidence, run)
    if not score.called:
        raise CannotRun("The configured select stage asks no selector.")
    real, names = score.call_args.args[:2]
    picks = np.random.default_rng(0).integers(len(real), size=(_ROWS, len(names)))
    features = np.take_along_axis(np.asarray(real, dtype=np.float32), picks, axis=0)
    telling = max(features.T, key=lambda column: len(np.unique(column)))
    return _Table(features, list(names), (telling > telling.mean()).astype(np.float32))


def _trained(subject: Subject) -> dict[Path, bytes]:
    if not isinstance(subject.component, TrainableSelector):
        raise NotApplicable("It cannot be trained.")
    features, names, labels = subject.once(_table)
    with TemporaryDirectory() as name:
        folder, groups = Path(name), [row // 20 for row in range(_ROWS)]
        subject.component.fit(features.copy(), names, labels, groups, folder)
        require(any(folder.iterdir()), "`fit` wrote no file")
        (folder / CARD).write_text(dump_json({"features": names}), "utf-8")
        return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def _score(
    subject: Subject, files: dict[Path, bytes], features: Floats, names: list[str]
) -> Floats:
    """By a new instance whose only trained model is `files`, in another folder than it wrote."""
    with TemporaryDirectory() as root:
        for name, data in files.items():
            path = Path(root, subject.component.fitted_name, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        folders = ModelFolders(Path(root), Path(root, "none"))
        pipeline = Pipeline(subject.pipeline.config, registry=subject.registry, folders=folders)
        run = pipeline.start(NEWS.topic)
        scores: Floats = np.asarray(run.component("selector").score(features.copy(), names, run))
    require(scores.shape == (len(features),), f"{len(features)} rows got the shape {scores.shape}")
    require(((scores >= 0) & (scores <= 1)).all(), "A score is not from 0 to 1")
    return scores


def _scores(subject: Subject, rows: slice = slice(None)) -> Floats:
    table = subject.once(_table)
    files = subject.once(_trained) if isinstance(subject.component, TrainableSelector) else {}
    return _score(subject, files, table.features[rows], table.names)


def shape(subject: Subject) -> None:
    """One score from 0 to 1 for each row, also for one row and for none."""
    for rows in (slice(None), slice(1), slice(0)):
        _scores(subject, rows)


def determinism(subject: Subject) -> None:
    """The same rows get the same scores, in whatever order they come."""
    backwards = _scores(subject, slice(None, None, -1))
    require(np.allclose(_scores(subject), backwards[::-1], atol=1e-5), "The scores changed")


def save_and_load(subject: Subject) -> None:
    """A new instance scores with what `fit` wrote, even after the folder was moved."""
    subject.once(_trained)
    scores, good = _scores(subject), subject.once(_table).labels > 0
    in_order = (scores[good][:, None] > scores[~good]).mean()
    require(in_order > 0.9, f"It ranks {in_order:.0%} of its own easy training pairs rightly")


def _is_pickle(data: bytes) -> bool:
    try:
        *_, (last, _, position) = pickletools.genops(data)
    except ValueError:  # joblib writes arrays into the middle of its pickles
        return data[:1] == b"\x80" and b"joblib" in data
    return last.name == "STOP" and (position == len(data) - 1 or data[:1] == b"\x80")


def no_pickle(subject: Subject) -> None:
    """No model file is, or holds, a pickle: loading one can run any code."""
    for name, data in subject.once(_trained).items():
        parts = [data]
        if zipfile.is_zipfile(io.BytesIO(data)):  # as torch.save writes
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                parts = [archive.read(part) for part in archive.namelist()]
        require(not any(map(_is_pickle, parts)), f"{name} is a pickle")


def other_features(subject: Subject) -> None:
    """A model is refused for other features, with a `ConfigError` that names them."""
    files, (features, names, _) = subject.once(_trained), subject.once(_table)
    try:
        _score(subject, files, features, [*names[:-1], "tide_height"])
    except ConfigError as error:
        require("tide_height" in str(error) or names[-1] in str(error), f"It says only: {error}")
    else:
        raise Broken("It scored a feature that it was not trained on")


def untrained(subject: Subject) -> None:
    """With no trained model it still scores, or a `ConfigError` points to `cams train`."""
    subject.once(_trained)
    try:
        _score(subject, {}, *subject.once(_table)[:2])
    except ConfigError as error:
        require("cams train" in str(error), f"The error has no remedy: {error}")


CHECKS: list[Check] = [shape, determinism, save_and_load, no_pickle, other_features, untrained]
