# The constraints of study-roles on a real firewall's rights, beside independent rights of the same mean density.
# Results record where the rights file lies, so it is read from a neutral place.
points: {k: 32, n: 100}
families:
  - name: firewall anywhere
    authorisations: &firewall {model: file, path: /tmp/fire1.txt, min_users: 5}
    constraints: &anywhere [{type: sod, count: 30}, {type: at-most, count: calibrate}]
  - name: firewall local
    authorisations: *firewall
    constraints: &local [{type: sod, count: 30, window: 8}, {type: at-most, count: calibrate, window: 8}]
  - {name: independent anywhere, authorisations: &independent {model: density, share: 0.29}, constraints: *anywhere}
  - {name: independent local, authorisations: *independent, constraints: *local}
instances: 300
calibration_instances: 1000
