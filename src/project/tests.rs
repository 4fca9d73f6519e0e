use super::pattern::{covers, matches};
use super::*;
use crate::dialect::Dialect;
use crate::source::{Result, Source};

/// Every key of version 1. This text must be read in the same way for good.
const VERSION_1: &str = r#"
version = 1
dialect = "exist"
exclude = ["test"]
entries = ["jobs.xqm#nightly"]
functions = ["vendor.txt"]
plain-segments = true

[modules]
"/db/apps/shop" = "."

[variables]
"$config:root" = "/db/apps/shop"
"Q{urn:c}suffix" = ""

[stores."/db/books"]
schema = "book.dtd"
root = "book"
catalogs = ["catalog.xml"]

[stores."/db/orders"]
documents = ["samples"]

[stores."/db/logs"]

[[protect]]
queries = ["api.xqm#prices"]
allow = ["admin.xqm#*"]
"#;

fn parse(text: &str) -> Result<Project> {
    Project::from_source(&Source::new("p", text))
}

fn texts(written: &[Written]) -> Vec<&str> {
    written.iter().map(|it| &*it.text).collect()
}

#[test]
fn version_1_is_read_however_it_was_saved() {
    for text in [VERSION_1.to_owned(), format!("\u{FEFF}{}", VERSION_1.replace('\n', "\r\n"))] {
        let project = parse(&text).unwrap();
        assert_eq!((project.dialect, project.plain_segments), (Some(Dialect::Exist), true));
        assert_eq!(texts(&project.exclude), ["test"]);
        assert_eq!(texts(&project.entries), ["jobs.xqm#nightly"]);
        assert_eq!(texts(&project.functions), ["vendor.txt"]);
        assert_eq!((&*project.modules[0].0, &*project.modules[0].1.text), ("/db/apps/shop", "."));
        let variables: Vec<_> = project.variables.iter().map(|(k, v)| (&*k.text, &**v)).collect();
        assert_eq!(variables, [("config:root", "/db/apps/shop"), ("Q{urn:c}suffix", "")]);
        let [books, orders, logs] = &*project.stores else { panic!("{:?}", project.stores) };
        assert_eq!(books.address.text, "/db/books");
        assert_eq!(texts(books.schema.as_slice()), ["book.dtd"]);
        assert_eq!(texts(books.root.as_slice()), ["book"]);
        assert_eq!(texts(&books.catalogs), ["catalog.xml"]);
        assert_eq!(texts(&orders.documents), ["samples"]);
        assert!(logs.schema.is_none() && logs.documents.is_empty());
        assert_eq!(texts(&project.protections[0].queries), ["api.xqm#prices"]);
        assert_eq!(texts(&project.protections[0].allow), ["admin.xqm#*"]);
    }
}

#[test]
fn a_mistake_gets_its_line_and_the_nearest_right_name() {
    for (text, expected) in [
        ("\ndialekt = 'basex'", "p:2:1: unknown key `dialekt` (did you mean `dialect`?)"),
        ("dialect = 'BaseX'", "p:1:11: unknown dialect `BaseX` (did you mean `basex`?)"),
        ("dialect = 3", "p:1:11: `dialect` takes a string, but here is the number 3"),
        ("exclude = 'test'", "p:1:11: `exclude` takes a list of strings, but here is a string"),
        ("exclude = ['a', true]", "p:1:17: `exclude` takes a list of strings"),
        ("exclude = ['']", "p:1:12: `exclude` has an empty string"),
        ("plain-segments = 'yes'", "p:1:18: `plain-segments` takes true or false"),
        ("[store.a]", "p:1:2: unknown key `store` (did you mean `stores`?)"),
        ("[stores.a]\nshema = 'a'", "p:2:1: unknown key `shema` (did you mean `schema`?)"),
        ("[stores.a]\ndialect = 'a'", "p:2:1: unknown key `dialect` (move it up"),
        ("[variables]\ndialect = 'a'", "p:2:1: `dialect` stands under a heading"),
        ("[stores]\nschema = 'a'", "p:2:10: `schema` takes a table"),
        ("[stores.a]\nschema = 'a'\ndocuments = ['b']", "p:3:1: `documents` does not go with"),
        ("[protect]\nqueries = ['a']", "p:1:1: `protect` takes a list of tables"),
        ("[[protect]]\nallow = ['a']", "p:1:1: this protects no query"),
        ("novel = 1\nversion = 2", "p:2:11: this file has version 2, and we read up to 1"),
        ("version = -1", "p:1:11: `version` takes a whole number from 1"),
        ("a = 1\n[b", "p:2:3: this is not TOML"),
    ] {
        let error = parse(text).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{text}\n{error}");
    }
}

#[test]
fn no_part_of_a_file_makes_a_panic() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for _ in 0..2000 {
        let from = rng.usize(..VERSION_1.len());
        let to = VERSION_1.len().min(from + rng.usize(..12));
        if let Err(error) = parse(&format!("{}{}", &VERSION_1[..from], &VERSION_1[to..])) {
            assert!(error.location.is_some(), "{error}");
            refused += 1;
        }
    }
    assert!(refused > 1000);
}

#[test]
fn a_star_stands_for_any_characters() {
    for (pattern, name, expected) in [
        ("a", "a", true),
        ("a", "ab", false),
        ("*", "", true),
        ("a*a", "a", false),
        ("a/*#*", "a/b/c.xqm#f", true),
        ("a*b*c*d", "acbd", false),
        ("**/x", "a/b/x", true),
    ] {
        assert_eq!(matches(pattern, name), expected, "{pattern} {name}");
    }
    assert!(covers("./test/", "test/a/b.xq") && !covers("test", "tests/b.xq"));
}
