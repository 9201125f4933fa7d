# The search that chose the baselines' settings in gm4.json.
target: {type: gm4, dimension: 10}
budget: 850000
tuningSeeds: 3
metrics: [ks]
curvePoints: 0
samplers:
  rw: {type: rw, grid: {blockwise: [false, true], stepSize: [5, 10, 20], chains: [20, 200, 2000]}}
  ula: {type: ula, grid: {stepSize: [0.1, 0.5, 1, 1.5, 1.8, 2, 2.2], chains: [1, 4, 20, 200, 2000]}}
  mala: {type: mala, grid: {stepSize: [0.5, 1, 2, 4], chains: [1, 4, 20, 200, 2000]}}
