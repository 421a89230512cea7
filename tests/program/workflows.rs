//! Workflow files in every command, and the questions that people ask of them.

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, eventually, parse_csv};

const ORDER: &str = "steps: [raise order, approve order, pay]
users:
  Ann: {steps: [raise order]}
  Bo Li: {steps: [raise order, approve order, pay]}
  =Cy: {steps: [approve order, pay]}
constraints:
  - {name: Four eyes, type: sod, steps: [raise order, approve order], weight: hard}
  - {type: sod, steps: [approve order, pay], weight: 2.5}
";
const STRICTER: &str = "  - {type: bod, steps: [approve order, pay], weight: 3}\n";

fn with_order() -> Sandbox {
    Sandbox::with("order.yaml", ORDER)
}

#[test]
fn every_command_takes_a_workflow_and_answers_in_its_names() {
    let sandbox = with_order();
    for flags in ["", "--json", "--unique", "--fewest-users", "--solver cadical-pbpb"] {
        let checked =
            sandbox.shell(&format!("$WSP solve order.yaml {flags} | tee plan | $WSP check order.yaml -")).exits(0);
        assert!(checked.out == "valid\n" && sandbox.read("plan").contains("approve order"), "{flags}");
    }
    sandbox.write("plan", r#"{"raise order": "Bo Li", "approve order": "Bo Li", "pay": "Ann"}"#);
    let broken = "invalid\nline 3: Ann is not authorised for pay\nline 7: Four eyes: raise order and approve order must go to different users\n";
    assert_eq!(sandbox.wsp("check order.yaml plan").exits(1).out, broken);
    sandbox.shell("$WSP convert order.yaml --to listing | $WSP solve - | $WSP check order.yaml -").exits(0);
    assert_eq!(sandbox.wsp("info order.yaml --json").exits(0).json()["authorisations"], 6);
    sandbox.wsp("encode order.yaml --to opb --map map.csv").exits(0);
    assert_eq!(sandbox.column("map.csv", "user")[..4], ["Ann", "Bo Li", "Bo Li", "'=Cy"]);
    let fewest = &parse_csv(&sandbox.wsp("solve order.yaml --fewest-users --csv").exits(0).out)[0];
    assert_eq!([&fewest["plan"], &fewest["users"], &fewest["minimal"]], ["\"Bo Li\" =Cy \"Bo Li\"", "2", "true"]);
}

#[test]
fn the_content_decides_the_format_and_a_folder_leaves_workflows_out() {
    let sandbox = Sandbox::with("set/order.txt", ORDER);
    sandbox.write("set/other.yaml", ORDER);
    sandbox.write("set/titled.txt", "steps: two of them\n#Steps: 2\n#Users: 1\n");
    assert_eq!(parse_csv(&sandbox.wsp("solve set --csv").exits(0).out).len(), 2);
    let twice = sandbox.shell("$WSP convert set/titled.txt --to yaml | gzip | $WSP solve - --json").exits(0);
    assert_eq!(twice.json()["plan"], json!({"s1": "u1", "s2": "u1"}));
}

#[test]
fn a_repair_lists_its_changes() {
    let sandbox = Sandbox::with("w.yaml", format!("{ORDER}{STRICTER}"));
    let found = sandbox.wsp("repair w.yaml --json").exits(0).json();
    assert_eq!(
        [&found["verdict"], &found["cost"], &found["lower_bound"]],
        [&json!("optimal"), &json!(2.5), &json!(2.5)]
    );
    assert_eq!(
        [&found["waived"], &found["lines"]],
        [&json!(["approve order and pay must go to different users"]), &json!([8])]
    );
    assert_eq!(sandbox.wsp("repair w.yaml --allow grant --json").exits(0).json()["verdict"], "impossible");

    sandbox.write("i.txt", "#Steps: 2\n#Users: 2\nAuthorisations u2\nSeparation-of-duty s1 s2\n");
    let found = sandbox.wsp("repair i.txt --allow grant --json").exits(0).json();
    assert_eq!([&found["cost"], &found["granted"][0]["user"]], [1, 2]);
    assert!(sandbox.wsp("repair i.txt --allow waive").exits(0).out.contains("waive line 4: s1 and s2 must"));
}

#[test]
fn explain_says_when_people_are_too_few() {
    let sandbox = Sandbox::with(
        "w.yaml",
        ORDER.replace("Ann: {steps: [raise order]}", "Ann:") + "  - {type: sod, steps: [raise order, pay]}",
    );
    let expected = json!({"steps": ["raise order", "approve order", "pay"], "needed": 3, "users": ["Bo Li", "=Cy"]});
    assert_eq!(sandbox.wsp("explain w.yaml --json").exits(0).json()["shortage"], expected);
    assert!(
        sandbox.wsp("explain w.yaml").out.contains("need 3 different users, and only 2 may do them: Bo Li and =Cy")
    );
    sandbox.write("w.yaml", format!("{ORDER}{STRICTER}"));
    assert!(!sandbox.wsp("explain w.yaml").exits(0).out.contains("too few"));
}

#[test]
fn resilience_and_options_have_their_keys() {
    let sandbox = with_order();
    let found = sandbox.wsp("resilience order.yaml --json").exits(0).json();
    assert_eq!(
        [&found["absences"], &found["blocking"], &found["indispensable"]],
        [&json!(0), &json!(["Bo Li"]), &json!(["Bo Li", "=Cy"])]
    );
    let expected = json!({"raise order": ["Bo Li"], "approve order": ["=Cy"], "pay": ["Bo Li"]});
    for given in [
        "raise order: Bo Li\npay:",
        r#"{"plan": {"raise order": "Bo Li", "pay": null}}"#,
        "step,user\nRaise order,\"Bo Li\"",
    ] {
        sandbox.write("given", given);
        assert_eq!(sandbox.wsp("options order.yaml --given given --json").exits(0).json()["options"], expected);
        assert_eq!(sandbox.wsp("check order.yaml given --partial").exits(0).out, "valid\n");
        sandbox.wsp("check order.yaml given").exits(2).says(&["approve order has no user"]);
    }
    sandbox.shell("$WSP convert order.yaml --to matrix > order.txt").exits(0);
    for given in ["s1: u2", "u2: s1", r#"{"plan": [2, null, null]}"#, r#"{"1": 2}"#] {
        sandbox.write("given", given);
        assert_eq!(
            sandbox.wsp("options order.txt --given given --json").exits(0).json()["options"],
            json!({"1": [2], "2": [3], "3": [2]})
        );
    }
    sandbox.write("given", "s1: u2\nthe second goes to u2");
    sandbox.wsp("options order.txt --given given").exits(2).says(&["given, line 2"]);
}

#[test]
fn a_given_step_that_is_invalid_is_an_error_and_one_that_leaves_no_plan_is_an_answer() {
    let sandbox = with_order();
    for (given, said) in [
        ("pay: Bo Li\nraise ordr: Ann", "given, line 2: unknown step `raise ordr`: did you mean `raise order`"),
        ("pay: Bo Le", "given, line 1: unknown user `Bo Le`: did you mean `Bo Li`"),
        ("\npay: Ann", "given, line 2: Ann is not authorised for pay, which may go to Bo Li or =Cy"),
        (
            "approve order: Bo Li\nraise order: Bo Li\npay: =Cy",
            "given, line 2: raise order cannot go to Bo Li, since that breaks order.yaml, line 7: Four eyes",
        ),
        ("pay: Bo Li\npay: =Cy", "given, line 2: pay already has a user on line 1"),
    ] {
        sandbox.write("given", given);
        sandbox.wsp("options order.yaml --given given").exits(2).says(&[said]);
    }
    sandbox.write("given", "raise order: Bo Li\npay: =Cy");
    assert_eq!(sandbox.wsp("options order.yaml --given given --json").exits(0).json()["verdict"], "unsat");
}

/// The answer to a question that is interrupted after so many hundredths of a CPU second.
fn interrupted_after(ticks: u64, question: &str, sandbox: &Sandbox) -> Value {
    let running = sandbox.start_watched(&format!("{question} --json"));
    let cpu_ticks = || {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", running.id())).unwrap();
        stat.split(' ').nth(13).unwrap().parse::<u64>().unwrap()
    };
    eventually("it has worked a while", || cpu_ticks() > ticks);
    kill_process(Pid::from_raw(running.id().cast_signed()).unwrap(), Signal::INT).unwrap();
    running.ended().exits(3).json()
}

#[test]
fn a_time_limit_or_ctrl_c_gives_the_best_answer_so_far() {
    let sandbox = Sandbox::new();
    sandbox.shell("$WSP generate -k 60 -n 600 --am3 60 --sod 400 > over.txt; $WSP generate -k 90 -n 900 --sod 600 > loose.txt").exits(0);
    sandbox.shell("$WSP generate -k 90 -n 900 --am3 90 --sod 95 > tight.txt").exits(0);
    for question in
        ["repair over.txt", "resilience loose.txt --absent 99", "options tight.txt", "solve loose.txt --fewest-users"]
    {
        let limited = sandbox.wsp(&format!("{question} --time-limit 0.3")).exits(3);
        assert!(limited.out.to_lowercase().contains("not final"), "{}", limited.out);

        // A slow machine takes longer to its first plan.
        let mut answers = [30, 120, 480].into_iter().map(|ticks| interrupted_after(ticks, question, &sandbox));
        let answer = answers.find(|answer| answer["verdict"] != "unknown").expect(question);
        assert!(answer["final"] == false || answer["minimal"] == false, "{answer}");
        assert!(answer["verdict"] == "sat" || answer["lower_bound"].as_f64() < answer["cost"].as_f64(), "{answer}");
    }
}
