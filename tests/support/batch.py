"""A folder with topics in which `cams batch` runs as a real process, on the quick plugin."""

import json
import os
import subprocess
import sys
import time
from collections import namedtuple
from pathlib import Path

from cams_core.registry.components import STAGES
from support.installing import environment_with, install_entry_point

Entry = namedtuple("Entry", "topic pid instance workers threads")


def topic(number, **extras):
    text = f"Ferry {number} reached Tórshavn ⛴ on time."
    return {"id": f"t{number}", "documents": [{"id": "a.txt", "text": text}], **extras}


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return found


class Desk:
    def __init__(self, folder):
        self.folder = folder
        self.topics, self.out = folder / "topics.jsonl", folder / "out.jsonl"
        self.config = folder / "quick.toml"
        tables = dict.fromkeys(STAGES, 'use = "quick"')
        tables["extract"] += f"\nfolder = {json.dumps(str(folder))}"
        self.config.write_text("".join(f"[{name}]\n{keys}\n" for name, keys in tables.items()))
        source = Path(__file__).with_name("quick_plugin.py").read_text()
        self.environment = environment_with(install_entry_point(folder / "site", "quick", source))
        self.environment["TMPDIR"] = str(folder)  # what a killed process leaves goes with the test
        self.processes = []

    def write(self, count, **orders):
        """Topics t0, t1, ...; `t3="fail"` gives one an order."""
        self.write_lines(topic(n, order=orders.get(f"t{n}")) for n in range(count))

    def write_lines(self, lines):
        self.topics.write_text("".join(json.dumps(line) + "\n" for line in lines))

    def spawn(self, *arguments, **options):
        defaults = {"env": self.environment, "cwd": self.folder, "start_new_session": True}
        process = subprocess.Popen([sys.executable, *arguments], text=True, **defaults | options)
        self.processes.append(process)
        return process

    def start(self, *flags, **options):
        command = ["batch", self.topics, "--out", self.out, "--config", self.config, *flags]
        return self.spawn("-m", "cams_core", *command, stderr=subprocess.PIPE, **options)

    def run(self, *flags, **options):
        return finish(self.start(*flags, **options))

    def go(self):
        """Cancels every order."""
        (self.folder / "go").touch()

    def diary(self):
        path = self.folder / "diary"
        lines = path.read_text(encoding="utf-8").split("\n")[:-1] if path.exists() else []
        return [Entry(*line.split()) for line in lines]

    def worked(self):
        return [entry.topic for entry in self.diary()]

    def reached(self, name):
        return wait_until(lambda: [entry for entry in self.diary() if entry.topic == name])[0]

    def lines(self):
        return [json.loads(line) for line in self.out.read_bytes().splitlines()]

    def ids(self):
        return [line["id"] for line in self.lines()]

    def results(self):
        """By id, without what differs from run to run."""
        return sorted(({**line, "timing": None} for line in self.lines()), key=lambda r: r["id"])

    def close(self):
        for process in self.processes:
            if process.poll() is None:
                os.killpg(process.pid, 9)
                process.communicate()


def finish(process):
    errors = process.communicate(timeout=180)[1]
    assert "Traceback" not in errors, errors
    return process.returncode, errors


def names(count):
    return [f"t{number}" for number in range(count)]
