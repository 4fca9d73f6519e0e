//! Schemas in several files: the catalogs that the environment names, and the cases of `readers.toml`.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;
use xindep::{Analyzer, Corpus, Expression, Schema};

/// A DTD with a remote module, and two catalogs for it. By `flat.xml` an `a` is empty, and by
/// `my catalogs/deep.xml` it may hold a `b`.
fn folder() -> TempDir {
    let catalog = |module| {
        format!(
            "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
               <public publicId='-//Test//Module//EN' uri='{module}'/></catalog>"
        )
    };
    let dtd = |system| {
        format!(
            "<!ELEMENT r (a | b)*> <!ELEMENT b EMPTY>
             <!ENTITY % module PUBLIC '-//Test//Module//EN' '{system}'> %module;"
        )
    };
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("my catalogs")).unwrap();
    for (path, text) in [
        ("remote.dtd", dtd("http://example.invalid/a.mod")),
        ("local.dtd", dtd("flat.mod")),
        ("flat.xml", catalog("flat.mod")),
        ("flat.mod", "<!ELEMENT a EMPTY>".to_owned()),
        ("my catalogs/deep.xml", catalog("deep.mod")),
        ("my catalogs/deep.mod", "<!ELEMENT a (b*)>".to_owned()),
        ("broken.xml", "<catalog".to_owned()),
    ] {
        fs::write(folder.path().join(path), text).unwrap();
    }
    folder
}

/// Which module was read, or else the error.
fn module(folder: &TempDir, catalogs: impl AsRef<OsStr>, arguments: &[&str]) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xindep"));
    command.args(["check", "-q", "count(//b)", "-u", "delete nodes //a"]).args(arguments);
    let output = command.current_dir(folder).env("XML_CATALOG_FILES", catalogs).output().unwrap();
    match output.status.code() {
        Some(0) => "flat".to_owned(),
        Some(1) => "deep".to_owned(),
        _ => String::from_utf8(output.stderr).unwrap(),
    }
}

const REMOTE: &[&str] = &["--schema", "remote.dtd"];

#[test]
fn the_environment_lists_catalogs_in_order() {
    let folder = folder();
    for (catalogs, expected) in [
        ("flat.xml", "flat"),
        ("my catalogs/deep.xml", "deep"),
        ("flat.xml my%20catalogs/deep.xml", "flat"),
        (" my%20catalogs/deep.xml\n\tflat.xml ", "deep"),
        ("missing.xml broken.xml flat.xml", "flat"),
    ] {
        assert_eq!(module(&folder, catalogs, REMOTE), expected, "{catalogs}");
    }
    assert_eq!(module(&folder, folder.path().join("my catalogs/deep.xml"), REMOTE), "deep");
    let uri = format!("file://{}/my%20catalogs/deep.xml", folder.path().display());
    assert_eq!(module(&folder, uri, REMOTE), "deep");
}

#[test]
fn a_named_catalog_and_then_a_local_file_come_before_the_environment() {
    let (folder, deep) = (folder(), "my catalogs/deep.xml");
    assert_eq!(module(&folder, deep, &["--schema", "remote.dtd", "--catalog", "flat.xml"]), "flat");
    assert_eq!(module(&folder, deep, &["--schema", "local.dtd"]), "flat");
    assert_eq!(module(&folder, "flat.xml", &["--schema", "local.dtd", "--catalog", deep]), "deep");
}

#[test]
fn a_catalog_that_was_passed_over_is_named_in_the_error() {
    let folder = folder();
    assert!(module(&folder, "", REMOTE).contains("never uses the network"));
    for catalog in ["missing.xml", "broken.xml"] {
        let error = module(&folder, catalog, REMOTE);
        assert!(error.contains("passed over") && error.contains(catalog), "{error}");
    }
}

/// Each case has a document that some validator accepts, or a schema that was once refused.
#[test]
fn schemas_on_which_validators_disagree() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data");
    let cases: toml::Table =
        fs::read_to_string(data.join("readers.toml")).unwrap().parse().unwrap();
    for case in cases["case"].as_array().unwrap() {
        let field = |name| case[name].as_str().unwrap();
        let schema =
            Schema::options().root(field("root")).read(data.join(field("schema"))).unwrap();
        if case.get("witness_file").is_some() {
            let witness = Corpus::find([data.join(field("witness_file"))]).unwrap();
            let fit = witness.fit(&schema, |_| {}).unwrap();
            assert!(fit.misfits.is_empty() && fit.reading.documents == 1, "{fit:?}");
        }
        let [query, update] = ["query", "update"].map(|it| Expression::parse(field(it)).unwrap());
        let verdict = Analyzer::new(schema).check(&query, &update).unwrap().verdict;
        assert_eq!(verdict.to_string(), field("verdict"), "{}", field("name"));
    }
}
