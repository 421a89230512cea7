//! What families of one's own cost.

use std::fs;
use std::path::Path;

use wsp_lab::generate::Recipe;

use crate::command::{WSP, median, program, timed, wsp};
use crate::reference_studies::{FIREWALL, GENERATED};

/// The real rights take part if `WSP_CORPUS` names the corpus.
pub fn curves(folder: &Path) {
    let corpus = std::env::var_os("WSP_CORPUS");
    let copied =
        corpus.map(|corpus| fs::copy(Path::new(&corpus).join("rights/fire1.txt"), folder.join("fire1.txt")).unwrap());
    for study in GENERATED.iter().chain(copied.map(|_| &FIREWALL)) {
        fs::write(folder.join("e.yaml"), study.experiment()).unwrap();
        let seconds = wsp(folder, &format!("run e.yaml --out {} --jobs 2", study.name));
        println!("{} on 1,000 instances with curves, on two cores: {seconds:.1} s", study.name);
    }
}

pub fn built_in(folder: &Path) {
    let diagram = include_str!("../../experiments/phase-diagram.yaml");
    fs::write(folder.join("grid.yaml"), diagram.replace("k: 24", "k: 20")).unwrap();
    for name in ["grid.yaml", "phase-diagram", "roles", "transition-width"] {
        println!("{name} on two cores: {:.1} s", wsp(folder, &format!("run {name} --out {name}.out --jobs 2")));
    }
}

pub fn generating(_folder: &Path) {
    for model in ["uniform", "density:share=0.3", "roles:roles=20:share=0.15:per_user=3"] {
        let nanoseconds = [10_000, 100_000, 1_000_000].map(|users| {
            let line = format!("k=50 n={users} model={model} sod=100:distinct ada=20 seed=1 instance=0");
            let recipe: Recipe = line.parse().unwrap();
            let seconds = median((0..5).map(|_| timed(|| drop(recipe.generate().unwrap()))).collect());
            format!("{:.0}", seconds * 1e9 / f64::from(users))
        });
        println!("generating {model} with 10,000, 100,000 and 1,000,000 users: {} ns a user", nanoseconds.join(", "));
    }
}

/// Takes turns with the build that `WSP_AGAINST` names, if it names one.
pub fn against(folder: &Path) {
    let Ok(other) = std::env::var("WSP_AGAINST") else { return };
    for arguments in [
        "generate -k 18 -n 460800 --am3 18 --sod 40 --wl 10 --ada 100",
        "calibrate -k 18 -n 180 --family sod --instances 5000 --jobs 1",
        "calibrate -k 18 -n 11520 --family wl --instances 300 --jobs 1",
        "calibrate -k 30 -n 300 --family ada --instances 300 --jobs 1",
    ] {
        let ratios = (0..5).map(|_| program(WSP, folder, arguments) / program(&other, folder, arguments));
        println!("{arguments}: {:.2} times the other's time", median(ratios.collect()));
    }
}
