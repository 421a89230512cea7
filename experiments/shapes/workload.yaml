# Capacities that leave no slack.
points: {k: 60, n: 20}
families:
  - name: workload
    authorisations: {model: density, share: 0.45}
    constraints:
      - {type: sod, count: 90}
      - {type: at-most, count: 20, limit: 3, scope: 5}
      - {type: capacity, count: n, limit: 3}
instances: 10
time_limit: 10s
