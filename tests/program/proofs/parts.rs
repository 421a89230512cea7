//! Proofs that name a part of their instance, and proofs by counting.

use std::fmt::Write;

use crate::sandbox::Sandbox;
use crate::support::resaved;

/// So many steps in a row, each apart from the next. Those from s41 to s47 have too few users for their capacities.
fn long_workflow(steps: usize, users: usize) -> String {
    let mut lines: Vec<String> = (1..steps).map(|step| format!("Separation-of-duty s{step} s{}", step + 1)).collect();
    let team = (41..=47).fold(String::new(), |mut scope, step| {
        let _ = write!(scope, " s{step}");
        scope
    });
    lines.push(format!("One-team{team} (u1 u2 u3) (u3 u4 u5)"));
    lines.extend((1..=5).map(|user| format!("User-capacity u{user} 2")));
    format!("#Steps: {steps}\n#Users: {users}\n#Constraints: {}\n{}\n", lines.len(), lines.join("\n"))
}

fn with_proof(steps: usize) -> Sandbox {
    let sandbox = Sandbox::with("i.txt", long_workflow(steps, 30));
    assert_eq!(sandbox.wsp("solve i.txt --proof p.pbp").exits(0).out, "unsat\n");
    sandbox
}

fn second_line(sandbox: &Sandbox) -> String {
    sandbox.read("p.pbp").lines().nth(1).unwrap().into()
}

#[test]
#[ignore = "needs VeriPB"]
fn the_checker_alone_accepts_it_with_the_whole_formula() {
    let sandbox = with_proof(80);
    let heading = second_line(&sandbox);
    assert!(
        heading.starts_with("% part: s") && heading.contains(" s44 ") && heading.split(' ').count() < 70,
        "{heading}"
    );
    sandbox.wsp("verify i.txt p.pbp").exits(0);
    sandbox.write("f.opb", sandbox.wsp("encode i.txt --formulation pbpb --to opb").exits(0).out);
    assert_eq!(crate::veripb::check(&sandbox.path("f.opb"), &sandbox.path("p.pbp")), Ok(()));

    let proof = sandbox.read("p.pbp");
    sandbox.write("whole.pbp", proof.replace(&heading, "%"));
    sandbox.wsp("verify i.txt whole.pbp").exits(0);
    for (name, bytes) in resaved(&proof).into_iter().filter(|(name, _)| name.contains("CRLF") || name.contains("16")) {
        sandbox.write("again.pbp", bytes);
        assert_eq!(sandbox.wsp("verify i.txt again.pbp").code, Some(0), "{name}");
    }
    assert!(!sandbox.has_temporary_files());
}

#[test]
#[ignore = "needs VeriPB"]
fn a_part_that_the_instance_lacks_is_refused() {
    for steps in [80, 1000] {
        let sandbox = with_proof(steps);
        let (instance, proof, heading) = (sandbox.read("i.txt"), sandbox.read("p.pbp"), second_line(&sandbox));
        let refusal = |instance: &str, proof: &str| {
            sandbox.write("other.txt", instance);
            sandbox.write("other.pbp", proof);
            let said = sandbox.wsp("verify other.txt other.pbp").exits(1).out;
            assert!(said.starts_with("refused\n"), "{said}");
            said
        };
        let with_heading = |other: &str| proof.replace(&heading, other);
        assert!(refusal(&instance, &with_heading(&format!("{heading} s1001"))).contains("its part has `s1001`"));
        assert!(refusal(&instance, &with_heading("% part:")).contains("no step"));
        refusal(&instance, &with_heading(&heading.replace(" s44 ", " ")));
        refusal(&instance, &proof[..proof.len() / 2]);
        // Each of these has a plan, and a formula with as many rows.
        refusal(&instance.replace("User-capacity u2 2", "User-capacity u2 3"), &proof);
        refusal(&instance.replace("(u3 u4 u5)", "(u3 u4 u6)"), &proof);
    }
}

#[test]
#[ignore = "needs VeriPB"]
fn an_instance_past_the_size_limit_is_certified_on_a_part() {
    let sandbox = with_proof(1000);
    assert!(second_line(&sandbox).starts_with("% part alone: s"));
    sandbox.write("nobody.txt", "#Steps: 1000\n#Users: 1\n#Constraints: 1\nAuthorisations u1 s1 s2\n");
    sandbox.write("e.yaml", "files: [i.txt, nobody.txt]\ncertify: all");
    sandbox.wsp("run e.yaml --out out").exits(0);
    assert_eq!(sandbox.column("out/runs.csv", "certified"), ["true", "true"]);
}

#[test]
#[ignore = "needs VeriPB"]
fn what_only_a_count_refutes_is_proved() {
    let sandbox = Sandbox::new();
    for name in ["team-capacity", "most-and-least", "shifts", "proof-anyof", "proof-anyof-capacity"] {
        sandbox.copy_from_project(&format!("tests/fixtures/counting/{name}.txt"), "i.txt");
        assert_eq!(sandbox.wsp("solve i.txt --proof p.pbp --time-limit 30").exits(0).out, "unsat\n", "{name}");
        sandbox.wsp("verify i.txt p.pbp").exits(0);
    }
}
