"""Plugin files and studies read the same however they are saved."""

import codecs
from collections.abc import Sequence

import pytest

import em2c
from em2c._text import read_text

TEXT = "# Marche aléatoire\nx = 1\n"


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    ],
)
def test_every_encoding_gives_the_same_text(tmp_path, data):
    (tmp_path / "file").write_bytes(data)
    assert read_text(tmp_path / "file") == TEXT


def test_a_plugin_file_that_powershell_saved_loads(tmp_path, command):
    source = '@em2c.target("mine", dimension=1)\ndef mine(x):\n    """Une densité."""\n    return -x @ x\n'
    (tmp_path / "ma densité.PY").write_text("import em2c\n" + source, encoding="utf-16", newline="\r\n")
    assert "Une densité." in command("describe", "target", "mine", "--plugin", "ma densité.PY")


def test_a_study_in_utf_16_uses_the_plugin_that_it_names_and_gives_it_quoted_numbers_as_numbers(tmp_path):
    given = []

    # A built-in has this id too, and gives way only to a plugin that the study is seen to name.
    @em2c.sampler("nested")
    def mine(run, rng, scale: float, shifts: list[float], sizes: Sequence[int], labels: list[str]):
        given.append((scale, shifts, sizes, labels))
        run.log_density(run.start.draw(run.budget))
        return run.start.draw(run.draws)

    study = """
        target: bimodal
        budget: "100"
        seeds: "1"
        draws: 20
        metrics: [ks]
        samplers: [{type: nested, scale: "0.5", shifts: ["1.5", 2], sizes: ["3"], labels: ["4"]}]
        """
    (tmp_path / "study.yaml").write_text(study, encoding="utf-16", newline="\r\n")
    em2c.compare("study.yaml")
    assert given == [(0.5, [1.5, 2.0], [3], ["4"])]
