# How the number of roles, and constraints that join only nearby steps, move the transition and its hardness.
points: {k: 32, n: 100}
parameters: {roles: [10, 12, 16, 20, 24, 36, 48]}
families:
  - name: anywhere
    authorisations: &by-role {model: roles, roles: roles, share: 0.15, per_user: 3}
    constraints: [{type: sod, count: 30}, {type: at-most, count: calibrate}]
  - name: local
    authorisations: *by-role
    constraints: [{type: sod, count: 30, window: 8}, {type: at-most, count: calibrate, window: 8}]
instances: 300
calibration_instances: 1000
