# Purchase to pay at a firm with two sites, from a requisition to the bank reconciliation.
steps:
  - request goods
  - approve request
  - create vendor
  - approve vendor
  - collect quotes
  - select vendor
  - raise order
  - approve order
  - receive goods
  - inspect goods
  - book invoice
  - match invoice
  - propose payment
  - approve payment
  - release payment
  - reconcile bank

roles:
  requester: [request goods]
  budget holder: [approve request, approve order]
  buyer: [collect quotes, select vendor, raise order]
  vendor clerk: [create vendor]
  storekeeper: [receive goods, inspect goods]
  payables clerk: [book invoice, match invoice, propose payment]
  controller: [approve vendor, approve payment, reconcile bank]
  treasurer: [approve payment, release payment]

users: staff.csv

# A further right is a lasting risk, so it costs more than most waivers.
grant_cost: 4

constraints:
  - {name: Line approval, type: senior, steps: [approve request, request goods], by: grade, weight: hard}
  - {name: Own budget, type: bod, steps: [request goods, approve request], by: department, weight: 3}
  - {name: No phantom vendors, type: sod, steps: [create vendor, approve vendor, book invoice], weight: hard}
  - {name: Fair tender, type: sod, steps: [collect quotes, select vendor], weight: 2}
  - {name: One contact, type: bod, steps: [select vendor, raise order]}
  - {name: Order approval, type: senior, steps: [approve order, raise order], by: grade, weight: hard}
  - {name: Second opinion, type: sod, steps: [approve request, approve order], by: department, weight: 3}
  - {name: Three-way match, type: sod, steps: [raise order, receive goods, match invoice], weight: hard}
  - {name: Local delivery, type: bod, steps: [request goods, receive goods, inspect goods], by: site, weight: 5}
  - {name: Few hand-overs, type: at-most, limit: 2, steps: [book invoice, match invoice, propose payment]}
  - {name: Four eyes, type: sod, steps: [propose payment, approve payment, release payment], weight: hard}
  - {name: Independent check, type: sod, steps: [approve payment, reconcile bank], weight: 6}
  - {name: Part-time, type: capacity, user: Maud Okafor, limit: 1, weight: 2}
