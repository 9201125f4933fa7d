# The field's own samplers against ours, without gradients and with them. It needs the Python package's `peers` extra.
# Each target starts from its prior, or from a normal that covers its mass.
# It is sized for about two hours on two cores, most of which nautilus and pocoMC spend on training their networks.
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
budget: [1e4, 1e5]
seeds: 3
draws: 1000
metrics: [ks, log-z-error, ess-bulk]
curvePoints: 0
samplers:
  # Without gradients.
  nautilus: nautilus
  pocomc: pocomc
  dynesty: dynesty
  emcee: emcee
  auto: {type: auto, gradient: false}
  em2c: em2c
  smc: {type: smc, kernel: rw}
  nested: {type: nested, kernel: rw}
  # With gradients.
  nutpie: nutpie
  blackjax-mclmc: blackjax-mclmc
  auto-gradient: auto
  em2c-gradient: {type: em2c, kernel: {type: mala, steps: 5}}
  smc-gradient: {type: smc, kernel: mala}
  nuts: nuts
  mclmc: mclmc
