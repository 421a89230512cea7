//! Recipes of release 0.2.0 keep their instances, even where it misread the file.

use std::path::Path;

use wsp_lab::format::Format;
use wsp_lab::generate::{Authorisations, Recipe, RightsFile};

use super::{CLEAN, fixture};
use crate::support::text;

/// Each file, with the hash and the users' steps that release 0.2.0 gave. These values must never change.
const RELEASED: [(&str, u64, &str); 11] = [
    ("clean.txt", CLEAN, "u1, u2 s1 s2, u3 s1"),
    ("resource-and-action.csv", 0x1a6b_ba1d_214b_d04b, "u1 s2, u2 s1, u3 s1 s2"),
    ("accents.txt", 0xd914_9c10_03cf_2849, "u1 s1 s2, u2 s1, u3 s2"),
    ("denied.csv", 0x971b_73da_f596_a1f8, "u1 s2, u2 s1 s2, u3 s1 s2"),
    ("levels.csv", 0x870b_c967_d4f1_b214, "u1 s2, u2 s1, u3 s1"),
    ("list-bars.csv", 0x1d7f_3d7f_8f66_5ea1, "u1, u2 s2, u3 s1"),
    ("list-brackets.txt", 0xb729_d6db_1067_2bbd, "u1, u2 s2, u3 s1"),
    ("list-quoted.csv", 0xc43c_40c4_65c6_2e01, "u1, u2 s2, u3 s1"),
    ("matrix.csv", 0x870b_c967_d4f1_b214, "u1 s2, u2 s1, u3 s1"),
    ("other-header.csv", 0x1f57_6260_7730_01f5, "u1, u2, u3 s1 s2"),
    ("user-second.csv", 0x0b53_6629_e8d8_867a, "u1 s2, u2 s1, u3 s1 s2"),
];

#[test]
fn a_recipe_of_0_2_keeps_its_instance_and_warns_if_the_file_reads_differently_now() {
    for (position, (name, hash, steps)) in RELEASED.into_iter().enumerate() {
        let path: Vec<String> = fixture(name).to_str().unwrap().bytes().map(|byte| format!("%{byte:02X}")).collect();
        let line = format!("k=2 n=3 model=file:min_users=1:hash={hash:016x}:path={} seed=1 instance=0", path.concat());
        let recipe: Recipe = line.parse().unwrap();
        let listing = text(&recipe.generate().unwrap(), Format::Listing);
        let users: Vec<&str> = listing.lines().filter_map(|line| line.strip_prefix("Authorisations ")).collect();
        assert_eq!(users.join(", "), steps, "{name}");

        let Authorisations::File { file, .. } = recipe.authorisations() else { panic!("the model is a file") };
        assert_eq!(file.warnings().concat().contains("reads differently now"), position >= 2, "{name}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_keeps_its_hashes_and_gives_no_warning() {
    let folder = Path::new(&std::env::var_os("WSP_CORPUS").expect("WSP_CORPUS names the corpus")).join("rights");
    for (name, hash) in
        [("fire1.txt", 0xb315_64f7_01a5_3265), ("domino.txt", 0x6506_e6fb_dfa1_5020), ("hc.txt", 0x2f71_4e20_9054_d6f9)]
    {
        let file = RightsFile::read(folder.join(name)).unwrap();
        assert_eq!((file.hash(), file.warnings()), (hash, vec![]), "{name}");
    }
}
