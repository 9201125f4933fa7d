targets:
  gmm40: {type: gmm40, start: {mean: 0, sd: 30}}
  gm4: {type: gm4, dimension: 4, start: {mean: 0, sd: 20}}
budget: 30000
seeds: 5
tuningSeeds: 3
draws: 1000
metrics: [ks, mode-error]
samplers:
  leap-or-step: {type: leap-or-step, grid: {leap: [5, 10, 20, 40, 80], chains: [1, 4, 16, 64, 256]}}
  rw: {type: rw, grid: {stepSize: [5, 10, 20, 40, 80], chains: [1, 4, 16, 64, 256]}}
  auto: {type: auto, gradient: false}
