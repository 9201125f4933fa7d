summary: The field's usual test densities. Most fall into independent groups of one or two coordinates.
targets:
  gm2: {type: gm2, grid: {dimension: [4, 10, 20]}}
  gm4: {type: gm4, grid: {dimension: [4, 10, 20]}}
  gm25: {type: gm25, grid: {dimension: [4, 10]}}
  dual-moons: dual-moons
  two-rings: two-rings
  many-well: many-well
  funnel: funnel
  gmm40: gmm40
  eggbox: eggbox
  shells: shells
  rosenbrock: rosenbrock
  gm-high-dimensional: gm-high-dimensional
