"""Measures and prints the tables that are named as arguments."""

import os
import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from cases import BARE, EM2C_CASES, EXAMPLES, GM25, WIDE, Case, chain_cases, score_stored_draws
from timing import CORES, HERE, HOME, blas_threads, header, peer, row, score, timed, warm, whole

NO_VECTORS = "-Dem2c.vector=false"
GM4_RUN = ["run", EXAMPLES / "gm4-run.json"]


def jax() -> None:
    header("Work", "JAX, whole", "cached", "warm", "em2c, whole", "warm", "Ratio, whole", "warm", "Score, JAX", "em2c")
    with tempfile.TemporaryDirectory() as folder:
        for case in [*EM2C_CASES, *chain_cases(Path(folder))]:
            against_jax(case)


def against_jax(case: Case) -> None:
    """JAX's first process fills its compilation cache. The second reads that, and then repeats the work."""
    firsts, cached, warms = [], [], []
    for way in case.jax_ways:
        with tempfile.TemporaryDirectory() as cache:
            environment = {**way, "JAX_COMPILATION_CACHE_DIR": cache}
            firsts.append(peer(case.jax, environment).seconds)
            again = peer(case.jax, environment | {"WARM_RUNS": "3"})
        cached.append(again.seconds - again.printed("repeating"))
        warms.append(again.printed("warm"))
    theirs = score_stored_draws(case, case.folder) if case.folder else again.printed("sw2")
    cold, hot = whole(case.ours).seconds, warm(case.ours)
    row(
        case.name,
        *(f"{seconds:.2f} s" for seconds in (min(firsts), min(cached), min(warms), cold, hot)),
        f"{min(firsts) / cold:.1f}",
        f"{min(warms) / hot:.1f}",
        f"{theirs:.3g}",
        f"{score(case.ours, case.metric):.3g}",
    )


def numpy() -> None:
    header("Work", "Peer (threads)", "em2c", "Ratio", "Without the Vector API", "Ratio", "SW2, peer", "SW2, em2c")
    for case in EM2C_CASES:
        runs = {count: peer(case.numpy, blas_threads(count)) for count in {1, CORES}}
        count, theirs = min(runs.items(), key=lambda item: item[1].seconds)
        fast, plain = whole(case.ours).seconds, whole(case.ours, NO_VECTORS, repeats=1).seconds
        row(
            case.name,
            f"{theirs.seconds:.1f} s ({count})",
            f"{fast:.2f} s",
            f"{theirs.seconds / fast:.1f}",
            f"{plain:.2f} s",
            f"{theirs.seconds / plain:.1f}",
            f"{theirs.printed('sw2'):.3g}",
            f"{score(case.ours, 'sw2'):.3g}",
        )


def network() -> None:
    java = Path(os.environ["JAVA_HOME"], "bin", "java") if "JAVA_HOME" in os.environ else "java"
    peak = float(timed([java, "--add-modules=jdk.incubator.vector", HERE / "FmaPeak.java"]).output)
    times = {
        "NumPy": float(peer(["network.py"], blas_threads(1)).output),
        "JAX, in single precision": float(peer(["jax_network.py"], {}).output),
    }
    jmh = ["mvn", "-B", "-q", "-f", HOME / "pom.xml", "-Pjmh", "-Dquick", "-DskipTests", "verify", "-Djmh=network"]
    for mode, nanoseconds in re.findall(r"LoopBenchmarks.network +(\w+) +avgt +\d+ +([\d.]+)", timed(jmh).output):
        times["em2c" if mode == "always" else "em2c without the Vector API"] = float(nanoseconds) / 1e3
    flops = 2 * 2 * 500 * 21 * 25  # Two matrix products; the padding and the elementwise work do not count.
    header("Density and gradient, one core", "Time", "Ratio to em2c", f"Share of the FMA peak, {peak:.0f} GFLOP/s")
    for name, micros in times.items():
        share = "" if "single" in name else f"{flops / micros / 1e3 / peak:.0%}"
        row(name, f"{micros:.1f} µs", f"{micros / times['em2c']:.1f}", share)


def threads() -> None:
    header("GM25, d = 20, 50,000 particles", "One thread", "Two threads", "Ratio")
    arguments = [*GM25.ours, "--set", "sampler.particles=50000", "--set", "draws=2000", "--threads"]
    one, two = (whole([*arguments, count], repeats=1).seconds for count in (1, 2))
    row("Whole process", f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}")
    one, two = (warm([*arguments, count, "--set", "sampler.iterations=5"]) for count in (1, 2))
    row("Warm, five iterations", f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}")


def startup() -> None:
    header("Command", "Time", "Without the Vector API", "With no warm-up of it")
    commands: list[tuple[str, Sequence[object]]] = [
        ("em2c list", ["list"]),
        ("em2c run examples/gm4-run.json", GM4_RUN),
        ("em2c run examples/two-rings.json", ["run", EXAMPLES / "two-rings.json"]),
    ]
    for name, arguments in commands:
        times = (whole(arguments, java).seconds for java in ("", NO_VECTORS, "-Dem2c.vector=always"))
        row(f"`{name}`", *(f"{seconds:.2f} s" for seconds in times))


def scaling() -> None:
    header("Ten times the", "Time", "Ratio", "Peak memory", "Ratio")
    short = ["--set", "sampler.iterations=5", "--set", "draws=2000"]
    gm4, wide = [*GM4_RUN, *BARE, *short], [*WIDE.ours, *short, "--set", "sampler.particles=4000"]
    for name, arguments, key, size in [
        ("particles: GM4, d = 10, 100,000 to 1,000,000", gm4, "sampler.particles", 100_000),
        ("dimension: GM4 by blocks, 200 to 2,000", gm4, "target.dimension", 200),
        ("dimension: diagonal mixture, 200 to 2,000", wide, "target.dimension", 200),
    ]:
        small, large = (whole([*arguments, "--set", f"{key}={n}"], "-Xmx2g", repeats=1) for n in (size, 10 * size))
        row(
            name,
            f"{small.seconds:.1f} to {large.seconds:.1f} s",
            f"{large.seconds / small.seconds:.1f}",
            f"{small.megabytes:.0f} to {large.megabytes:.0f} MB",
            f"{large.megabytes / small.megabytes:.1f}",
        )


if __name__ == "__main__":
    timed([HOME / "em2c", *GM4_RUN, "--dry-run"])
    for chosen in sys.argv[1:]:
        {table.__name__: table for table in (jax, numpy, network, threads, startup, scaling)}[chosen]()
