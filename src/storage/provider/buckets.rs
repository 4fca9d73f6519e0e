//! Row numbers by hash. It knows no row type, so hundreds of indices share its code.

use std::cell::OnceCell;
use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

const END: u32 = u32::MAX;

#[inline]
pub(super) fn hash(key: &impl Hash) -> u32 {
    FxBuildHasher.hash_one(key) as u32
}

/// A table with chaining, as hash joins have it: a key may have any number of rows.
#[derive(Default)]
pub(super) struct Buckets {
    /// The newest row of each bucket. There is a power of two of them, or none.
    newest: Vec<u32>,
    /// The hash of each row, and the row before it in its bucket.
    links: Vec<(u32, u32)>,
}

impl Buckets {
    #[inline(never)]
    pub fn kept_in(self, cell: &OnceCell<Self>) -> &Self {
        cell.get_or_init(|| self)
    }

    /// Makes room for `more` rows.
    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if self.links.len() + more > self.newest.len() {
            self.grow(self.links.len() + more);
        }
    }

    #[cold]
    fn grow(&mut self, rows: usize) {
        let size = rows.max(2 * self.newest.len()).max(8).next_power_of_two();
        self.newest.clear();
        self.newest.resize(size, END);
        self.links.reserve(size - self.links.len());
        for (row, (hash, before)) in self.links.iter_mut().enumerate() {
            *before = std::mem::replace(&mut self.newest[*hash as usize & (size - 1)], row as u32);
        }
    }

    /// Adds the next row.
    #[inline]
    pub fn push(&mut self, hash: u32) {
        self.reserve(1);
        let bucket = hash as usize & (self.newest.len() - 1);
        let before = std::mem::replace(&mut self.newest[bucket], self.links.len() as u32);
        self.links.push((hash, before));
    }

    /// The rows with this hash, newest first.
    #[inline]
    pub fn rows(&self, hash: u32) -> Rows<'_> {
        let bucket = hash as usize & self.newest.len().wrapping_sub(1);
        Rows { links: &self.links, hash, next: self.newest.get(bucket).copied().unwrap_or(END) }
    }
}

#[derive(Clone)]
pub(super) struct Rows<'a> {
    links: &'a [(u32, u32)],
    hash: u32,
    next: u32,
}

impl Iterator for Rows<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        loop {
            let row = self.next as usize;
            let &(hash, before) = self.links.get(row)?;
            self.next = before;
            if hash == self.hash {
                return Some(row);
            }
        }
    }
}
