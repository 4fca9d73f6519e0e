//! Where each engine finds a module.

use std::fs;
use std::path::Path;

use itertools::Itertools;
use tempfile::TempDir;

use crate::dialect::Dialect::{self, Basex, Exist, Marklogic, W3c};
use crate::source::{Result, Source};
use crate::syntax::ast::ExprKind;
use crate::syntax::{Loader, Modules, Program, invoked};

const LIBRARY: &str = "module namespace c = 'c'; declare variable $c:x := 1;";
const OTHER: &str = "module namespace c = 'c'; declare variable $c:x := 2;";

struct Folder(TempDir);

impl Folder {
    fn new(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn load(&self, loader: &mut Loader, name: &str, text: &str) -> Result<Program> {
        self.write(name, text);
        loader.load(&Source::read(self.0.path().join(name))?)
    }

    /// The files that a program has, and `?` for each missing module.
    fn files(&self, program: &Program) -> String {
        let root = self.0.path().canonicalize().unwrap();
        let files = program.imported.iter().map(|module| {
            let path = module.source.path().unwrap().canonicalize().unwrap();
            path.strip_prefix(&root).unwrap().iter().map(|part| part.to_string_lossy()).join("/")
        });
        files.chain(program.missing.iter().map(|_| "?".to_owned())).join(" ")
    }

    /// What an import of `c` in `app/pages/main.xq` leads to.
    fn imported(&self, dialect: Dialect, rest: &str) -> String {
        let text = format!("import module namespace c = 'c' {rest}; 1");
        self.files(&self.load(&mut Loader::new(dialect), "app/pages/main.xq", &text).unwrap())
    }
}

#[test]
fn imports_start_from_the_base_uri_where_the_engine_has_it_so() {
    let folder = Folder::new(&[("app/pages/c.xqm", LIBRARY), ("app/other/c.xqm", OTHER)]);
    let absolute = format!("file://{}/app/other/", folder.0.path().display());
    for (dialect, base, file) in [
        (W3c, "../other/", "app/other/c.xqm"),
        (W3c, "../other/main.xq", "app/other/c.xqm"),
        (W3c, "../other/.", "app/other/c.xqm"),
        (W3c, &absolute, "app/other/c.xqm"),
        (W3c, "../other", "?"),
        (W3c, "https://example.invalid/", "?"),
        (Basex, "../other/", "app/other/c.xqm"),
        (Exist, "../other/", "app/pages/c.xqm"),
    ] {
        assert_eq!(
            folder.imported(dialect, &format!("at 'c.xqm'; declare base-uri '{base}'")),
            file,
            "{base}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_linked_module_imports_from_the_folder_of_each_link() {
    let library = "module namespace l = 'l'; import module 'c' at 'c.xqm';";
    let folder = Folder::new(&[("l.xqm", library), ("a/c.xqm", LIBRARY), ("b/c.xqm", OTHER)]);
    let link = |to, name| std::os::unix::fs::symlink(to, folder.0.path().join(name)).unwrap();
    link("../l.xqm", "a/l.xqm");
    link("../l.xqm", "b/l.xqm");
    let mut loader = Loader::default();
    let mut files = |at| {
        let program = folder.load(&mut loader, "main.xq", &format!("import module 'l' at {at}; 1"));
        program.map(|program| folder.files(&program))
    };
    assert_eq!(files("'a/l.xqm'").unwrap(), "l.xqm a/c.xqm");
    assert_eq!(files("'b/l.xqm'").unwrap(), "l.xqm b/c.xqm");
    assert_eq!(files("'a/l.xqm', 'b/l.xqm'").unwrap(), "l.xqm ?");

    link(".", "again");
    folder.write("loop.xqm", "module namespace l = 'l'; import module 'l' at 'again/loop.xqm';");
    assert!(files("'loop.xqm'").unwrap_err().message.contains("links lead to"));
}

#[cfg(unix)]
#[test]
fn going_up_from_a_linked_folder_must_have_one_meaning() {
    let folder =
        Folder::new(&[("shared/c.xqm", LIBRARY), ("shared/inner/x", ""), ("app/pages/x", "")]);
    std::os::unix::fs::symlink("../../shared/inner", folder.0.path().join("app/pages/link"))
        .unwrap();
    assert_eq!(folder.imported(W3c, "at 'link/../c.xqm'"), "shared/c.xqm");
    folder.write("app/pages/c.xqm", OTHER);
    assert_eq!(folder.imported(W3c, "at 'link/../c.xqm'"), "?");
}

#[test]
fn exist_finds_its_own_package_and_no_other() {
    let descriptor = "<meta xmlns='http://exist-db.org/xquery/repo'><target>shop</target></meta>";
    let folder = Folder::new(&[("app/repo.xml", descriptor), ("app/lib/c.xqm", LIBRARY)]);
    for rest in [
        "at 'xmldb:exist:///db/apps/shop/lib/c.xqm'",
        "at '/db/apps/shop/x/../lib/c.xqm'",
        "at 'xmldb:exist://db/apps/shop/lib/c.xqm'",
        "at 'c.xqm'",
        "",
    ] {
        assert_eq!(folder.imported(Exist, rest), "app/lib/c.xqm", "{rest}");
        assert_eq!(folder.imported(W3c, rest), "?", "{rest}");
    }
    for rest in [
        "at '/db/apps/other/lib/c.xqm'",
        "at '/db/apps/app/lib/c.xqm'",
        "at 'xmldb:exist://example.invalid/db/apps/shop/lib/c.xqm'",
        "at 'd.xqm'",
    ] {
        assert_eq!(folder.imported(Exist, rest), "?", "{rest}");
    }
    folder.write("app/pages/d.xqm", "module namespace d = 'd';");
    assert_eq!(folder.imported(Exist, "at 'd.xqm'"), "?");
    folder.write("app/copy/c.xqm", LIBRARY);
    assert_eq!(folder.imported(Exist, ""), "app/copy/c.xqm");
    folder.write("app/copy/c.xqm", OTHER);
    assert_eq!(folder.imported(Exist, ""), "?");
}

#[test]
fn basex_finds_the_packages_in_its_repository() {
    let folder =
        Folder::new(&[(".basex", ""), ("repo/c-1.0/c.xqm", LIBRARY), ("old/c.xqm", OTHER)]);
    assert_eq!(folder.imported(Basex, ""), "repo/c-1.0/c.xqm");
}

#[test]
fn marklogic_starts_at_the_one_root_that_has_the_module() {
    let folder = Folder::new(&[
        ("app/lib/c.xqy", LIBRARY),
        ("app/pages/lib/c.xqy", "module namespace d = 'd';"),
    ]);
    assert_eq!(folder.imported(Marklogic, "at '/lib/c.xqy'"), "app/lib/c.xqy");
    folder.write("lib/c.xqy", OTHER);
    assert_eq!(folder.imported(Marklogic, "at '/lib/c.xqy'"), "?");
}

#[test]
fn an_invoked_module_is_found_as_an_imported_one() {
    let folder = Folder::new(&[("app/jobs/a.xqy", "1"), ("app/jobs/broken.xqy", "(")]);
    let main = folder.load(&mut Loader::new(Marklogic), "app/pages/main.xqy", "2").unwrap().root;
    let text = |location| invoked(location, &main).map(|it| it.source().text().to_owned());
    assert_eq!(["/jobs/a.xqy", "../jobs/a.xqy"].map(|it| text(it).unwrap()), ["1", "1"]);
    assert_eq!(["a.xqy", "/a.xqy", "/jobs/broken.xqy"].map(text), [None, None, None]);
}

#[test]
fn built_in_modules_are_not_missing() {
    let folder = Folder::new(&[]);
    assert_eq!(
        folder.imported(Marklogic, "at '/MarkLogic/c.xqy'; declare variable $a := $c:x"),
        ""
    );
    assert_eq!(folder.imported(Exist, "at 'resource:org/exist/c.xql'"), "");
    let session = "at 'c.xqm'; import module 'http://basex.org/modules/session'";
    assert_eq!([Basex, Exist].map(|dialect| folder.imported(dialect, session)), ["?", "? ?"]);
}

#[test]
fn an_application_says_where_addresses_lead() {
    let folder = Folder::new(&[("one/c.xqm", LIBRARY), ("two/c.xqm", OTHER)]);
    let path = |name| folder.0.path().join(Path::new(name));
    let addresses =
        vec![("/db".to_owned(), path("one")), ("xmldb:exist:///db/apps/x".to_owned(), path("two"))];
    let modules = Modules { root: path(""), files: vec![path("one/c.xqm")], addresses };
    let mut loader = Loader::for_application(Exist, modules);
    for (rest, file) in [
        ("at '/db/apps/x/c.xqm'", "two/c.xqm"),
        ("at 'xmldb:/db/c.xqm'", "one/c.xqm"),
        ("at '/db/apps/xy/c.xqm'", "?"),
        ("", "one/c.xqm"),
    ] {
        let program = folder.load(&mut loader, "main.xq", &format!("import module 'c' {rest}; 1"));
        assert_eq!(folder.files(&program.unwrap()), file, "{rest}");
    }
}

#[test]
fn one_module_of_marklogic_makes_the_program_its() {
    let library =
        "xquery version '0.9-ml' module 'c' define variable $x { 1 } define function f() { $x }";
    let folder = Folder::new(&[("c.xqy", library)]);
    let text = "import module namespace c = 'c' at 'c.xqy'; $c:x, c:f()";
    let program = folder.load(&mut Loader::default(), "main.xq", text).unwrap();
    assert_eq!(program.root.dialect, Marklogic);
    assert_eq!(program.imported[0].prolog.functions[0].name.key(), ("c", "f"));
}

#[test]
fn the_own_names_of_two_modules_stay_apart() {
    let library = |uri| {
        format!(
            "module namespace m = '{uri}'; declare %private variable $x := 1; declare %private function local:f() {{ $x }};"
        )
    };
    let folder = Folder::new(&[("a.xqm", &library("a")), ("b.xqm", &library("b"))]);
    let text = "import module 'a' at 'a.xqm'; import module 'b' at 'b.xqm'; 1";
    let load = |dialect| folder.load(&mut Loader::new(dialect), "main.xq", text);
    assert_eq!(load(W3c).unwrap_err().code, Some("XQST0049"));
    for dialect in [Basex, Exist, Marklogic] {
        for module in load(dialect).unwrap().imported {
            let used = &module.prolog.functions[0].function.body.as_ref().unwrap().kind;
            assert!(
                matches!(used, ExprKind::Variable(name) if name.key() == module.prolog.variables[0].name.key())
            );
        }
    }
}
