# The neural network experiment of
# "Entropic Mirror Monte Carlo" by Cherradi, Janati El Idrissi, Durmus, Le Corff, Petetin and Stoehr.
# Both readings run it as it is printed, on a network whose output is divided by the root of its width.
published: bnn.csv
target: bnn
# The paper's table gives EM2C's mean over its last 20 iterations.
metrics: [{type: nll, lastIterations: 20}, mean-log-density]
draws: 500
samplers:
  mala: {type: mala, chains: 8, iterations: 630000, warmup: 0, stepSize: 1e-4}
  digs: {type: digs, chains: 8, iterations: 63, warmup: 0, levels: 8, alphaMin: 0.1, alphaMax: 0.9, sweeps: 200, langevinSteps: 10, stepSize: 1e-4}
  em2c:
    type: em2c
    particles: 500
    iterations: 750
    epsilon: 0.8
    lambda: 0.5
    essFloor: 0
    output: proposal
    kernel: {type: mala, stepSize: 1e-4, steps: 20}
    localMove: {type: mala, stepSize: 1e-4, steps: 2}
    # The paper names no start for EM, so it is scikit-learn's default: one run of k-means.
    family: {type: gaussian-mixture, components: 20, covariance: diagonal, init: kmeans, restarts: 1, maxIterations: 100, ridge: 1e-4}
