target: bimodal
budget: 5000
draws: 20
seeds: 2
curvePoints: 0
published: published.csv
samplers:
  em2c: {type: em2c, iterations: 2}
  ais: {type: ais, temperatures: 10}
  diverging: {type: ula, stepSize: 100}
