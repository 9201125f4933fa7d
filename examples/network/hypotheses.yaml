# Why does EM2C miss its published test NLL on the network? Each sampler changes one thing in the printed run.
# It needs --plugin examples/network/src, and takes about half an hour on two cores.
anchors:
  printed: &printed
    type: em2c
    particles: 500
    iterations: 750
    epsilon: 0.8
    lambda: 0.5
    essFloor: 0
    output: proposal
    kernel: &long {type: mala, stepSize: 1e-4, steps: 20}
    localMove: &short {type: mala, stepSize: 1e-4, steps: 2}
    family: {type: gaussian-mixture, components: 20, covariance: diagonal, init: kmeans, restarts: 1, maxIterations: 100, ridge: 1e-4}
  chains: &chains
    mala: {type: mala, chains: 4, iterations: 200000, stepSize: 1e-4}
metrics: [{type: nll, lastIterations: 20}, mean-log-density]
draws: 500
seeds: 3
targets:
  bnn:
    type: bnn
    samplers:
      # 1. The collapse of the weights is the cause.
      floor: {<<: *printed, essFloor: 0.1}
      # 2. The paper's two numbers of steps are swapped.
      swapped: {<<: *printed, kernel: *short, localMove: *long}
      # 3. Both moves have 20 steps.
      both-long: {<<: *printed, localMove: *long}
      # 4. The run is too shallow: no particle has more than 750 x 22 steps behind it. These chains have as many.
      shallow-mala: {type: mala, chains: 25, iterations: 16500, warmup: 16060, stepSize: 1e-4}
  # 5. Colder draws score better. The mean log density shown here is that of the power.
  cold:
    type: cold
    posterior: bnn
    grid: {power: [1, 1.25]}
    samplers: *chains
