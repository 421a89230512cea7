//! The `wsp` program, as users run it. Tests that need other software are ignored unless `make test-all` runs them.

mod calibration;
mod columns;
mod comparing;
mod corpus;
mod definitions;
mod durability;
mod embedding;
mod encodings;
mod estimates;
mod experiments;
mod file_identity;
mod generators;
mod independent_counts;
mod input_files;
mod instances;
mod manual;
mod measures;
mod merging;
mod own_solvers;
mod plans_only;
mod proofs;
mod reference;
#[path = "../support/reference_studies.rs"]
mod reference_studies;
mod reports;
mod rights;
mod sandbox;
mod slurm;
mod stand_ins;
mod stored;
mod studies;
#[path = "../support/mod.rs"]
mod support;
#[path = "../support/veripb.rs"]
mod veripb;
mod workflows;
