target: {type: volatility, dimension: 101}
budget: 30000
draws: 2
curvePoints: 0
metrics: []
