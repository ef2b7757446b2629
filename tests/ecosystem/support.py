"""Installs plugins into a folder of their own, so that the environment stays as it is."""

import os
from pathlib import Path

ROOT = Path(__file__).parents[2]


def install_entry_point(site, name, source):
    """What pip leaves for a package `cams-NAME` with one module and one entry point."""
    record = site / f"cams_{name}-1.0.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: cams-{name}\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text(f"[cams]\n{name} = cams_{name}\n")
    (site / f"cams_{name}.py").write_text(source)
    return site


def environment_with(site):
    paths = [str(site), *filter(None, [os.environ.get("PYTHONPATH")])]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
