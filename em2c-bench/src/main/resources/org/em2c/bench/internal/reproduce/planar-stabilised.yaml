# The planar experiments of
# "Entropic Mirror Monte Carlo" by Cherradi, Janati El Idrissi, Durmus, Le Corff, Petetin and Stoehr,
# with Dual Moons mended to have two modes, and EM2C's draws resampled by their weights.
reading: stabilised
published: planar.csv
metrics: [sw2, energy]
draws: 10000
anchors:
  - &baselines
    nuts: {type: nuts, chains: 1, warmup: 1000, maxDepth: 9, targetAcceptance: 0.8}
    ais: {type: ais, particles: 10000, temperatures: 10, power: 1, kernel: {type: rw, stepSize: 2, steps: 100}}
    digs: {type: digs, chains: 50, iterations: 200, warmup: 0, levels: 4, alphaMin: 0.1, alphaMax: 0.9, sweeps: 50, langevinSteps: 2, stepSize: 0.05}
  - &rw {type: rw, chains: 10000, iterations: 1000, warmup: 0}
  - &em2c
    type: em2c
    particles: 10000
    iterations: 6
    epsilon: 0.8
    lambda: 0.8
    essFloor: 0
    output: resampled
    localMove: {type: rw, stepSize: 0.1, steps: 5}
    family: spline-flow
targets:
  dual-moons:
    type: dual-moons
    samplers:
      <<: *baselines
      rw: {<<: *rw, stepSize: 1}
      em2c: {<<: *em2c, kernel: {type: rw, stepSize: 1, steps: 10}}
      em2c lambda=1: {<<: *em2c, lambda: 1, iterations: 14}
  two-rings:
    type: two-rings
    samplers:
      <<: *baselines
      rw: {<<: *rw, stepSize: 0.9}
      em2c: {<<: *em2c, kernel: {type: rw, stepSize: 0.9, steps: 10}}
      em2c lambda=1: {<<: *em2c, lambda: 1, iterations: 14}
