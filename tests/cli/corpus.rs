//! `infer` and `fit`.

use serde_json::json;

use crate::browser::Browser;
use crate::support::{Folder, LIBRARY, XINDEP, plain, run, xindep};

#[test]
fn an_inferred_schema_proves_what_none_does_and_its_documents_fit() {
    let in_library = |arguments: &[&str]| run(plain(XINDEP).current_dir(LIBRARY).args(arguments));
    let inferred = in_library(&["infer", "library.xml"]).with_status(0).prints("holds only for");
    let folder = Folder::with(&[("library.rng", &inferred.stdout)]);
    let schema = folder.path("library.rng").display().to_string();
    let pair = ["check", "-q", "//title", "-u", "delete nodes //price"];
    in_library(&pair).with_status(1);
    in_library(&[&pair[..], &["--schema", &schema]].concat()).with_status(0);
    in_library(&["fit", "--schema", &schema, "."]).with_status(0).remarks("left out");
    run(xindep("fit").arg("library.xml")).with_status(0).prints("1 document fits");
}

#[test]
fn misfits_and_broken_files_have_their_own_statuses() {
    let odd = "<lib>\n<odd/><odd/></lib>";
    let folder = Folder::with(&[("d/a.xml", "<lib/>"), ("d/sub/b.XML", odd), ("d/.c.xml", "<")]);
    let ended = run(folder.xindep("fit").arg("d")).with_status(1);
    ended.prints(
        "b.XML:2:1: `odd` may not stand in `lib` (2 times)\n1 of 2 documents does not fit\n",
    );

    folder.write("d/broken.xml", "<lib>\n\n</lob>");
    let ended = run(folder.xindep("fit").args(["d", "--format", "json"])).with_status(2);
    let report = ended.remarks("broken.xml:3:1").json();
    assert_eq!([&report["fits"], &report["documents"]], [&json!(false), &json!(2)]);
    assert_eq!(
        [&report["misfits"][0]["kind"], &report["unread"][0]["line"]],
        [&json!("child"), &json!(3)]
    );
    let infer = run(plain(XINDEP).arg("infer").arg(folder.path("d")));
    infer.with_status(2).remarks("broken.xml:3:1").prints("\"odd\"");

    run(folder.xindep("fit").arg("nowhere")).with_status(2).remarks("cannot read nowhere");
    run(xindep("fit").arg("queries")).with_status(2).remarks("no XML document");
}

#[test]
fn the_reason_names_the_wildcard_that_it_goes_through() {
    let folder = Folder::with(&[("s.rnc", "start = element r { any }\nany = element * { any* }")]);
    let mut check = plain(XINDEP);
    check.args(["check", "-q", "count(//a)", "-u", "delete nodes //b", "--schema"]);
    run(check.arg(folder.path("s.rnc"))).with_status(1).prints("s.rnc:2:7").prints("xindep infer");
    let report = run(check.args(["--format", "json"])).with_status(1).json();
    assert_eq!(report["reason"]["wildcard"]["place"]["line"], 2);

    let pair = Folder::with(&[("q/a.xq", "count(//a)"), ("u/b.xq", "delete nodes //b")]);
    let matrix = |format| {
        let mut matrix = plain(XINDEP);
        matrix.args(["matrix", "--format", format, "--schema"]).arg(folder.path("s.rnc"));
        run(matrix.arg("--queries").arg(pair.path("q")).arg("--updates").arg(pair.path("u")))
    };
    matrix("csv").prints("s.rnc:2:7: the chain reaches");
    let Some(browser) = &mut Browser::open(&matrix("html").stdout) else { return };
    browser.click("#cell-0-0");
    assert!(browser.texts("#details p").concat().contains("s.rnc:2:7: the chain reaches"));
}
