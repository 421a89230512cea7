//! A solver that is wrong, which the public interface cannot provide.

use std::sync::atomic::Ordering;

use crate::experiment::Experiment;
use crate::run::{Options, run};
use crate::solve::native::fault;
use crate::store::Status;

#[test]
#[ignore = "needs VeriPB"]
fn certify_catches_a_fault_in_propagation() {
    let users = fault::USER_COUNT;
    let yaml = format!(
        "
points: {{k: 14, n: {users}}}
families:
  - name: sparse
    authorisations: {{model: density, share: 0.09}}
    constraints: [{{type: at-most, count: 14}}, {{type: sod, count: 6}}]
instances: 40
certify: all
"
    );
    let experiment = Experiment::parse(&yaml, "planted.yaml").unwrap();
    let statuses = |is_planted| {
        fault::IS_PLANTED.store(is_planted, Ordering::Relaxed);
        let folder = tempfile::tempdir().unwrap();
        let results = run(&experiment, &Options::new(folder.path()), &|_| {}).unwrap().results;
        assert!(results.runs().all(|run| (run.status() == Status::Unsat) == (run.certified() == Some(true))));
        results.runs().map(|run| run.status()).collect::<Vec<_>>()
    };
    let right = statuses(false);
    let planted = statuses(true);
    assert!(right.contains(&Status::Unsat) && !right.contains(&Status::Error), "{right:?}");
    assert!(planted.contains(&Status::Error), "the fault changed no verdict: {planted:?}");
    for (right, planted) in right.into_iter().zip(planted) {
        assert!(planted == right || (right, planted) == (Status::Sat, Status::Error), "{right} became {planted}");
    }
}
