  # One more constraint, for the end of process.yaml.
  - {name: Audit rule, type: sod, steps: [approve vendor, approve payment, release payment, reconcile bank], weight: 8}
