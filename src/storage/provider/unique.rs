//! The index on all columns, which also keeps a row from being derived twice.

use std::cell::RefCell;
use std::hash::Hash;
use std::rc::Rc;

use ascent::internal::{RelFullIndexRead, RelFullIndexWrite, RelIndexMerge, RelIndexWrite};

use super::buckets::{Buckets, hash};
use super::index::Index;

/// One version of that index.
pub struct Unique<R> {
    index: Index<R, ()>,
    /// The rows of all versions, once a rule may add to them, so that a new row takes one lookup.
    seen: Option<Rc<RefCell<Seen<R>>>>,
}

/// A set whose table knows no row type, since a hash set for each would be slow to compile.
struct Seen<R> {
    rows: Vec<R>,
    buckets: Buckets,
}

impl<R: Clone + Eq + Hash> Seen<R> {
    fn shared(mut given: &[(R, ())]) -> Rc<RefCell<Self>> {
        let mut seen = Self { rows: Vec::new(), buckets: Buckets::default() };
        seen.buckets.reserve(given.len());
        while let [(row, ()), rest @ ..] = given {
            seen.buckets.push(hash(row));
            seen.rows.push(row.clone());
            given = rest;
        }
        Rc::new(RefCell::new(seen))
    }

    #[inline]
    fn insert(&mut self, row: &R) -> bool {
        let hash = hash(row);
        for known in self.buckets.rows(hash) {
            if self.rows[known] == *row {
                return false;
            }
        }
        self.buckets.push(hash);
        self.rows.push(row.clone());
        true
    }
}

impl<R> Default for Unique<R> {
    fn default() -> Self {
        Self { index: Index::default(), seen: None }
    }
}

impl<R> Unique<R> {
    /// What rules read.
    #[inline]
    pub fn to_rel_index(&self, _: &()) -> &Index<R, ()> {
        &self.index
    }

    /// What rules add to.
    #[inline]
    pub fn to_rel_index_write(&mut self, _: &mut ()) -> &mut Self {
        self
    }
}

/// ascent asks this of the older versions before it inserts, and `seen` answers for them then.
impl<R> RelFullIndexRead<'_> for &Index<R, ()> {
    type Key = R;

    #[inline]
    fn contains_key(&self, _: &R) -> bool {
        false
    }
}

impl<R: Clone + Eq + Hash> RelFullIndexWrite for &mut Unique<R> {
    type Key = R;
    type Value = ();

    #[inline(never)]
    fn insert_if_not_present(&mut self, row: &R, (): ()) -> bool {
        let seen = match &self.seen {
            Some(seen) => seen,
            None => self.seen.insert(Seen::shared(&[])),
        };
        let is_new = seen.borrow_mut().insert(row);
        if is_new {
            self.index.rows.push((row.clone(), ()));
        }
        is_new
    }
}

impl<R> RelIndexWrite for &mut Unique<R> {
    type Key = R;
    type Value = ();

    #[inline]
    fn index_insert(&mut self, row: R, (): ()) {
        self.index.rows.push((row, ()));
    }
}

impl<R: Clone + Eq + Hash> RelIndexMerge for &mut Unique<R> {
    fn move_index_contents(from: &mut Self, to: &mut Self) {
        Index::advance(&mut Index::default(), &mut from.index, &mut to.index);
    }

    #[inline]
    fn merge_delta_to_total_new_to_delta(new: &mut Self, last: &mut Self, old: &mut Self) {
        if !(new.index.rows.is_empty() && last.index.rows.is_empty()) {
            Index::advance(&mut new.index, &mut last.index, &mut old.index);
        }
    }

    /// A recursion starts with all rows in `last`, and keeps only `old` when it ends.
    #[inline(never)]
    fn init(new: &mut Self, last: &mut Self, old: &mut Self) {
        old.seen = last.seen.take();
        if old.seen.is_none() {
            old.seen = Some(Seen::shared(&last.index.rows));
        }
        new.seen = old.seen.clone();
    }
}
