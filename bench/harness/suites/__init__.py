"""One module for each suite: a one-line docstring, and `run(bench)`."""

from harness.suites import (
    ablation,
    backbone,
    balls,
    build,
    cliffs,
    clusters,
    distance,
    formats,
    greedy,
    huge,
    points,
    processes,
    progress,
    python,
    scaling,
    shapes,
    stage,
    threads,
    tradeoff,
    trials,
    watch,
)

SUITES = {
    suite.__name__.rpartition(".")[2]: suite
    for suite in (
        clusters,
        threads,
        greedy,
        shapes,
        cliffs,
        ablation,
        scaling,
        progress,
        backbone,
        points,
        processes,
        formats,
        watch,
        stage,
        distance,
        python,
        trials,
        balls,
        tradeoff,
        huge,
        build,
    )
}
