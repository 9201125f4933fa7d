summary: Targets whose coordinates all depend on each other.
targets:
  turned-gm4: {type: gm4, dimension: 10, rotation: 1, start: {mean: 0, sd: 20}}
  turned-wells: {type: many-well, dimension: 16, rotation: 2, start: {mean: 0, sd: 2}}
  turned-rosenbrock: {type: rosenbrock, dimension: 10, rotation: 3}
  turned-funnel: {type: funnel, dimension: 10, rotation: 4, start: {mean: 0, sd: 3}}
  turned-gaussian: {type: ill-conditioned, rotation: 5}
  many-gaussians: many-gaussians
  many-students: many-students
  phi4: phi4
  volatility: volatility
  label-switching: label-switching
  spike-in-slab: spike-in-slab
