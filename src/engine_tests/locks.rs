//! The databases that BaseX locks for a query, which is its own proof of independence.

#[derive(Clone, Debug)]
pub(super) struct Locks {
    reads: Vec<String>,
    writes: Vec<String>,
}

const ALL: &str = "(global)";

impl Locks {
    /// From the two lines of `SET QUERYINFO true`, with a tab between them.
    pub fn parse(said: &str) -> Self {
        let names = |list: &str| {
            list.split(',')
                .map(str::trim)
                .filter(|&name| name != "(none)")
                .map(Into::into)
                .collect()
        };
        let (reads, writes) = said.split_once('\t').unwrap();
        Self { reads: names(reads), writes: names(writes) }
    }

    pub fn allow_writing(&self) -> bool {
        !self.writes.is_empty()
    }

    /// Whether this query may run while that update does.
    pub fn are_apart_from(&self, update: &Self) -> bool {
        !self.reads.iter().chain(&self.writes).any(|read| {
            update.writes.iter().any(|written| read == written || read == ALL || written == ALL)
        })
    }
}

#[test]
fn a_global_lock_meets_every_other() {
    let apart = |query, update| Locks::parse(query).are_apart_from(&Locks::parse(update));
    assert!(apart("lib, libs\t(none)", "lib\tlog"));
    assert!(!apart("lib, log\t(none)", "(none)\tlog"));
    assert!(!apart("(global)\t(none)", "(none)\tlog"));
    assert!(!apart("lib\t(none)", "(none)\t(global)"));
}
