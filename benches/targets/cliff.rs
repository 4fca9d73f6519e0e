//! A path that tests its ancestors at each step. Every such test copies the chains so far.

use std::path::Path;

use xindep::Verdict;

use crate::Options;
use crate::job::Job;
use crate::stopwatch::in_turns;
use crate::table::Row;

const STEP: &str = "[ancestor::sec][ancestor::book]/following::*";

pub fn rows(options: &Options) -> Vec<Row> {
    let dtd = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/library.dtd");
    let [long, short] = [12, 3].map(|steps| {
        let query = format!("//p{}", STEP.repeat(steps));
        Job::check(options, &query, "delete nodes //price", Verdict::MayConflict).on(&dtd, "lib")
    });
    let both = in_turns(options, [&long, &short]);
    vec![Row::relative("twelve steps with two ancestor tests each", 16.0, "three such steps", both)]
}
