//! `app`, and `serve --app`.

mod bookshop;
mod deny;
mod entries;
#[cfg(unix)]
mod page;
mod reports;

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::support::{Ended, Folder, XINDEP, plain, run};

const BOOKSHOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/bookshop");

/// `xindep app`, in `folder`.
fn app(folder: impl AsRef<Path>) -> Command {
    let mut command = plain(XINDEP);
    command.arg("app").current_dir(folder);
    command
}

fn with(folder: &Folder, arguments: &[&str]) -> Ended {
    run(app(folder.path("")).args(arguments))
}

fn report(folder: &Folder) -> Value {
    with(folder, &["--format", "json"]).with_status(0).json()
}

fn texts<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().filter_map(|item| item[key].as_str()).collect()
}

#[track_caller]
fn entry<'a>(report: &'a Value, name: &str) -> &'a Value {
    let found = report["entries"].as_array().unwrap().iter().find(|entry| entry["name"] == name);
    found.unwrap_or_else(|| panic!("no {name} in {:?}", texts(&report["entries"], "name")))
}

/// The entry points that the report's pairs call stale after `writer`.
fn stale<'a>(report: &'a Value, writer: &str) -> Vec<&'a str> {
    let pairs = report["pairs"].as_array().unwrap().iter();
    let pairs = pairs.filter(|pair| pair["update"] == writer && pair["verdict"] != "independent");
    pairs.map(|pair| pair["query"].as_str().unwrap()).collect()
}

/// A BaseX application with a reader and a writer for each of so many databases.
fn many_databases(count: usize) -> Folder {
    let functions = (0..count).map(|n| {
        format!(
            "declare %rest:GET %rest:path('/r{n}') function m:read{n}() {{ db:get('d{n}')/a/b }};
             declare %updating %rest:POST %rest:path('/w{n}') function m:write{n}() {{
               delete nodes db:get('d{n}')/a/b }};\n"
        )
    });
    let module = format!("module namespace m = 'm';\n{}", functions.collect::<String>());
    Folder::with(&[("m.xqm", &module)])
}
