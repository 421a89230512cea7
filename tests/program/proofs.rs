//! Proofs of unsatisfiability, checked by the real VeriPB.
