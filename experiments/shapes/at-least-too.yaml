# Bounds from both sides.
points: {k: 45, n: 450}
families:
  - name: at-least-too
    authorisations: {model: uniform, most: 22}
    constraints:
      - {type: sod, count: 80}
      - {type: at-most, count: 45, limit: 3, scope: 5}
      - {type: at-least, count: 45}
instances: 10
time_limit: 10s
