# Steps that must stay within one of many departments.
points: {k: [30, 40], n: 10k}
families:
  - name: departments
    attributes: {department: {classes: 2k}}
    constraints:
      - {type: at-most, count: 0.8k}
      - {type: sod, count: 0.75k}
      - {type: bod, by: department, count: calibrate}
solvers: [native, cpsat-pbpb]
instances: 10
time_limit: 10s
