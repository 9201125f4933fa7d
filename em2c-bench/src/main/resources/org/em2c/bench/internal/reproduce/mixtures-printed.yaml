# The Gaussian mixture experiments of
# "Entropic Mirror Monte Carlo" by Cherradi, Janati El Idrissi, Durmus, Le Corff, Petetin and Stoehr,
# as the text prints them.
# At lambda 1 no kernel runs, and the iterations grow to the same nominal cost.
reading: printed
published: mixtures.csv
metrics: [sw2]
draws: 2000
anchors:
  - &em2c {type: em2c, particles: 2000, epsilon: 0.8, essFloor: 0, output: proposal}
  - &gm2 {type: gaussian-mixture, components: 2, blockSize: 2}
  - &gm4 {type: gaussian-mixture, components: 4, blockSize: 2}
  - &gm25 {type: gaussian-mixture, components: 25, blockSize: 2}
targets:
  gm2 d=4:
    type: gm2
    dimension: 4
    samplers:
      rw: &gm2-4-rw
        <<: *em2c
        family: *gm2
        kernel: {type: rw, stepSize: 6, steps: 20}
        iterations: 25
        grid: {lambda: [0.5, 0.8]}
      rw lambda=1: {<<: *gm2-4-rw, grid: {}, lambda: 1, iterations: 275}
      ula: &gm2-4-ula
        <<: *em2c
        family: *gm2
        kernel: {type: ula, stepSize: 2.3, steps: 15}
        iterations: 25
        grid: {lambda: [0.5, 0.8]}
      ula lambda=1: {<<: *gm2-4-ula, grid: {}, lambda: 1, iterations: 212}
  gm2 d=10:
    type: gm2
    dimension: 10
    samplers:
      rw: &gm2-10-rw
        <<: *em2c
        family: *gm2
        kernel: {type: rw, stepSize: 8, steps: 20}
        iterations: 30
        grid: {lambda: [0.5, 0.8]}
      rw lambda=1: {<<: *gm2-10-rw, grid: {}, lambda: 1, iterations: 330}
      ula: &gm2-10-ula
        <<: *em2c
        family: *gm2
        kernel: {type: ula, stepSize: 2.3, steps: 15}
        iterations: 30
        grid: {lambda: [0.5, 0.8]}
      ula lambda=1: {<<: *gm2-10-ula, grid: {}, lambda: 1, iterations: 255}
  gm2 d=20:
    type: gm2
    dimension: 20
    samplers:
      rw: &gm2-20-rw
        <<: *em2c
        family: *gm2
        kernel: {type: rw, stepSize: 7, steps: 20}
        iterations: 30
        grid: {lambda: [0.5, 0.8]}
      rw lambda=1: {<<: *gm2-20-rw, grid: {}, lambda: 1, iterations: 330}
      ula: &gm2-20-ula
        <<: *em2c
        family: *gm2
        kernel: {type: ula, stepSize: 2.3, steps: 15}
        iterations: 30
        grid: {lambda: [0.5, 0.8]}
      ula lambda=1: {<<: *gm2-20-ula, grid: {}, lambda: 1, iterations: 255}
  gm4 d=4:
    type: gm4
    dimension: 4
    samplers:
      rw lambda=1:
        <<: *em2c
        family: *gm4
        kernel: {type: rw, stepSize: 4.5, steps: 15}
        lambda: 1
        iterations: 212
      ula lambda=1:
        <<: *em2c
        family: *gm4
        kernel: {type: ula, stepSize: 2, steps: 10}
        lambda: 1
        iterations: 150
  gm4 d=10:
    type: gm4
    dimension: 10
    samplers:
      rw: &gm4-10-rw
        <<: *em2c
        family: *gm4
        kernel: {type: rw, stepSize: 4.5, steps: 15}
        iterations: 25
        grid: {lambda: [0.5, 0.8]}
      rw lambda=1: {<<: *gm4-10-rw, grid: {}, lambda: 1, iterations: 212}
      ula: &gm4-10-ula
        <<: *em2c
        family: *gm4
        kernel: {type: ula, stepSize: 2, steps: 10}
        iterations: 25
        grid: {lambda: [0.5, 0.8]}
      ula lambda=1: {<<: *gm4-10-ula, grid: {}, lambda: 1, iterations: 150}
      one ula chain: {type: ula, chains: 1, warmup: 0, stepSize: 2, iterations: 600000}
  gm4 d=20:
    type: gm4
    dimension: 20
    samplers:
      rw: &gm4-20-rw
        <<: *em2c
        family: *gm4
        kernel: {type: rw, stepSize: 5, steps: 15}
        iterations: 25
        grid: {lambda: [0.5, 0.8]}
      rw lambda=1: {<<: *gm4-20-rw, grid: {}, lambda: 1, iterations: 212}
      ula: &gm4-20-ula
        <<: *em2c
        family: *gm4
        kernel: {type: ula, stepSize: 2, steps: 10}
        iterations: 25
        grid: {lambda: [0.5, 0.8]}
      ula lambda=1: {<<: *gm4-20-ula, grid: {}, lambda: 1, iterations: 150}
  gm25 d=4:
    type: gm25
    dimension: 4
    samplers:
      rw: &gm25-4-rw
        <<: *em2c
        family: *gm25
        kernel: {type: rw, stepSize: 1.5, steps: 10}
        iterations: 15
        grid: {lambda: [0.5, 0.8]}
      rw lambda=1: {<<: *gm25-4-rw, grid: {}, lambda: 1, iterations: 90}
      ula: &gm25-4-ula
        <<: *em2c
        family: *gm25
        kernel: {type: ula, stepSize: 0.3, steps: 10}
        iterations: 15
        grid: {lambda: [0.5, 0.8]}
      ula lambda=1: {<<: *gm25-4-ula, grid: {}, lambda: 1, iterations: 90}
  gm25 d=10:
    type: gm25
    dimension: 10
    samplers:
      rw: &gm25-10-rw
        <<: *em2c
        family: *gm25
        kernel: {type: rw, stepSize: 2, steps: 15}
        iterations: 20
        grid: {lambda: [0.5, 0.8]}
      rw lambda=1: {<<: *gm25-10-rw, grid: {}, lambda: 1, iterations: 170}
      ula: &gm25-10-ula
        <<: *em2c
        family: *gm25
        kernel: {type: ula, stepSize: 0.3, steps: 10}
        iterations: 20
        grid: {lambda: [0.5, 0.8]}
      ula lambda=1: {<<: *gm25-10-ula, grid: {}, lambda: 1, iterations: 120}
  gm25 d=20:
    type: gm25
    dimension: 20
    samplers:
      rw: &gm25-20-rw
        <<: *em2c
        family: *gm25
        kernel: {type: rw, stepSize: 2.5, steps: 20}
        iterations: 25
        grid: {lambda: [0.5, 0.8]}
      rw lambda=1: {<<: *gm25-20-rw, grid: {}, lambda: 1, iterations: 275}
      ula: &gm25-20-ula
        <<: *em2c
        family: *gm25
        kernel: {type: ula, stepSize: 0.35, steps: 10}
        iterations: 25
        grid: {lambda: [0.5, 0.8]}
      ula lambda=1: {<<: *gm25-20-ula, grid: {}, lambda: 1, iterations: 150}
  gm d=200:
    type: gm-high-dimensional
    draws: 8000
    metrics: [sw2, mode-error]
    samplers:
      em2c:
        <<: *em2c
        particles: 8000
        iterations: 15
        lambda: 0.9
        kernel: {type: ula, stepSize: 0.02, steps: 15}
        family: {type: gaussian-mixture, components: 10, covariance: diagonal, init: kmeans, maxIterations: 300, ridge: 1e-4}
  # Figure 1: the mirror step alone never finds the second mode. The paper does not give its exponent.
  bimodal:
    type: bimodal
    draws: 5000
    samplers:
      em2c:
        <<: *em2c
        particles: 5000
        iterations: 10
        family: {type: gaussian-mixture, components: 2}
        kernel: {type: rw, stepSize: 6, steps: 10}
        grid: {lambda: [1, 0.8]}
