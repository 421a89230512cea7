# Steps whose user must have a higher grade than another step's.
points: {k: [30, 40], n: 10k}
families:
  - name: seniority
    attributes: {grade: {classes: 6}}
    constraints:
      - {type: at-most, count: 0.7k}
      - {type: sod, count: 0.5k}
      - {type: senior, by: grade, count: calibrate}
solvers: [native, cpsat-pbpb]
instances: 10
time_limit: 10s
