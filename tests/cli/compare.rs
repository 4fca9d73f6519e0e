//! `compare`, and the flawed axis rules of `examples/rules/flawed`.

use std::process::Command;

use crate::support::{Folder, run, tool, xindep};

const FLAWED: [(&str, &str); 3] = [
    ("strict-order", "coauthors"),
    ("no-recursion", "emphases"),
    ("element-siblings", "after-text"),
];

fn compare(more: &[&str]) -> Command {
    let mut command = xindep("compare");
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/rules/flawed"));
    command.args(["--queries", "queries", "--updates", "updates"]).args(more);
    command
}

#[test]
fn the_pairs_that_differ_are_listed_with_the_time_of_each_side() {
    let report =
        run(&mut compare(&["--rules", "strict-order", "-f", "json"])).with_status(0).json();
    assert_eq!(report["compared"], 12);
    let all = &report["differences"].as_array().unwrap()[..];
    let [_, found] = all else { panic!("{report}") };
    let fields = ["query", "update", "rules", "against"].map(|key| &found[key]);
    assert_eq!(fields, ["coauthors", "drop-authors", "independent", "may-conflict"]);
    assert_eq!(report["against"]["name"], "built-in");
    assert!(report["rules"]["seconds"].as_f64().unwrap() > 0.0);
}

#[test]
fn two_folders_can_be_compared() {
    let both = ["--rules", "strict-order", "--against", "no-recursion"];
    run(&mut compare(&both)).with_status(0).prints("3 with different verdicts");
    let same = ["--rules", "strict-order", "--against", "strict-order"];
    run(&mut compare(&same)).with_status(0).prints("0 with different verdicts");
    run(&mut compare(&[])).with_status(2).remarks("nothing to compare");
}

#[test]
fn a_document_refutes_each_flawed_rule() {
    let Some(_) = tool(&["basex"]) else { return };
    for (folder, query) in FLAWED {
        let ended = run(&mut compare(&["--rules", folder, "--confirm", "-f", "json"]));
        let report = ended.with_status(1).json();
        let found =
            report["differences"].as_array().unwrap().iter().find(|it| it["query"] == query);
        let found = found.unwrap();
        assert_eq!(found["refutes"], "rules");
        assert!(found["witness"].as_str().unwrap().starts_with("<lib"));
        assert_ne!(found["before"], found["after"]);
    }
}

#[test]
fn a_broken_file_is_an_error_and_what_the_paper_lacks_is_left_out() {
    let files =
        [("q/a.xq", "//title"), ("q/b.xq", "count(//title)"), ("u/c.xq", "delete nodes //em")];
    let folder = Folder::with(&files);
    let paper =
        || run(folder.xindep("compare").args(["--queries", "q", "--updates", "u", "--paper"]));
    paper().with_status(0).prints("1 pair compared").remarks("count()");
    folder.write("q/d.xq", "//");
    paper().with_status(2).prints("1 pair compared");
}
