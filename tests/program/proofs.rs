//! Proofs of unsatisfiability, checked by the real VeriPB.

mod certify;
mod parts;

use crate::sandbox::{Ended, Sandbox, eventually};
use crate::support::resaved;

const UNSAT: &str = "generate -k 24 -n 240 --am3 24 --sod 62";
const SAT: &str = "generate -k 24 -n 240 --am3 24 --sod 10";

fn with_instance(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("i.txt", sandbox.wsp(flags).exits(0).out);
    sandbox
}

fn with_proof() -> Sandbox {
    let sandbox = with_instance(UNSAT);
    assert_eq!(sandbox.wsp("solve i.txt --proof p.pbp").exits(0).out, "unsat\n");
    sandbox
}

/// Puts a script in the checker's place. It answers `--version` as the real one does.
fn use_stand_in(sandbox: &mut Sandbox, script: &str) {
    sandbox.write("veripb", format!("#!/bin/sh\n[ \"$1\" = --version ] && echo veripb 3.0.2 && exit\n{script}\n"));
    sandbox.shell("chmod +x veripb").exits(0);
    sandbox.set_variable("WSP_VERIPB", sandbox.path("veripb"));
}

#[test]
#[ignore = "needs VeriPB"]
fn a_proof_is_verified_by_wsp_and_by_the_checker_on_the_encoded_formula() {
    let sandbox = with_proof();
    assert!(sandbox.wsp("verify i.txt p.pbp").exits(0).out.starts_with("verified\n"));
    let json = sandbox.wsp("verify i.txt p.pbp --json").exits(0).json();
    assert!(json["status"] == "verified" && json["checker_version"] == "3.0.2" && json["check_seconds"].is_f64());

    sandbox.write("f.opb", sandbox.wsp("encode i.txt --formulation pbpb --to opb").exits(0).out);
    assert_eq!(crate::veripb::check(&sandbox.path("f.opb"), &sandbox.path("p.pbp")), Ok(()));
    assert!(
        sandbox.wsp("solvers").exits(0).out.lines().any(|line| line.starts_with("veripb") && line.contains("3.0.2"))
    );
    assert!(!sandbox.has_temporary_files());
}

#[test]
#[ignore = "needs VeriPB"]
fn a_proof_may_be_compressed_piped_or_saved_again() {
    let sandbox = with_proof();
    sandbox.shell("gzip -k p.pbp && $WSP verify i.txt p.pbp.gz").exits(0);
    sandbox.shell("cat p.pbp | $WSP verify i.txt -").exits(0);
    sandbox.shell("$WSP verify i.txt <(cat p.pbp) && $WSP verify i.txt /dev/stdin < p.pbp").exits(0);
    let is_encoding = |how: &str| how.contains("mark") || how.contains("UTF") || how == "CRLF";
    for (how, bytes) in resaved(&sandbox.read("p.pbp")).into_iter().filter(|(how, _)| is_encoding(how)) {
        sandbox.write("again.pbp", bytes);
        assert_eq!(sandbox.wsp("verify i.txt again.pbp").code, Some(0), "{how}");
    }
}

#[test]
#[ignore = "needs VeriPB"]
fn a_cut_altered_assuming_conclusionless_or_foreign_proof_is_refused() {
    let sandbox = with_proof();
    let proof = sandbox.read("p.pbp");
    let lines: Vec<&str> = proof.lines().collect();
    let ending = lines.iter().position(|line| line.starts_with("output")).unwrap();
    let joined = |parts: &[&[&str]]| parts.concat().join("\n") + "\n";
    let (header, last) = (&lines[..1], &lines[lines.len() - 1..]);
    sandbox.write("other.txt", sandbox.wsp(&format!("{UNSAT} --instance 1")).exits(0).out);
    assert_eq!(sandbox.wsp("solve other.txt --proof other.pbp").out, "unsat\n");

    for (how, text, cause) in [
        ("empty", String::new(), ""),
        ("cut in half", joined(&[&lines[..ending / 2]]), ""),
        ("without its last line", joined(&[&lines[..lines.len() - 1]]), ""),
        ("without its second half", joined(&[&lines[..ending / 2], &lines[ending..]]), "VeriPB says"),
        ("with literals negated", proof.replace(" ~x", " x"), "VeriPB says"),
        ("assuming", joined(&[header, &["a >= 1;", "output NONE;", "conclusion UNSAT;"], last]), "assumptions"),
        ("without a conclusion", joined(&[&lines[..=ending], &["conclusion NONE;"], last]), "does not conclude"),
        ("of another instance", sandbox.read("other.pbp"), "VeriPB says"),
    ] {
        assert_ne!(text, proof, "{how}");
        sandbox.write("bad.pbp", text);
        let ended = sandbox.wsp("verify i.txt bad.pbp");
        assert!(ended.code == Some(1) && ended.out.starts_with("refused\n"), "{how}: {ended:?}");
        assert!(ended.out.contains(cause), "{how}: {ended:?}");
    }

    sandbox.write("sat.txt", sandbox.wsp(SAT).exits(0).out);
    sandbox.wsp("verify sat.txt p.pbp").exits(1);
    sandbox.wsp("verify i.txt missing.pbp").exits(2).says(&["cannot read missing.pbp"]);
}

