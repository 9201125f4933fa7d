# auto on every target with a known log Z. docs/accuracy.md has the results.
budget: 100000
seeds: 3
metrics: [log-z-error, sw2]
curvePoints: 0
samplers: [auto]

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
  gm-high-dimensional: {type: gm-high-dimensional, budget: 1000000, metrics: [log-z-error, sw2, mode-error]}

  eggbox, no gradient: {type: eggbox, budget: 60000, samplers: {auto: {type: auto, gradient: false}}}
  rosenbrock, no gradient: {type: rosenbrock, samplers: {auto: {type: auto, gradient: false}}}
