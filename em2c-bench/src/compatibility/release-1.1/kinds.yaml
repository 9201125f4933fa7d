target:
  type: process
  folder: /
  command:
    - python3
    - -c
    - |
      import math, sys
      while request := sys.stdin.readline():
          for _ in range(int(request.split()[1])):
              phase, m1, m2, p1, p2, g = map(float, sys.stdin.readline().split())
              print(8 * math.cos(2 * phase) - (m2 - m1 - 1) ** 2 + math.log(p1), m2 - m1)
          sys.stdout.flush()
  dimension: 6
  names: [phase, m1, m2, p1, p2, g]
  lower: [0, null, null, null, null, 9.81]
  upper: [6.283185307179586, null, null, null, null, 9.81]
  periodic: [phase]
  ordered: [[m1, m2]]
  simplex: [[p1, p2]]
  derived: [gap]
  prior: ["phase ~ uniform(0, 6.283185307179586)", "p1, p2 ~ dirichlet(2, 3)", "others ~ normal(0, 2)"]
budget: 10000
draws: 20
curvePoints: 0
