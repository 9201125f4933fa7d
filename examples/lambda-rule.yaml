# The rule for lambda from the proof of Proposition 1, against constant values, with an invariant kernel.
targets:
  gm2: {type: gm2, dimension: 10}
  gm4: {type: gm4, dimension: 10}
seeds: 10
budget: 1100000
metrics: [sw2]
curvePoints: 0
anchors:
  - &em2c
    type: em2c
    particles: 2000
    output: proposal
    kernel: {type: rw, stepSize: 6, steps: 15, blockwise: true}
    localMove: {type: ula, stepSize: 0.2, steps: 5}
    family: {type: gaussian-mixture, components: 4, blockSize: 2}
samplers:
  constant: {<<: *em2c, grid: {lambda: [0.5, 0.8]}}
  contraction: {<<: *em2c, lambdaRule: contraction, lambda: 0.8}
  contraction-no-floor: {<<: *em2c, lambdaRule: contraction, lambda: 0.8, essFloor: 0}
