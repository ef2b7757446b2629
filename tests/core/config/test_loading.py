import tomllib

import pytest

from cams_core import ConfigError, load_config
from cams_core.config.loading import preset_names


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("selct.theta=1", "Did you mean 'select'"),
        ("select.thta=1", r"select\.thta.*Did you mean 'theta'"),
        ("selector.use=lightgmb", "Did you mean 'lightgbm'"),
        ("select.conflicts=defre", "Did you mean 'defer'"),
        ("pipeline.words=many", r"pipeline\.words.*whole number"),
        ("pipeline.words=0", "words"),
        ("words=5", "needs its section"),
        ("pipeline.words", "SECTION.KEY=VALUE"),
    ],
)
def test_a_mistake_is_named_with_the_nearest_choice(assignment, message):
    with pytest.raises(ConfigError, match=message):
        load_config(overrides=[assignment])


def test_later_layers_override_earlier_ones(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text("[pipeline]\r\nwords = 50\r\nrho = 0.9\r\n", encoding="utf-16")
    settings = load_config(path, overrides=["pipeline.words=70"]).settings
    assert (settings.words, settings.rho) == (70, 0.9)


def test_naming_another_component_forgets_the_earlier_options():
    config = load_config({"selector": {"trees": 5}}, overrides=["selector.use=heuristic"])
    assert config.tables()["selector"] == {"use": "heuristic"}


def test_a_role_inherits_from_the_nli_section():
    config = load_config(overrides=["nli.max_tokens=99", "nli_verify.model=other"])
    options = config.choice("nli_verify").options
    assert (options.model, options.max_tokens) == ("other", 99)
    assert config.choice("nli_select") == config.choice("nli")


@pytest.mark.parametrize("preset", preset_names())
def test_the_printed_configuration_resolves_to_itself(preset):
    config = load_config(preset=preset)
    assert load_config(tomllib.loads(config.to_toml())) == config


def test_an_address_without_an_llm_names_the_missing_flag():
    with pytest.raises(ConfigError, match="--llm"):
        load_config(base_url="http://127.0.0.1:9/v1")
