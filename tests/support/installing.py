"""Installs plugins into a folder of their own, so that the environment stays as it is."""

import importlib
import logging
import os
import subprocess
import sys
from contextlib import contextmanager

from click.testing import CliRunner

from cams_core.cli.main import main
from cams_core.registry.discovery import default_registry, report_registry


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


def pip_install(project, site):
    """Builds and installs a real package, with no index and nothing else."""
    flags = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", "install", *flags, project], check=True)
    return site


@contextmanager
def installed(site):
    """The plugins in `site` are installed in this process, for now."""
    modules = {path.stem for path in site.iterdir()}
    sys.path.insert(0, str(site))
    importlib.invalidate_caches()
    default_registry.cache_clear()
    report_registry.cache_clear()
    try:
        yield
    finally:
        sys.path.remove(str(site))
        default_registry.cache_clear()
        report_registry.cache_clear()
        for name in modules:
            sys.modules.pop(name, None)


def cams(*arguments):
    """The command line in this process, where the models are already loaded."""
    logger = logging.getLogger("cams")
    before = logger.handlers, logger.propagate, logger.level
    try:
        return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    finally:
        logger.handlers, logger.propagate = before[:2]
        logger.setLevel(before[2])


def run_pytest(project, site):
    """A plugin's own tests, as its author runs them."""
    command = [sys.executable, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider"]
    done = subprocess.run(
        command, cwd=project, env=environment_with(site), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
