target: {type: rosenbrock, dimension: 4, rotation: 1}
budget: 30000
draws: 20
curvePoints: 0
