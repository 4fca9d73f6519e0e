//! `rules/paper` and the transcription in `model` share no code, and agree.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use super::sample::{Sample, k_of, seeds};
use crate::model::steps::Universe;
use crate::model::tables::{Gamma, are_independent, joined};

#[test]
fn the_rules_of_the_paper_give_the_k_and_the_verdicts_of_its_tables() {
    let (mut compared, mut proved) = (0, 0);
    for seed in seeds(4) {
        let sample = Sample::new(seed).with_k_up_to(3).with_queries(12).with_updates(8);
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("d.dtd"), sample.dtd.to_string()).unwrap();
        for (side, all) in [("q", &sample.queries), ("u", &sample.updates)] {
            fs::create_dir(folder.path().join(side)).unwrap();
            for (place, expr) in all.iter().enumerate() {
                let file = folder.path().join(format!("{side}/{place:02}.xq"));
                fs::write(file, expr.to_string()).unwrap();
            }
        }
        let output = Command::new(env!("CARGO_BIN_EXE_xindep"))
            .args("matrix --paper -f json -s d.dtd --queries q --updates u -r".split(' '))
            .arg(sample.dtd.root.to_string())
            .current_dir(folder.path())
            .output();
        let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
        for ((q, u), found) in sample.pairs().zip(report["pairs"].as_array().unwrap()) {
            let (query, update) = (&sample.queries[q], &sample.updates[u]);
            let k = (k_of(&sample.dtd, query) + k_of(&sample.dtd, update)).max(1);
            let (universe, gamma) = (Universe::new(&sample.dtd.shape(), k), Gamma::initial());
            let changed = joined(universe.update(&gamma, update));
            let is_proved = are_independent(&universe.query(&gamma, query), &changed);
            let verdict = if is_proved { "independent" } else { "may-conflict" };
            let case = format!("{}\n{query}\n{update}\n{found}", sample.dtd);
            assert_eq!([&found["k"], &found["verdict"]], [&json!(k), &json!(verdict)], "{case}");
            (compared, proved) = (compared + 1, proved + usize::from(is_proved));
        }
    }
    assert!(compared > 300 && 10 * proved > compared && 10 * proved < 9 * compared);
}
