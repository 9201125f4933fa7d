# Five samplers on the coupled suite at three budgets. docs/accuracy.md has the summary.
suite: coupled
budget: [3e4, 1e5, 3e5]
untilSolved: true
seeds: 2
tuningSeeds: 1
metrics: [ks, log-z-error]
curvePoints: 0
samplers:
  auto: auto
  nuts: nuts
  smc: smc
  ais: ais
  mala: {type: mala, grid: {chains: [4, 32, 200]}}
