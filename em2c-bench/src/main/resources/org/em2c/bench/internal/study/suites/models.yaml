summary: Posteriors of three everyday statistical models, on seeded data.
targets:
  linear-regression: linear-regression
  logistic-regression: logistic-regression
  hierarchical-normal: hierarchical-normal
