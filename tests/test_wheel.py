import subprocess
import sys
import zipfile

from support import ROOT


def test_the_wheel_holds_every_module_prompt_template_preset_and_model(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        packed = {name for name in wheel.namelist() if ".dist-info/" not in name}

    on_disk = {
        path.relative_to(package.parent).as_posix()
        for package in (ROOT / "cams_core", *(ROOT / "plugins").glob("cams_*"))
        for path in package.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert packed == on_disk
    for part in ("/prompts/", "/presets/local.toml", ".html", "/card.json"):
        assert any(part in name for name in packed), part
