target: eggbox
draws: 20
curvePoints: 1
sampler: {type: em2c, particles: 50, iterations: 2, family: {type: gaussian-mixture, components: 2}}
