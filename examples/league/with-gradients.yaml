# The league's division with gradients. It needs the Python package's `peers` extra.
# Each target starts from its prior, or from a normal that covers its mass.
targets:
  gmm40: {type: gmm40, start: {mean: 0, sd: 30}}
  eggbox: eggbox
  gm4: {type: gm4, dimension: 4, start: {mean: 0, sd: 20}}
  label-switching: label-switching
  shells: shells
  turned-funnel: {type: funnel, dimension: 10, rotation: 4, start: {mean: 0, sd: 3}}
  turned-rosenbrock: {type: rosenbrock, dimension: 10, rotation: 3}
  logistic-regression: {type: logistic-regression, dimension: 15}
  hierarchical-normal: {type: hierarchical-normal, dimension: 10}
  turned-gaussian: {type: ill-conditioned, dimension: 50, rotation: 5}
budget: [1e4, 3e4, 1e5, 3e5]
untilSolved: true
seeds: 3
draws: 1000
metrics: [ks, log-z-error, ess-bulk]
curvePoints: 0
samplers:
  auto: auto
  em2c: {type: em2c, kernel: {type: mala, steps: 5}}
  smc: {type: smc, kernel: mala}
  nuts: nuts
  mclmc: mclmc
  nutpie: nutpie
  blackjax-mclmc: blackjax-mclmc
