# auto against three baselines, each on its defaults and from the same start.
budget: 1000000
seeds: 3
metrics: [log-z-error, sw2]
samplers: [auto, smc, pt, nuts]

anchors:
  - &no-gradient
    auto: {type: auto, gradient: false}
    smc: {type: smc, kernel: rw}
    pt: {type: pt, kernel: rw}
  - &tempering [auto, smc, pt]

targets:
  gm2: {type: gm2, grid: {dimension: [4, 10, 20]}}
  gm4: {type: gm4, grid: {dimension: [4, 10, 20]}}
  gm25: {type: gm25, grid: {dimension: [4, 10]}}
  dual-moons: dual-moons
  two-rings: two-rings
  many-well: many-well
  funnel: funnel
  gmm40: gmm40
  eggbox: eggbox
  shells: shells
  rosenbrock: rosenbrock
  gm-high-dimensional: {type: gm-high-dimensional, budget: 2000000, metrics: [log-z-error, sw2, mode-error]}

  eggbox, no gradient: {type: eggbox, budget: 60000, samplers: *no-gradient}
  rosenbrock, no gradient: {type: rosenbrock, budget: 100000, samplers: *no-gradient}

  # Tempering is meant to start from a distribution that covers the target, and these targets' own starts do not.
  gm4, wide start: {type: gm4, dimension: 20, start: {mean: 0, sd: 20}, samplers: *tempering}
  gm25, wide start: {type: gm25, dimension: 10, start: {mean: 10, sd: 10}, samplers: *tempering}
  two-rings, wide start: {type: two-rings, start: {mean: 0, sd: 3}, samplers: *tempering}
  funnel, wide start: {type: funnel, start: {mean: 0, sd: 10}, samplers: *tempering}
  gmm40, wide start: {type: gmm40, start: {mean: 0, sd: 30}, samplers: *tempering}
