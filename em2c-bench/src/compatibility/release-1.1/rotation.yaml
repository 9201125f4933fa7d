target: {type: rosenbrock, dimension: 4, rotation: 3}
sampler: {type: em2c, particles: 3000, iterations: 10, family: bent-mixture}
draws: 2
curvePoints: 0
metrics: []
