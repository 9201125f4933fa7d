target: {type: rosenbrock, dimension: 2}
budget: 20000
draws: 20
curvePoints: 0
