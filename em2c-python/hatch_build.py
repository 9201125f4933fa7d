"""Builds the engine of the surrounding checkout, and puts its launcher and jars into the package."""

import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class EngineHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # A source distribution has the engine already, and an editable install uses the checkout's.
        if version == "editable" or Path(self.root, "src/em2c/_java").is_dir():
            return
        checkout = Path(self.root).resolve().parent
        launcher = checkout / "em2c"
        if not launcher.is_file() or subprocess.run(["sh", launcher, "--version"]).returncode != 0:
            raise SystemExit("em2c: building the package needs the whole checkout, a JDK 17 or later, and Maven")
        home = "em2c/_java" if self.target_name == "wheel" else "src/em2c/_java"
        build_data["force_include"][str(launcher)] = f"{home}/em2c"
        for jar in sorted(checkout.glob("target/launcher/*.jar")):
            build_data["force_include"][str(jar)] = f"{home}/lib/{jar.name}"
