//! The rows of a relation, by some of its columns.

use std::cell::OnceCell;
use std::hash::Hash;
use std::iter::{Once, once};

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

// ascent calls these by name. As methods of a trait, they would take far longer to type-check.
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
}

impl<K: Hash, V> Index<K, V> {
    fn enter(rows: &[(K, V)], buckets: &mut Buckets) {
        buckets.reserve(rows.len());
        rows.iter().for_each(|(key, _)| buckets.push(hash(key)));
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

impl<'a, K: Clone + Eq + Hash + 'a, V: 'a> RelIndexRead<'a> for &Index<K, V> {
    type Key = K;
    type Value = &'a V;
    type IteratorType = Matches<'a, K, V>;

    #[inline]
    fn index_get(&'a self, key: &K) -> Option<Matches<'a, K, V>> {
        if self.rows.is_empty() {
            return None;
        }
        let buckets = self.buckets.get_or_init(|| {
            let mut buckets = Buckets::default();
            Index::enter(&self.rows, &mut buckets);
            buckets
        });
        let mut rest = buckets.rows(hash(key));
        let first = rest.find(|&row| self.rows[row].0 == *key)?;
        Some(Matches { rows: &self.rows, next: Some(&self.rows[first]), rest })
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
    type ValueIteratorType = Once<&'a V>;
    type AllIteratorType = All<'a, K, V>;

    #[inline]
    fn iter_all(&'a self) -> All<'a, K, V> {
        All(self.rows.iter())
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

impl<'a, K: Eq, V> Iterator for Matches<'a, K, V> {
    type Item = &'a V;

    #[inline]
    fn next(&mut self) -> Option<&'a V> {
        let ((key, value), rows) = (self.next?, self.rows);
        self.next = self.rest.find(|&row| rows[row].0 == *key).map(|row| &rows[row]);
        Some(value)
    }
}

/// Every row as a group of its own, which takes no table.
pub struct All<'a, K, V>(std::slice::Iter<'a, (K, V)>);

impl<'a, K, V> Iterator for All<'a, K, V> {
    type Item = (&'a K, Once<&'a V>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(key, value)| (key, once(value)))
    }
}
