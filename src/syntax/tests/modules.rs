//! Imports between files.

use std::fs;
use std::sync::Arc;

use tempfile::TempDir;

use crate::source::{Result, Source};
use crate::syntax::modules::Unavailable;
use crate::syntax::{Loader, Program, is_library};

const A: &str = "module namespace a = 'a'; import module namespace b = 'b' at '../b.xqm';
    declare variable $a:one := $b:two;";
const B: &str = "xquery version '3.1' encoding 'UTF-8'; module namespace b = 'b';
    import module 'a' at 'my%20lib/a.xqm'; declare variable $b:two := 2;";

struct Project(TempDir, Loader);

impl Project {
    /// Has two modules that import each other.
    fn new() -> Self {
        let project = Self(TempDir::new().unwrap(), Loader::default());
        fs::create_dir(project.0.path().join("my lib")).unwrap();
        project.write("my lib/a.xqm", A);
        project.write("b.xqm", B);
        project
    }

    fn write(&self, name: &str, text: &str) -> Arc<Source> {
        let path = self.0.path().join(name);
        fs::write(&path, text).unwrap();
        Source::read(path).unwrap()
    }

    fn load(&mut self, name: &str, text: &str) -> Result<Program> {
        let source = self.write(name, text);
        self.1.load(&source)
    }
}

#[test]
fn a_cycle_is_parsed_once_for_a_batch() {
    let mut project = Project::new();
    let uri = format!("file://{}/b.xqm", project.0.path().display());
    let main = project.load("main.xq", &format!("import module 'b' at '{uri}'; 1")).unwrap();
    let library = project.load("b.xqm", B).unwrap();
    assert_eq!((main.imported.len(), library.imported.len()), (2, 1));
    assert!(main.imported.iter().zip(library.modules()).all(|(a, b)| Arc::ptr_eq(a, b)));
    assert!(is_library(&library.root.source) && !is_library(&main.root.source));
    assert!(std::thread::spawn(move || main.missing.is_empty()).join().unwrap());
}

#[test]
fn what_is_no_local_file_is_missing() {
    let text = "import module 'x'; import module namespace b = 'b'
        at 'b.xqm', 'no.xqm', 'my lib', 'https://example.invalid/b', 'file://example.invalid/b';
        $b:elsewhere";
    let program = Project::new().load("main.xq", text).unwrap();
    let reasons: Vec<_> = program.missing.iter().map(|missing| &missing.reason).collect();
    use Unavailable::{NoFile, NoLocation, Remote};
    assert!(matches!(reasons[..], [NoLocation, NoFile(_), NoFile(_), Remote(_), Remote(_)]));
    assert_eq!(program.missing[1].location.text(), "'no.xqm'");
}

#[test]
fn errors_are_placed_in_the_file_at_fault() {
    let mut project = Project::new();
    project.write("broken.xqm", "module namespace c = 'c'; declare variable $c:a := ;");
    for (text, code, file) in [
        ("import module 'c' at 'broken.xqm'; 1", "XPST0003", "broken.xqm"),
        ("import module 'c' at 'b.xqm'; 1", "XQST0059", "main.xq"),
        ("import module namespace b = 'b' at 'b.xqm'; $b:too", "XPST0008", "main.xq"),
    ] {
        let error = project.load("main.xq", text).unwrap_err();
        assert_eq!(error.code, Some(code), "{text}");
        assert!(error.location.as_ref().unwrap().source().name().ends_with(file), "{text}");
    }
}
