"""The hooks that a plugin can implement, marked with `@cams_core.hookimpl`.

A plugin is a module in the `cams` entry-point group. Its hooks take no argument and return
`Component`s, which do nothing until configuration names them. Each kind of component has one hook,
and one protocol that says what its factory makes.
"""

import pluggy

HOOK_VERSION = 1
"""A plugin module may state the version that it was written for as `CAMS_HOOK_VERSION`."""

hookimpl = pluggy.HookimplMarker("cams")

SECTION_KINDS = {
    "extract": ("cams_extractors", "Extractor"),
    "cluster": ("cams_clusterers", "Clusterer"),
    "select": ("cams_select_stages", "SelectStage"),
    "rewrite": ("cams_rewriters", "Rewriter"),
    "verify": ("cams_verifiers", "Verifier"),
    "attribute": ("cams_attributors", "Attributor"),
    "language": ("cams_languages", "Language"),
    "llm": ("cams_llms", "cams_core.llm.LLM"),
    "embedder": ("cams_embedders", "Embedder"),
    "nli": ("cams_nli_models", "NLI"),
    "judge": ("cams_judges", "Judge"),
    "answerer": ("cams_answerers", "Answerer"),
    "similarity": ("cams_pair_scorers", "PairScorer"),
    "matcher": ("cams_matchers", "Matcher"),
    "conflicts": ("cams_conflict_finders", "ConflictFinder"),
    "selector": ("cams_selectors", "Selector"),
    "neighbors": ("cams_neighbor_searches", "NeighborSearch"),
    "executor": ("cams_executors", "Executor"),
}
"""The kinds that `use` picks, in the section of the same name."""

KINDS = SECTION_KINDS | {
    "wrapper": ("cams_wrappers", "Wrapper"),
    "trainer": ("cams_trainers", "Trainer"),
    "reader": ("cams_readers", "cams_core.reading.Reader"),
    "report": ("cams_reports", "Report"),
    "dataset": ("cams_datasets", "Dataset"),
    "metric": ("cams_metrics", "Metric"),
    "baseline": ("cams_baselines", "Summarizer"),
    "command": ("cams_commands", "click.Command"),
}
