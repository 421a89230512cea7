"""Staffs a bank branch's mortgage workflow, then adds a rule that makes it impossible and prints why.

It needs the Python package: `pip install .`, and then `python examples/mortgage.py`.
"""

import wsp_lab as wsp

mortgage = wsp.Workflow(
    [
        "take application",
        "verify identity",
        "check credit",
        "value property",
        "assess risk",
        "approve loan",
        "sign contract",
        "release funds",
        "audit file",
    ]
)

# Two advisers, two analysts, a valuer, the branch manager and her deputy.
for adviser in ["Amara", "Bruno"]:
    mortgage.authorise(adviser, ["take application", "verify identity", "sign contract"])
for analyst in ["Chen", "Dalia"]:
    mortgage.authorise(analyst, ["check credit", "assess risk", "audit file"])
mortgage.authorise("Emeka", ["value property"])
mortgage.authorise("Ingrid", ["approve loan", "release funds", "audit file"])
mortgage.authorise("Farid", ["approve loan", "assess risk"])

# Customers keep their adviser, whose work a colleague checks.
mortgage.bind("take application", "sign contract")
mortgage.separate("take application", "verify identity")
# Money leaves only once two people have agreed.
mortgage.separate("approve loan", "release funds")
mortgage.separate("assess risk", "approve loan")
# The credit check and the assessment get different eyes, and neither audits itself.
mortgage.separate("check credit", "assess risk", "audit file")
# Few people may see a customer's finances.
mortgage.at_most(4, ["check credit", "assess risk", "approve loan", "release funds", "audit file"])

answer = wsp.solve(mortgage)
assert answer.plan is not None
print("A valid plan:")
for step, user in answer.plan.items():
    print(f"  {step:<18}{user}")

mortgage.capacity("Ingrid", 1)
print("\nHead office now gives Ingrid time for one step in each mortgage.")
print(wsp.explain(mortgage))
