target: bimodal
budget: 5000
draws: 20
seeds: 2
tuningSeeds: 1
curvePoints: 0
samplers:
  auto: auto
  cycle: {type: cycle, kernels: [rw, slice], grid: {chains: [2, 4]}}
