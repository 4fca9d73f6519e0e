//! `xindep app` against the time that BaseX takes to start.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use itertools::Itertools;
use serde::Deserialize;

use crate::job::{Expected, Job, tool};
use crate::stopwatch::in_turns;
use crate::table::{Figures, Row, duration};
use crate::{Options, Problem, Result};

/// Up to so many lines may take this many times `basex 1`, and more lines take longer in proportion.
const LINES: f64 = 30_000.0;
const FACTOR: f64 = 10.0;
const MEGABYTES: f64 = 1000.0;

const MODULES: usize = 50;
/// In each module.
const HELPERS: usize = 40;

#[derive(Deserialize)]
struct Report {
    files: Vec<File>,
    entries: Vec<serde_json::Value>,
    pairs: Vec<crate::job::Pair>,
}

#[derive(Deserialize)]
struct File {
    lines: usize,
}

/// A generated application, and each folder in the data's `apps/`.
pub fn rows(options: &Options) -> Vec<Row> {
    let real = options.data("apps").and_then(|folder| Ok(folder.read_dir()?));
    let real = real.into_iter().flatten().flatten().map(|item| item.path()).sorted();
    let folders = [generate(options)].into_iter().chain(real.filter(|it| it.is_dir()).map(Ok));
    let row = |folder: Result<PathBuf>| {
        let name = folder.iter().flat_map(|it| it.file_name()).map(|it| it.display()).join("");
        let target = format!("{FACTOR} × `basex 1` for 30,000 lines, and {MEGABYTES} MB");
        Row::new(&format!("`app` on {name}"), &target, folder.and_then(|it| measure(options, &it)))
    };
    folders.map(row).collect()
}

fn measure(options: &Options, folder: &Path) -> Result<Figures> {
    let basex = tool("basex").ok_or(Problem::Skipped("BaseX is missing".into()))?;
    let job = Job::new(&options.xindep, Expected::Success).with_path("app", folder);
    let [ours, theirs] =
        in_turns(options, [&job, &Job::new(basex, Expected::Success).with(["1"])])?;
    let output = Command::new(&job.program).args(&job.arguments).args(["-f", "json"]).output()?;
    let report: Report = serde_json::from_slice(&output.stdout)
        .map_err(|cause| Problem::Failed(format!("the output is unreadable: {cause}")))?;
    if report.entries.is_empty() {
        return Err(Problem::Failed("no entry point was found".into()));
    }
    let lines: usize = report.files.iter().map(|file| file.lines).sum();
    let ratio = ours.seconds / theirs.seconds;
    let peak = ours.megabytes.ok_or(Problem::Skipped("GNU time is missing".into()))?;
    Ok(Figures {
        ours: format!("{}, {lines} lines", duration(ours.seconds)),
        against: Some((duration(theirs.seconds), ratio)),
        megabytes: Some(peak),
        is_met: ratio <= FACTOR * (lines as f64 / LINES).max(1.0) && peak < MEGABYTES,
        over_budget: report.pairs.iter().filter(|pair| pair.is_over_budget()).count(),
    })
}

/// About 30,000 lines with 500 entry points. Each helper calls two others, so that a copy of each
/// function for each caller would double at every level.
fn generate(options: &Options) -> Result<PathBuf> {
    for module in 0..MODULES {
        let mut text = format!("module namespace m = 'm{module}';\n");
        // Every tenth module is a base for the nine after it.
        let base = Some(module / 10 * 10).filter(|&base| base != module);
        if let Some(base) = base {
            writeln!(text, "import module namespace base = 'm{base}' at 'm{base}.xqm';").ok();
        }
        for number in 0..HELPERS {
            text += &helper(number, if base.is_some() { "base" } else { "m" });
        }
        for number in 0..10 {
            text += &entry(module, number);
        }
        options.write(&format!("generated/m{module}.xqm"), &text)?;
    }
    Ok(options.out.join("generated"))
}

fn helper(number: usize, base: &str) -> String {
    let call = |prefix: &str, callee: usize, argument: &str| match callee < HELPERS {
        true => format!("{prefix}:show{callee}({argument}, $depth + 1)"),
        false => format!("string({argument})"),
    };
    let (first, second) = (call("m", number + 4, "$part"), call(base, number + 7, "$part/note"));
    format!(
        "declare function m:show{number}($node as node()*, $depth as xs:integer) {{
  for $part in $node/part{kind}
  let $label := normalize-space($part/@label)
  where $label != ''
  order by $label
  return
    <div class='level{{ $depth }}'>
      <h2>{{ upper-case($label) }}</h2>
      {{ {first} }}
      {{ if ($part/note) then {second} else () }}
    </div>
}};

",
        kind = number % 5
    )
}

/// Seven in ten read, and three write.
fn entry(module: usize, number: usize) -> String {
    let records = format!("db:get('d{}')/records", module % 12);
    let record = format!("{records}/record[@id = $id]");
    let (method, body) = match number {
        0 => ("%updating %rest:POST", format!("insert node <record id='{{$id}}'/> into {records}")),
        1 => ("%updating %rest:PUT", format!("replace value of node {record}/@state with 'done'")),
        2 => ("%updating %rest:DELETE", format!("delete nodes {record}/part{}", module % 5)),
        _ => ("%rest:GET", format!("m:show{number}({record}, 0)")),
    };
    format!(
        "declare\n  {method}\n  %rest:path('/m{module}/e{number}/{{$id}}')\n\
         function m:entry{number}(\n  $id as xs:string\n) {{\n  {body}\n}};\n"
    )
}
