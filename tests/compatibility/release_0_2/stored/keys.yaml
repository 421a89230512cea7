points: {k: 6, n: 3}
parameters: {p: [0.25, {from: 0.5, to: 0.7, step: 0.1}]}
families:
  - name: uniform
    authorisations: {model: uniform, least: 2, most: k/2 + 1}
    constraints:
      - {type: sod, count: 0.5k, scope: 3, window: 4, distinct: true}
      - {type: bod, count: 50% * n, scope: 2}
      - {type: at-most, count: "min(2, max(1, k))", scope: 4, limit: 2}
      - {type: at-least, count: log2(4) - log10(10), scope: 3, limit: 2}
  - name: roles
    authorisations: {model: roles, roles: 4, share: p, per_user: 2}
    constraints:
      - {type: sual, count: ceil(ln(exp(1.5))), scope: 3, limit: 2, users: 1}
      - {type: wl, count: floor(sqrt(5)), scope: 3, teams: 3, team_size: 1}
  - name: all
    authorisations: {model: all}
    constraints:
      - {type: ada, count: abs(1 - 3), set_size: 2}
      - {type: capacity, count: round(1.2^3), limit: 2}
  - name: file
    authorisations: {model: file, path: rights.csv, min_users: 2}
    constraints: [{type: sod, count: 1}]
