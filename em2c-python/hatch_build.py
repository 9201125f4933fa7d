"""Puts the launcher and the jars of the surrounding checkout, which it builds, or release archive into the package."""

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
        jars = checkout / ("target/launcher" if (checkout / "pom.xml").is_file() else "lib")
        for jar in sorted(jars.glob("*.jar")):
            build_data["force_include"][str(jar)] = f"{home}/lib/{jar.name}"
