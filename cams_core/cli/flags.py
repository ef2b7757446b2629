"""Options that several commands share."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from cams_core.config.loading import load_config
from cams_core.data.errors import ConfigError

Command = Callable[..., Any]

PATH = click.Path(path_type=Path)
words_option = click.option("--words", type=int, metavar="N", help="Word budget of the text.")
focus_option = click.option("--focus", metavar="QUESTION", help="Steer selection by a question.")
listing_option = click.option(
    "--format",
    "format_name",
    type=click.Choice(["text", "json"]),
    default="text",
    show_default=True,
)


def _by_suffix(
    _context: click.Context, _option: click.Parameter, given: list[str]
) -> dict[str, str]:
    choices = (choice.rpartition("=") for choice in given)
    return {suffix and "." + suffix.lstrip("."): name for suffix, _, name in choices}


reader_option = click.option(
    "--reader",
    "readers",
    multiple=True,
    callback=_by_suffix,
    metavar="[.SUFFIX=]NAME",
    help="Read files, or those with this suffix, by this reader.",
)

_ASSEMBLY = (
    click.option("--preset", default="local", help="local (default), fast, claude, vllm or paper."),
    click.option("--config", "config_file", type=PATH, help="A TOML file laid over the preset."),
    click.option("--llm", metavar="BACKEND:MODEL", help="Give every stage to an LLM."),
    click.option("--base-url", metavar="URL", help="The LLM's server."),
    click.option(
        "--set", "assignments", multiple=True, metavar="SECTION.KEY=VALUE", help="One key."
    ),
    click.option("--no-cache", is_flag=True, help="Neither read nor write the cache."),
)


def shorthands(given: dict[str, Any]) -> list[str]:
    """Takes the flags that stand for a `--set` out of `given`."""
    workers, scheduler = given.pop("workers", None), given.pop("scheduler", None)
    if workers is not None and scheduler is not None:
        raise ConfigError("Give --workers for this machine or --scheduler for a cluster, not both.")
    focus = given.pop("focus", None)
    values = {
        "pipeline.words": given.pop("words", None),
        "pipeline.focus": None if focus is None else _toml_string(focus),
        "pipeline.cache": "false" if given.pop("no_cache") else None,
        "executor.use": None if workers is None and scheduler is None else "dask",
        "executor.workers": workers,
        "executor.scheduler": scheduler,
    }
    return [f"{key}={value}" for key, value in values.items() if value is not None]


def _toml_string(text: str) -> str:
    import tomli_w

    return tomli_w.dumps({"v": text}).partition("=")[2].strip()


def assembly_options(command: Command) -> Command:
    """Adds `--preset`, `--config`, `--set` and the like. The command gets them as `config`."""

    @wraps(command)
    def assembled(**given: Any) -> Any:
        overrides = [*shorthands(given), *given.pop("assignments")]
        flags = {key: given.pop(key) for key in ("preset", "llm", "base_url")}
        config = load_config(given.pop("config_file"), overrides=overrides, **flags)
        return command(config=config, **given)

    for option in reversed(_ASSEMBLY):
        option(assembled)
    return assembled


def executor_options(command: Command) -> Command:
    """Adds `--workers` and `--scheduler`, which `assembly_options` turns into `[executor]`."""
    workers = click.option("--workers", type=int, metavar="N", help="Dask workers on this machine.")
    scheduler = click.option("--scheduler", metavar="ADDRESS", help="A running Dask scheduler.")
    return workers(scheduler(command))
