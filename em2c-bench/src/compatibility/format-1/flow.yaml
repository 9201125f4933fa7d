target: two-rings
draws: 20
curvePoints: 0
sampler: {type: em2c, particles: 50, iterations: 2, family: {type: spline-flow, transforms: 2, hiddenLayers: 1, hiddenUnits: 2, bins: 2}}
