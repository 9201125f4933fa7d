# The league's division without gradients. It needs the Python package's `peers` extra.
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
  turned-gaussian:
    type: ill-conditioned
    dimension: 50
    rotation: 5
    # In 50 dimensions nautilus and pocoMC would take longer than all the rest of the league.
    samplers: &quick
      auto: {type: auto, gradient: false}
      em2c: em2c
      smc: {type: smc, kernel: rw}
      nested: {type: nested, kernel: rw}
      dynesty: dynesty
      emcee: emcee
budget: [1e4, 3e4, 1e5, 3e5]
untilSolved: true
seeds: 3
draws: 1000
metrics: [ks, log-z-error, ess-bulk]
curvePoints: 0
samplers:
  <<: *quick
  # Their networks are smaller than by default, since training them takes most of the league's time.
  nautilus: {type: nautilus, networks: 1}
  pocomc: {type: pocomc, flow: nsf3}
# At 1e5 one run of nautilus can take ten minutes.
largestBudgets: {nautilus: 1e5, pocomc: 1e5}
