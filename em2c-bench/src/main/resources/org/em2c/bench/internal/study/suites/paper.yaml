summary: The targets of "Entropic Mirror Monte Carlo" that have exact draws, from the paper's starts.
targets:
  gm2: {type: gm2, grid: {dimension: [4, 10, 20]}}
  gm4: {type: gm4, grid: {dimension: [4, 10, 20]}}
  gm25: {type: gm25, grid: {dimension: [4, 10, 20]}}
  dual-moons: dual-moons
  two-rings: two-rings
  gm-high-dimensional: gm-high-dimensional
