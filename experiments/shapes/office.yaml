# Rights that come from roles, local constraints and departments.
points: {k: 200, n: 500}
families:
  - name: office
    authorisations: {model: roles, roles: 40, share: 0.08, per_user: 3}
    constraints:
      - {type: sod, count: 250, window: 15}
      - {type: at-most, count: 90, limit: 3, scope: 5, window: 15}
      - {type: wl, count: 20, scope: 3, teams: 8, team_size: 62, window: 15}
instances: 10
time_limit: 10s
