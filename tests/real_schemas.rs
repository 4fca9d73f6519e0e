//! The schemas that people use, as shipped. `.ci/schemas` installs them and runs these tests, with
//! the folder of third-party data in `XINDEP_DATA`.

#[path = "../benches/targets/outline.rs"]
mod outline;
#[path = "../benches/targets/real_schemas.rs"]
mod real_schemas;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use itertools::Itertools;
use real_schemas::RealSchema;
use serde_json::Value;

fn find(path: &str) -> PathBuf {
    let data = std::env::var_os("XINDEP_DATA").expect("XINDEP_DATA names the data folder");
    std::path::absolute(Path::new(&data).join(path)).unwrap()
}

/// The verdict and, for a conflict, the kind of its reason. Every step must be able to match.
fn answer(schema: &RealSchema, query: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xindep"));
    command.args(["check", "--format", "json", "-q", query, "-u", &schema.update()]);
    command.args(["--root", schema.root, "--schema"]).arg(find(&schema.path));
    if let Some(catalog) = schema.catalog {
        command.arg("--catalog").arg(find(catalog));
    }
    let output = command.output().unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    let pair: Value = serde_json::from_slice(&output.stdout).expect(&complaints);
    for warning in pair["warnings"].as_array().unwrap() {
        let message = warning["message"].as_str().unwrap();
        assert!(message.contains("used but never declared"), "{}: {complaints}", schema.name);
    }
    [&pair["verdict"], &pair["reason"]["kind"]].into_iter().filter_map(Value::as_str).join(": ")
}

#[test]
#[ignore = "needs third-party schemas: run .ci/schemas"]
fn each_answers_pairs_with_descendant_steps() {
    for schema in real_schemas::all() {
        assert_eq!(answer(&schema, &schema.leaves()), "may-conflict: conflict", "{}", schema.name);

        // Only the schema says that a leaf holds no branch. Below a wildcard it does not.
        let has_wildcards = ["Maven", "MODS"];
        let expected = match has_wildcards.iter().any(|name| schema.name.starts_with(name)) {
            true => "may-conflict: conflict",
            false => "independent",
        };
        let branches = format!("count(//Q{{{}}}{})", schema.namespace, schema.branch);
        assert_eq!(answer(&schema, &branches), expected, "{}", schema.name);
    }
}

#[test]
#[ignore = "needs third-party schemas and xmllint: run .ci/schemas"]
fn each_dtd_is_read_as_libxml2_reads_it() {
    for schema in real_schemas::all().iter().filter(|schema| schema.path.ends_with(".dtd")) {
        let path = find(&schema.path);
        let ours = outline::of(&xindep::Schema::read(&path).unwrap());
        let theirs = libxml2(&path);
        assert!(ours.contains_key(schema.root), "{}", schema.name);
        itertools::assert_equal(ours.keys(), theirs.keys());
        for (name, element) in &ours {
            let text = element.has_text.then(|| "#PCDATA".to_owned());
            let attributes = element.attributes.iter().map(|name| format!("@{name}"));
            let parts = element.children.iter().cloned().chain(text).chain(attributes).collect();
            let differences = theirs[name].symmetric_difference(&parts).collect_vec();
            assert!(differences.is_empty(), "{}, `{name}`: {differences:?}", schema.name);
        }
        let pairs: usize = ours.values().map(|element| element.children.len()).sum();
        println!("{}: {} elements and {pairs} parent-child pairs agree", schema.name, ours.len());
    }
}

/// Each element's children, `#PCDATA` and `@attributes`. libxml2 writes an internal subset back
/// with every declaration that its entities brought in, expanded.
fn libxml2(dtd: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let document = tempfile::NamedTempFile::new().unwrap();
    let subset = format!("<!ENTITY % whole-dtd SYSTEM '{}'> %whole-dtd;", dtd.display());
    std::fs::write(&document, format!("<!DOCTYPE r [{subset}]><r/>")).unwrap();
    let mut xmllint = Command::new("xmllint");
    let output = xmllint.args(["--nonet", "--loaddtd"]).arg(document.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8_lossy(&output.stdout);

    let (mut contents, mut attributes) = (BTreeMap::new(), Vec::new());
    for declaration in declarations(text.split_once('[').unwrap().1) {
        let words = declaration.split(|c: char| c.is_whitespace() || "()|,?*+".contains(c));
        match &words.filter(|word| !word.is_empty()).collect_vec()[..] {
            ["!ELEMENT", name, content @ ..] => drop(contents.insert(*name, content.to_vec())),
            ["!ATTLIST", _, name, ..] if name.split(':').next() == Some("xmlns") => {}
            ["!ATTLIST", element, name, ..] => attributes.push((*element, format!("@{name}"))),
            _ => {}
        }
    }
    let attributes = attributes.into_iter().into_group_map();
    let element = |(&name, content): (&&str, &Vec<&str>)| {
        let content = match content[..] {
            ["EMPTY"] => Vec::new(),
            ["ANY"] => contents.keys().copied().chain(["#PCDATA"]).collect(),
            _ => content.clone(),
        };
        let attributes = attributes.get(name).into_iter().flatten().cloned();
        (name.to_owned(), content.into_iter().map(str::to_owned).chain(attributes).collect())
    };
    // xindep takes an element that is used but not declared to be empty.
    let used =
        contents.values().flatten().filter(|word| !["#PCDATA", "EMPTY", "ANY"].contains(word));
    let empty = used.map(|&name| (name.to_owned(), BTreeSet::new()));
    empty.chain(contents.iter().map(element)).collect()
}

/// What stands between `<` and `>`, without comments, and with quoted text passed over.
fn declarations(mut text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some((_, rest)) = text.split_once('<') {
        if let Some(comment) = rest.strip_prefix("!--") {
            text = comment.split_once("-->").unwrap().1;
            continue;
        }
        let mut quote = None;
        let is_end = |c: char| {
            match quote {
                None if c == '"' || c == '\'' => quote = Some(c),
                Some(open) if open == c => quote = None,
                _ => {}
            }
            quote.is_none() && c == '>'
        };
        let declaration;
        (declaration, text) = rest.split_once(is_end).unwrap();
        found.push(declaration);
    }
    found
}
