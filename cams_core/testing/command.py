"""`cams check`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import wraps
from itertools import groupby
from typing import Any

import click

from cams_core.cli.console import emit, printable
from cams_core.cli.flags import Command, assembly_options, listing_option
from cams_core.config.loading import Config
from cams_core.storage.serialize import dump_json, unstructure
from cams_core.testing.suite import Outcome, choosing, conformance_cases

_WORST_FIRST = ("failed", "skipped", "passed")


def _choosing_the_target(command: Command) -> Command:
    """`cams check llm:mine --set llm.model=x` needs no `--set llm.use=mine`."""

    @wraps(command)
    def chosen(**given: Any) -> Any:
        keys = [*given["assignments"], *(["llm.base_url"] if given["base_url"] else [])]
        implied = [f"{key}={name}" for key, name in choosing(given["target"], keys).items()]
        return command(**given | {"assignments": (*implied, *given["assignments"])})

    return chosen


def _verdict(outcomes: list[Outcome]) -> str:
    """A component has passed only if every check that applies to it ran."""
    return next(s for s in _WORST_FIRST if any(outcome.status == s for outcome in outcomes))


def _lines(outcomes: list[Outcome], verbose: bool) -> Iterator[str]:
    verdict, first = _verdict(outcomes), outcomes[0]
    heading = f"{verdict.upper() if verdict == 'failed' else verdict:7}  {first.kind}:{first.name}"
    applied = [outcome for outcome in outcomes if outcome.status != "inapplicable"]
    others = [outcome for outcome in applied if outcome.status != "passed"]
    one_reason = len({outcome.detail for outcome in others}) == 1
    if one_reason and (others == applied or (verdict == "skipped" and not verbose)):
        yield f"{heading:35}  {others[0].detail}"
        return
    yield f"{heading:35}  {len(applied) - len(others)} of {len(applied)} checks passed"
    shown = outcomes if verbose else others
    for (status, detail), alike in groupby(shown, lambda o: (o.status, o.detail)):
        names = ", ".join(outcome.check for outcome in alike)
        yield f"{'':9}{status} {names}" + (f": {detail}" if detail else "")


def _by_component(outcomes: Iterable[Outcome]) -> Iterator[list[Outcome]]:
    return (list(group) for _, group in groupby(outcomes, lambda o: (o.kind, o.name)))


@click.command("check")
@click.argument("target", metavar="[KIND[:NAME]]", required=False)
@click.option("--plugin", metavar="NAME", help="Only what this plugin offers.")
@click.option("--strict", is_flag=True, help="Exit with 1 if anything is skipped, too.")
@click.option("--verbose", "-v", is_flag=True, help="Name every check.")
@listing_option
@_choosing_the_target
@assembly_options
def check_command(
    target: str | None,
    plugin: str | None,
    strict: bool,
    verbose: bool,
    format_name: str,
    config: Config,
) -> None:
    """Test components against the contract of their kind.

    An LLM, or anything that sends text to another machine, runs only if KIND:NAME or the
    configuration names it.
    """
    cases = conformance_cases(target, plugin=plugin, config=config)
    verdicts: Counter[str] = Counter()
    everything = []
    for outcomes in _by_component(case.run() for case in cases):
        verdicts[_verdict(outcomes)] += 1
        everything += outcomes
        if format_name == "text":
            emit(printable("\n".join(_lines(outcomes, verbose))))
    if format_name == "json":
        emit(dump_json([unstructure(outcome) for outcome in everything], 2))
    else:
        emit("Components: " + ", ".join(f"{verdicts[s]} {s}" for s in _WORST_FIRST[::-1]) + ".")
    if verdicts["failed"] or (strict and verdicts["skipped"]):
        raise click.exceptions.Exit(1)
