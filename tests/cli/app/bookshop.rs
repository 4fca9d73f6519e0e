//! The example application, run in BaseX.

use std::collections::BTreeMap;

use itertools::Itertools;
use walkdir::WalkDir;

use super::{BOOKSHOP, report, stale, texts};
use crate::support::{Folder, plain, run, tool};

/// Each writer, with arguments that make it change the most.
const WRITERS: [(&str, &str); 6] = [
    ("admin.xqm#add-book", "'3', 'Ulysses', 'James Joyce', 5"),
    ("admin.xqm#set-price", "'2', 5"),
    ("admin.xqm#restock", "'2', 3"),
    ("customers.xqm#review", "'2', 5, 'Long.'"),
    ("customers.xqm#buy", "'1', '2 Low Road'"),
    ("customers.xqm#cancel", "'first'"),
];
const CACHED: [&str; 5] = ["front", "bargains", "sold-out", "reviews", "bestsellers"];

fn copy() -> Folder {
    let copy = Folder::with(&[]);
    let files = WalkDir::new(BOOKSHOP).into_iter().flatten().filter(|it| it.file_type().is_file());
    for file in files {
        copy.write(
            file.path().strip_prefix(BOOKSHOP).unwrap(),
            std::fs::read(file.path()).unwrap(),
        );
    }
    copy
}

/// A query that calls an entry point.
fn call(name: &str, arguments: &str) -> String {
    let (module, function) = name.split_once(".xqm#").unwrap();
    let import = format!("import module namespace m = 'urn:bookshop:{module}' at '{module}.xqm';");
    format!("{import} m:{function}({arguments})")
}

/// The pages that a writer drops from the cache.
fn dropped(writer: &str) -> Vec<&'static str> {
    let (module, function) = writer.split_once(".xqm#").unwrap();
    let text = std::fs::read_to_string(format!("{BOOKSHOP}/{module}.xqm")).unwrap();
    let body = text.split_once(&format!("function {module}:{function}(")).unwrap().1;
    let list = body.split_once("cache:drop(").unwrap().1.lines().next().unwrap();
    CACHED.into_iter().filter(|page| list.contains(&format!("'{page}'"))).collect()
}

#[test]
fn each_writer_drops_the_cached_pages_that_it_makes_stale() {
    let report = report(&copy());
    assert_eq!(texts(&report["findings"], "kind"), ["get-writes", "never-matches"]);
    for (writer, _) in WRITERS {
        let is_stale =
            |page: &&str| stale(&report, writer).contains(&&*format!("pages.xqm#{page}"));
        assert_eq!(CACHED.into_iter().filter(is_stale).collect_vec(), dropped(writer), "{writer}");
    }
}

#[test]
fn no_reader_that_is_called_independent_changes_in_basex() {
    let Some(basex) = tool(&["basex"]) else { return };
    let folder = copy();
    let report = report(&folder);
    let names = texts(&report["entries"], "name");
    let readers = names.iter().filter(|name| name.starts_with("pages.xqm#")).collect_vec();
    assert_eq!(readers.len() + WRITERS.len() + 1, names.len(), "an entry point is not run");

    let mut script = "SET EXPORTER indent=no\nSET SERIALIZER indent=no\n".to_owned();
    let mut queries = 0;
    let mut add = |label: String, query: String| {
        queries += 1;
        folder.write(format!("q{queries}.xq"), query);
        script += &format!("XQUERY '&#10;{label}='\nRUN q{queries}.xq\n");
    };
    for (writer, arguments) in WRITERS {
        add(
            format!("{writer} install"),
            std::fs::read_to_string(folder.path("install.xq")).unwrap(),
        );
        for time in ["before", "after"] {
            for reader in &readers {
                let arguments = if reader.ends_with("#order") { "'first'" } else { "" };
                add(format!("{writer} {time} {reader}"), call(reader, arguments));
            }
            for page in CACHED {
                add(
                    format!("{writer} {time} {page}"),
                    call("cache.xqm#page", &format!("'{page}'")),
                );
            }
            if time == "before" {
                add(format!("{writer} write"), call(writer, arguments));
            }
        }
    }
    folder.write("all.bxs", script);
    // With this file, BaseX keeps its databases in the working folder.
    folder.write(".basexhome", "");
    let mut command = plain(basex);
    command.args(["-c", "all.bxs"]).current_dir(folder.path("")).env("HOME", folder.path(""));
    let output = run(&mut command).with_status(0).stdout;
    let results: BTreeMap<_, _> = output.lines().filter_map(|line| line.split_once('=')).collect();

    for (writer, _) in WRITERS {
        let result = |time: &str, name: &str| results[&*format!("{writer} {time} {name}")];
        let changed = readers.iter().filter(|it| result("before", it) != result("after", it));
        let changed = changed.collect_vec();
        assert!(!changed.is_empty(), "{writer} changed nothing");
        for reader in changed {
            assert!(stale(&report, writer).contains(reader), "{writer} changed {reader}");
        }
        for page in CACHED {
            assert_eq!(result("after", page), result("after", &format!("pages.xqm#{page}")));
        }
    }
}
