//! For tests: the outside tools, which may be missing, and short ways to make inputs.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use crate::basex::{BaseX, Limits};
use crate::source::Source;
use crate::syntax::{Loader, Program};

/// Names the test as skipped, past cargo's capture, or fails it under `XINDEP_REQUIRE_TOOLS`.
pub(crate) fn skip(tool: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    assert!(std::env::var_os("XINDEP_REQUIRE_TOOLS").is_none(), "{test} needs {tool}");
    std::io::stderr().write_all(format!("\nskipped: {test} needs {tool}\n").as_bytes()).unwrap();
}

pub(crate) fn basex() -> Option<BaseX> {
    basex_with(Limits::default())
}

pub(crate) fn basex_with(limits: Limits) -> Option<BaseX> {
    has_basex().then(|| BaseX::start(None, limits).unwrap())
}

pub(crate) fn has_basex() -> bool {
    let found = BaseX::is_on_path();
    if !found {
        skip("BaseX");
    }
    found
}

pub(crate) fn has_xmllint() -> bool {
    let found = Command::new("xmllint").arg("--version").output().is_ok();
    if !found {
        skip("xmllint");
    }
    found
}

/// What xmllint has against the documents. The schema's extension names its language.
pub(crate) fn complaints(schema: &Path, documents: &[String]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut xmllint = Command::new("xmllint");
    let language = match schema.extension().and_then(|extension| extension.to_str()) {
        Some("xsd") => "--schema",
        Some("rng") => "--relaxng",
        _ => "--dtdvalid",
    };
    xmllint.args(["--noout", "--nonet", language]).arg(schema);
    for (number, document) in documents.iter().enumerate() {
        let path = folder.path().join(format!("{number}.xml"));
        std::fs::write(&path, document).unwrap();
        xmllint.arg(path);
    }
    let output = xmllint.output().unwrap();
    let text = String::from_utf8_lossy(&output.stderr);
    let mut complaints: Vec<_> =
        text.lines().filter(|line| !line.ends_with(" validates")).collect();
    complaints.extend((!output.status.success()).then_some("xmllint failed"));
    complaints.join("\n")
}

pub(crate) fn program(text: &str) -> Program {
    Loader::default().load(&Source::new("test", text)).unwrap()
}
