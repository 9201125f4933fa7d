target: {type: many-well, dimension: 4}
budget: 30000
draws: 20
curvePoints: 0
sampler: {type: auto, family: {type: gaussian-mixture, components: 2}}
