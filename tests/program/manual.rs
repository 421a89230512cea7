//! The manual's examples run, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::{PROJECT, Sandbox};

fn read(name: &str) -> String {
    fs::read_to_string(Path::new(PROJECT).join(name)).unwrap()
}

fn code_blocks(page: &str, language: &str) -> Vec<String> {
    let text = read(page);
    let opening = format!("```{language}\n");
    text.split(&opening).skip(1).map(|rest| rest.split("```").next().unwrap().into()).collect()
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(Path::new(PROJECT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let others = ["README.md", "results/README.md", "plots/README.md"].map(|name| Path::new(PROJECT).join(name));
    docs.filter(|path| path.is_file()).chain(others).collect()
}

/// The name by which a link refers to a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.trim_start_matches(['#', ' ']).chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    let mut links = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for target in targets.filter(|target| !target.starts_with("http")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let path = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == heading);
            if !(path.exists() && (heading.is_empty() || fs::read_to_string(&path).is_ok_and(has_heading))) {
                broken.push(format!("{}: {target}", page.display()));
            }
            links += 1;
        }
    }
    assert!(links > 100 && broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_shows_the_built_in_phase_diagram() {
    assert!(read("experiments/phase-diagram.yaml").contains(&code_blocks("README.md", "yaml")[0]));
}

#[test]
fn the_tutorial_gives_its_figure() {
    let experiment = &code_blocks("docs/studies.md", "yaml")[0];
    assert!(read("examples/rights-density.yaml").ends_with(experiment));
    let sandbox = Sandbox::with("rights-density.yaml", experiment);
    sandbox.wsp("run rights-density.yaml --out density").exits(0);
    let is_current = sandbox.read("density/plots/boundary-p.svg") == read("docs/figures/rights-density.svg");
    assert!(is_current, "run `make doc-figures`");
}

#[test]
fn the_examples_of_families_are_valid() {
    let mut examples = code_blocks("docs/families.md", "yaml");
    examples.push(code_blocks("docs/generators.md", "yaml").remove(0));
    assert!(examples.len() >= 2);
    let sandbox = Sandbox::with(
        "rights.csv",
        (0..300).map(|user| format!("user{user},right{}\n", user % 25)).collect::<Vec<_>>().concat(),
    );
    for example in examples {
        sandbox.write("e.yaml", example);
        sandbox.wsp("run e.yaml --out out --dry-run").exits(0);
    }
}

/// A console block has commands after `$ `, each with what it prints. A line `…` stands for any further lines.
#[test]
fn the_workflow_tutorial_prints_what_it_shows() {
    let sandbox = Sandbox::new();
    sandbox.copy_from_project("examples/purchase-to-pay", "example");
    let sessions = code_blocks("docs/own-workflow.md", "console").concat();
    let commands: Vec<_> = sessions.split("$ ").skip(1).map(|part| part.split_once('\n').unwrap()).collect();
    assert!(commands.len() > 6);
    for (command, shown) in commands {
        let printed = sandbox.shell(&format!("cd example; {}", command.replace("wsp ", "$WSP "))).out;
        let is_as_shown = shown
            .split_once('…')
            .map_or(printed == shown, |(start, _)| printed.starts_with(start.trim_end_matches(' ')));
        assert!(is_as_shown, "{command}\n{printed}");
    }
    sandbox.write("w.yaml", &code_blocks("docs/workflows.md", "yaml")[0]);
    sandbox.wsp("solve w.yaml").exits(0);
}
