//! What a PATH stands for.

use crate::support::{Ended, Folder, run};

const LIBRARY: &str = "module namespace l = 'urn:l';
    declare function l:count($x as xs:string) { string-length($x) };
    declare function l:prices($lib) { $lib//price };";

fn matrix(folder: &Folder, queries: &[&str]) -> Ended {
    folder.write("u.xq", "delete nodes //price");
    run(folder
        .xindep("matrix")
        .args(["-f", "json", "--updates", "u.xq", "--queries"])
        .args(queries))
}

fn names(ended: &Ended) -> Vec<String> {
    ended.pairs().iter().map(|pair| pair.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn a_folder_gives_its_xquery_files_at_any_depth_by_name() {
    let files =
        ["z.xq", "a/b/c.XQL", "d.xqm", "e.1.xqy", "f#g.xqu", "h.xq/i.XQuery", "notes.txt", "xq"];
    let folder = Folder::with(&[]);
    files.iter().for_each(|file| folder.write(format!("q/{file}"), "1"));
    let ended = matrix(&folder, &["q/"]).with_status(0);
    assert_eq!(names(&ended), ["a/b/c", "d", "e.1", "f#g", "h.xq/i", "z"]);
}

#[test]
fn files_keep_their_order_and_count_once() {
    let folder = Folder::with(&[("q/a.xq", "1"), ("z.txt", "1")]);
    assert_eq!(names(&matrix(&folder, &["z.txt", "q", "./q/a.xq", "q"])), ["z", "a"]);
}

#[test]
fn a_library_is_no_row_but_its_functions_can_be() {
    let importer = "import module namespace l = 'urn:l' at 'lib/l.xqm'; l:prices(/lib)";
    let folder = Folder::with(&[("q/lib/l.xqm", LIBRARY), ("q/prices.xq", importer)]);
    let ended = matrix(&folder, &["q", "q/lib/l.xqm#count", "q/lib/l.xqm#prices#1"]).with_status(0);
    let expected = ["prices u may-conflict", "l#count u independent", "l#prices#1 u may-conflict"];
    assert_eq!(ended.pairs(), expected);
    assert_eq!(matrix(&folder, &["q/lib/l.xqm#none"]).with_status(2).pairs(), ["l#none u error"]);
    assert_eq!(matrix(&folder, &["q/lib/l.xqm"]).with_status(2).pairs(), ["l u error"]);
}

#[test]
fn a_broken_library_breaks_those_that_import_it() {
    let folder = Folder::with(&[("q/l.xqm", "module namespace l = 'urn:l'; ("), ("q/a.xq", "1")]);
    assert_eq!(names(&matrix(&folder, &["q"]).with_status(0).remarks("l.xqm:1:")), ["a"]);
    folder.write("q/b.xq", "import module namespace l = 'urn:l' at 'l.xqm'; 1");
    assert_eq!(matrix(&folder, &["q"]).with_status(2).pairs(), ["a u independent", "b u error"]);
}

#[test]
fn two_files_with_one_name_are_refused() {
    let folder =
        Folder::with(&[("q/a.xq", "1"), ("r/a.xq", "2"), ("s/a.xq", "3"), ("s/a.xql", "4")]);
    for paths in [&["q", "r"][..], &["s"]] {
        matrix(&folder, paths).with_status(2).remarks("both have the name `a`");
    }
}

#[test]
fn nothing_to_check_is_an_error() {
    let folder = Folder::with(&[("empty/l.xqm", LIBRARY), ("q/a.xq", "1")]);
    matrix(&folder, &["empty"]).with_status(2).remarks("empty holds no query or update");
    matrix(&folder, &["q", "empty"]).with_status(0).remarks("warning: empty holds no");
    matrix(&folder, &["q", "missing"]).with_status(2).remarks("cannot read missing");
}

#[test]
fn what_is_hidden_is_left_out() {
    let folder = Folder::with(&[(".q/a.xq", "1"), (".q/._a.xq", "("), (".q/.git/b.xq", "(")]);
    assert_eq!(names(&matrix(&folder, &[".q"]).with_status(0).remarks("._a.xq is hidden")), ["a"]);
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_loops_are_not() {
    let folder = Folder::with(&[("q/a.xq", "1"), ("other/b.xq", "1")]);
    let link = |name, target| std::os::unix::fs::symlink(target, folder.path(name)).unwrap();
    link("q/more", "../other");
    link("q/loop", ".");
    link("q/dangling.txt", "nowhere");
    assert_eq!(
        names(&matrix(&folder, &["q"]).with_status(0).remarks("leads back")),
        ["a", "more/b"]
    );

    link("q/dangling.xq", "nowhere");
    link("q/device.xq", "/dev/null");
    link("q/itself.xq", "itself.xq");
    let ended = matrix(&folder, &["q"]).with_status(2);
    assert_eq!(ended.pairs()[1..4], ["dangling u error", "device u error", "itself u error"]);
}
