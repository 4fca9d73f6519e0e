//! The rows of a relation, by some of its columns.
//!
//! ascent calls methods by name, so each that it needs is an inherent one. As methods of traits
//! they take far longer to type-check, and each `for_each` would be three functions to compile.

use std::cell::OnceCell;
use std::hash::Hash;

use ascent::internal::{RelIndexMerge, RelIndexRead, RelIndexReadAll, RelIndexWrite};

use super::buckets::{Buckets, Rows, hash};

/// One version of an index: the old rows, those of the last round, or those of this one.
pub struct Index<K, V> {
    pub(super) rows: Vec<(K, V)>,
    buckets: OnceCell<Buckets>,
}

impl<K, V> Default for Index<K, V> {
    fn default() -> Self {
        Self { rows: Vec::new(), buckets: OnceCell::new() }
    }
}

impl<K, V> Index<K, V> {
    /// What rules read.
    #[inline]
    pub fn to_rel_index(&self, _: &()) -> &Self {
        self
    }

    /// What rules add to.
    #[inline]
    pub fn to_rel_index_write(&mut self, _: &mut ()) -> &mut Self {
        self
    }

    /// How many rows there are.
    #[inline]
    pub fn len_estimate(&self) -> usize {
        self.rows.len()
    }

    /// Whether there is none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Every row as a group of its own, which takes no table.
    #[inline]
    pub fn iter_all(&self) -> All<'_, K, V> {
        All(&self.rows)
    }
}

impl<K: Eq + Hash, V> Index<K, V> {
    /// The values of `key`, if it has any.
    #[inline]
    pub fn index_get(&self, key: &K) -> Option<Matches<'_, K, V>> {
        if self.rows.is_empty() {
            return None;
        }
        let buckets = match self.buckets.get() {
            Some(buckets) => buckets,
            None => self.first_buckets(),
        };
        let mut matches = Matches { rows: &self.rows, next: None, rest: buckets.rows(hash(key)) };
        matches.find_next(key);
        if matches.next.is_some() { Some(matches) } else { None }
    }
}

impl<K: Hash, V> Index<K, V> {
    #[inline(never)]
    fn first_buckets(&self) -> &Buckets {
        let mut buckets = Buckets::default();
        Self::enter(&self.rows, &mut buckets);
        buckets.kept_in(&self.buckets)
    }

    #[inline(never)]
    fn enter(mut rows: &[(K, V)], buckets: &mut Buckets) {
        buckets.reserve(rows.len());
        while let [(key, _), rest @ ..] = rows {
            buckets.push(hash(key));
            rows = rest;
        }
    }

    /// Ends a round: the rows of the last one are now old, and the new ones take their place.
    #[inline(never)]
    pub(super) fn advance(new: &mut Self, last: &mut Self, old: &mut Self) {
        if old.rows.is_empty() {
            std::mem::swap(last, old);
        } else {
            if let Some(buckets) = old.buckets.get_mut() {
                Self::enter(&last.rows, buckets);
            }
            old.rows.append(&mut last.rows);
        }
        last.buckets.take();
        std::mem::swap(&mut new.rows, &mut last.rows);
    }
}

impl<K, V> RelIndexWrite for &mut Index<K, V> {
    type Key = K;
    type Value = V;

    #[inline]
    fn index_insert(&mut self, key: K, value: V) {
        self.rows.push((key, value));
    }
}

impl<K: Hash, V> RelIndexMerge for &mut Index<K, V> {
    fn move_index_contents(from: &mut Self, to: &mut Self) {
        Index::advance(&mut Index::default(), from, to);
    }

    #[inline]
    fn merge_delta_to_total_new_to_delta(new: &mut Self, last: &mut Self, old: &mut Self) {
        if !(new.rows.is_empty() && last.rows.is_empty()) {
            Index::advance(new, last, old);
        }
    }
}

// ascent reads the old rows and those of the last round together through these two.
impl<'a, K: Clone + Eq + Hash + 'a, V: 'a> RelIndexRead<'a> for &Index<K, V> {
    type Key = K;
    type Value = &'a V;
    type IteratorType = Matches<'a, K, V>;

    #[inline]
    fn index_get(&'a self, key: &K) -> Option<Matches<'a, K, V>> {
        Index::index_get(self, key)
    }

    #[inline]
    fn len_estimate(&'a self) -> usize {
        self.rows.len()
    }

    #[inline]
    fn is_empty(&'a self) -> bool {
        self.rows.is_empty()
    }
}

impl<'a, K: 'a, V: 'a> RelIndexReadAll<'a> for &Index<K, V> {
    type Key = &'a K;
    type Value = &'a V;
    type ValueIteratorType = One<'a, V>;
    type AllIteratorType = All<'a, K, V>;

    #[inline]
    fn iter_all(&'a self) -> All<'a, K, V> {
        All(&self.rows)
    }
}

/// The values of one key.
pub struct Matches<'a, K, V> {
    rows: &'a [(K, V)],
    next: Option<&'a (K, V)>,
    rest: Rows<'a>,
}

impl<K, V> Clone for Matches<'_, K, V> {
    fn clone(&self) -> Self {
        Self { rest: self.rest.clone(), ..*self }
    }
}

impl<'a, K: Eq, V> Matches<'a, K, V> {
    #[inline]
    fn find_next(&mut self, key: &K) {
        self.next = None;
        for row in &mut self.rest {
            if self.rows[row].0 == *key {
                self.next = Some(&self.rows[row]);
                return;
            }
        }
    }

    /// Visits each value.
    #[inline]
    pub fn for_each(mut self, mut visit: impl FnMut(&'a V)) {
        while let Some((key, value)) = self.next {
            visit(value);
            self.find_next(key);
        }
    }
}

impl<'a, K: Eq, V> Iterator for Matches<'a, K, V> {
    type Item = &'a V;

    #[inline]
    fn next(&mut self) -> Option<&'a V> {
        let (key, value) = self.next?;
        self.find_next(key);
        Some(value)
    }
}

/// Each key with its one value.
pub struct All<'a, K, V>(&'a [(K, V)]);

impl<'a, K, V> All<'a, K, V> {
    /// Visits each row.
    #[inline]
    pub fn for_each(mut self, mut visit: impl FnMut((&'a K, One<'a, V>))) {
        while let [(key, value), rest @ ..] = self.0 {
            visit((key, One(Some(value))));
            self.0 = rest;
        }
    }
}

impl<'a, K, V> Iterator for All<'a, K, V> {
    type Item = (&'a K, One<'a, V>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let [(key, value), rest @ ..] = self.0 else { return None };
        self.0 = rest;
        Some((key, One(Some(value))))
    }
}

/// The value of one row.
pub struct One<'a, V>(Option<&'a V>);

impl<'a, V> One<'a, V> {
    /// Visits it.
    #[inline]
    pub fn for_each(self, visit: impl FnOnce(&'a V)) {
        if let Some(value) = self.0 {
            visit(value);
        }
    }
}

impl<'a, V> Iterator for One<'a, V> {
    type Item = &'a V;

    #[inline]
    fn next(&mut self) -> Option<&'a V> {
        self.0.take()
    }
}
