# Eight users, each with rights of their own.
points: {k: 120, n: 8}
families:
  - name: list-colouring
    authorisations: {model: density, share: 0.6}
    constraints:
      - {type: sod, count: 1300}
instances: 10
time_limit: 10s
