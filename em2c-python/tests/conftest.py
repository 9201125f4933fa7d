import os
import subprocess
import sys
import textwrap
import time

import pytest

from em2c import _plugins


@pytest.fixture(autouse=True)
def own_folder_and_plugins(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = list(_plugins.defined)
    yield
    _plugins.defined[:] = before


@pytest.fixture
def command():
    """Runs the `em2c` command, and requires its exit status."""

    def run(*arguments, status=0, **variables):
        done = subprocess.run(
            [sys.executable, "-m", "em2c", *arguments], capture_output=True, text=True, env=os.environ | variables
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(textwrap.dedent(text))
        return tmp_path / name

    return write


@pytest.fixture
def eventually():
    """Waits for a condition. The limit only keeps a broken test from hanging."""

    def wait(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.05)

    return wait
