//! `infer` and `fit` on a large document, beside the time that it takes to parse it.

use std::fs;

use crate::job::{Expected, Job, tool};
use crate::stopwatch::{Measured, in_turns};
use crate::table::{Figures, Row, duration};
use crate::{Options, Problem, Result};

const BYTES: usize = 100_000_000;
const TIMES_XMLLINT: f64 = 2.0;
const MEGABYTES: f64 = 100.0;

pub fn rows(options: &Options) -> Vec<Row> {
    let measured = measure(options);
    let target = format!("{TIMES_XMLLINT} × `xmllint --stream`, and {MEGABYTES} MB");
    let row = |(index, command): (usize, &str)| {
        let figures = measured.as_ref().map_err(Clone::clone).and_then(|all| {
            let (ours, theirs) = (&all[index], all[2].seconds);
            let peak = ours.megabytes.ok_or(Problem::Skipped("GNU time is missing".into()))?;
            Ok(Figures {
                ours: duration(ours.seconds),
                against: Some((duration(theirs), ours.seconds / theirs)),
                megabytes: Some(peak),
                is_met: ours.seconds <= TIMES_XMLLINT * theirs && peak < MEGABYTES,
                over_budget: 0,
            })
        });
        Row::new(&format!("`{command}` on 100 MB of XMark"), &target, figures)
    };
    ["infer", "fit"].into_iter().enumerate().map(row).collect()
}

fn measure(options: &Options) -> Result<[Measured; 3]> {
    let xmllint = tool("xmllint").ok_or(Problem::Skipped("xmllint is missing".into()))?;
    let small = fs::read_to_string(options.data("workloads/xmark/auction-1mb.xml")?)?;
    let document = options.write("auction-100mb.xml", &enlarged(&small)?)?;
    let xindep = |command| Job::new(&options.xindep, Expected::Success).with([command]);
    let fit = xindep("fit").with_path("--schema", options.data("workloads/xmark/auction.dtd")?);
    let parse = Job::new(xmllint, Expected::Success).with(["--stream", "--noout"]);
    let [infer, fit, parse] = [xindep("infer"), fit, parse].map(|job| job.with([&document]));
    in_turns(options, [&infer, &fit, &parse])
}

/// The document with the content of each of its lists repeated, so that it still fits its DTD.
fn enlarged(small: &str) -> Result<String> {
    const LISTS: &str = "africa asia australia europe namerica samerica categories catgraph \
        people open_auctions closed_auctions";
    let (mut large, mut rest) = (String::new(), small);
    for list in LISTS.split(' ') {
        let lacks = || Problem::Failed(format!("the XMark document has no `{list}`"));
        let start = rest.find(&format!("<{list}>")).ok_or_else(lacks)? + list.len() + 2;
        let end = rest.find(&format!("</{list}>")).ok_or_else(lacks)?;
        large.extend([&rest[..start], &rest[start..end].repeat(BYTES.div_ceil(small.len()))]);
        rest = &rest[end..];
    }
    Ok(large + rest)
}
