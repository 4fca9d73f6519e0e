//! How many files of real applications are read.

use std::path::Path;

use itertools::Itertools;
use walkdir::WalkDir;

use crate::dialect::Dialect;
use crate::syntax::{Expression, Loader, Modules, is_xquery};

/// Prints each file that is refused, and each import that is missing.
#[test]
#[ignore = "needs XINDEP_SURVEY, a list of DIALECT=FOLDER with spaces between"]
fn applications_are_read() {
    let (mut accepted, mut total) = (0, 0);
    for application in std::env::var("XINDEP_SURVEY").unwrap().split_whitespace() {
        let (dialect, root) = application.split_once('=').unwrap();
        let paths =
            WalkDir::new(root).sort_by_file_name().into_iter().map(|it| it.unwrap().into_path());
        let files = paths.filter(|path| is_xquery(path) && path.is_file()).collect_vec();
        let modules = Modules { root: root.into(), files: files.clone(), addresses: Vec::new() };
        let mut loader = Loader::for_application(Dialect::named(dialect).unwrap(), modules);
        let read = |path: &Path| Expression::read_with(&mut loader, path);
        let (good, errors): (Vec<_>, Vec<_>) =
            files.iter().map(Path::new).map(read).partition_result();
        for (count, error) in errors.iter().map(ToString::to_string).sorted().dedup_with_count() {
            println!("refused {count}: {error}");
        }
        let missing = good.iter().flat_map(|expression| &expression.program().missing);
        for line in missing.map(|it| format!("{}: {}", it.namespace, it.reason)).unique() {
            println!("missing {line}");
        }
        println!("{application}: {} of {}", good.len(), files.len());
        (accepted, total) = (accepted + good.len(), total + files.len());
    }
    assert!(100 * accepted >= 97 * total, "{accepted} of {total}");
}