#[test]
fn a_proof_is_written_without_the_checker_and_only_for_unsat() {
    let mut sandbox = with_proof();
    sandbox.set_variable("WSP_VERIPB", "/bin/true");
    sandbox.wsp("verify i.txt p.pbp").exits(2).says(&["WSP_VERIPB", "is not VeriPB"]);
    sandbox.wsp("solve i.txt --proof again.pbp").exits(0);
    assert_eq!(sandbox.read("again.pbp"), sandbox.read("p.pbp"));

    sandbox.write("sat.txt", sandbox.wsp(SAT).exits(0).out);
    assert!(sandbox.wsp("solve sat.txt --proof p.pbp").exits(0).out.starts_with("sat\n"));
    assert_eq!(sandbox.shell("ls p.pbp*").out, "");
}

#[test]
fn flags_that_would_lose_a_file_or_a_proof_are_refused() {
    let sandbox = with_instance(SAT);
    let instance = sandbox.read("i.txt");
    sandbox.write("j.txt", &instance);
    sandbox.wsp("solve --proof i.txt j.txt").exits(2).says(&["i.txt holds an instance"]);
    assert_eq!(sandbox.read("i.txt"), instance);
    sandbox.wsp("solve i.txt j.txt --proof p.pbp").exits(2).says(&["one instance"]);
    sandbox.wsp("solve i.txt --proof p.pbp --solver reference").exits(2).says(&["native solver only"]);
    sandbox.wsp("solve i.txt --proof missing/p.pbp").exits(2).says(&["cannot write missing/p.pbp"]);
}

#[test]
fn neither_a_time_out_nor_an_interruption_leaves_part_of_a_proof() {
    let sandbox = with_instance("generate -k 110 -n 1100 --am3 110 --sod 230");
    sandbox.wsp("solve i.txt --proof p.pbp --time-limit 0.1").exits(3);
    assert_eq!(sandbox.shell("ls p.pbp*").out, "");

    let running = sandbox.start_watched("solve i.txt --proof p.pbp");
    eventually("the proof is begun", || sandbox.path("p.pbp.part").exists());
    Ended::of(sandbox.program("kill").args(["-INT", &running.id().to_string()])).exits(0);
    running.ended().exits(130);
    assert_eq!(sandbox.shell("ls p.pbp*").out, "");
}

#[test]
fn a_check_that_reaches_a_limit_is_neither_verified_nor_refused() {
    let mut sandbox = with_proof();
    use_stand_in(&mut sandbox, "while :; do :; done");
    assert_eq!(sandbox.wsp("verify i.txt p.pbp --time-limit 0.2").exits(3).out, "unknown\nthe check ran out of time\n");
    use_stand_in(&mut sandbox, "text=$(head -c 300000000 /dev/zero | tr '\\0' x); sleep 100");
    assert!(sandbox.wsp("verify i.txt p.pbp --memory-limit 20MB").exits(3).out.contains("out of memory"));
    use_stand_in(&mut sandbox, "echo s VERIFIED UNSATISFIABLE; kill -SEGV $$");
    assert!(sandbox.wsp("verify i.txt p.pbp").exits(3).out.contains("signal 11"));
}
