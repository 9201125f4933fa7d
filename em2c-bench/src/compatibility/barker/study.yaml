# mvn package && em2c compare study.yaml --plugin target/barker-0.1.0.jar
target: {type: many-well, dimension: 4}
budget: 200000
seeds: 3
samplers:
  barker: barker
  mala: mala
  smc-barker: {type: smc, kernel: barker}
  smc-mala: {type: smc, kernel: mala}
  em2c-barker: {type: em2c, localMove: {type: barker, steps: 3}}
