//! The rows of one relation, and their indices.

use std::ops::Range;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::datalog::host::Word;
use crate::datalog::plan::{Access, View};

/// A row's number in its relation. Rows are numbered in the order in which they were added.
pub(crate) type RowId = u32;

const NO_ROW: RowId = RowId::MAX;

/// A row in a hash table, with its hash so that growing need not read the row.
type Hashed = (RowId, u32);

/// Rows are only appended, so each round's rows are a range.
#[derive(Debug, Default)]
pub(super) struct Table {
    arity: usize,
    words: Vec<Word>,
    rows: HashTable<Hashed>,
    indices: Vec<Index>,
    /// The rows of the last round. Later ones are not visible to joins yet.
    delta: Range<RowId>,
}

/// Chains the rows that agree in some columns, newest first.
#[derive(Debug, Default)]
struct Index {
    mask: u64,
    newest: HashTable<Hashed>,
    previous: Vec<RowId>,
}

/// A place among the rows that match a key. It borrows nothing, so rows can be added meanwhile.
pub(super) enum Cursor {
    Range(Range<RowId>),
    Chain { index: usize, next: RowId, oldest: RowId },
}

impl Table {
    pub fn new(arity: usize) -> Self {
        Self { arity, ..Self::default() }
    }

    pub fn len(&self) -> RowId {
        self.rows.len() as RowId
    }

    pub fn is_full(&self) -> bool {
        self.len() == NO_ROW
    }

    #[inline]
    pub fn row(&self, id: RowId) -> &[Word] {
        row(&self.words, self.arity, id)
    }

    pub fn find(&self, wanted: &[Word]) -> Option<RowId> {
        let hash = hash(wanted.iter().copied());
        self.rows.find(spread(hash), |&(id, _)| self.row(id) == wanted).map(|&(id, _)| id)
    }

    /// Adds a row, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, new: impl Iterator<Item = Word> + Clone) -> bool {
        let (id, hash) = (self.len(), hash(new.clone()));
        let is_same = |&(other, known): &Hashed| {
            known == hash
                && row(&self.words, self.arity, other).iter().zip(new.clone()).all(|(a, b)| *a == b)
        };
        let Entry::Vacant(entry) = self.rows.entry(spread(hash), is_same, rehash) else {
            return false;
        };
        entry.insert((id, hash));
        self.words.extend(new);
        true
    }

    /// Takes out all rows, and keeps the memory.
    pub fn clear(&mut self) {
        self.words.clear();
        self.rows.clear();
        self.indices.clear();
        self.delta = 0..0;
    }

    /// Makes every row visible and old.
    pub fn settle(&mut self) {
        self.delta = self.len()..self.len();
    }

    /// Makes the rows added since the last call the delta, and says whether there are any.
    pub fn advance(&mut self) -> bool {
        self.delta = self.delta.end..self.len();
        !self.delta.is_empty()
    }

    #[inline]
    pub fn visible(&self, view: View) -> Range<RowId> {
        match view {
            View::Old => 0..self.delta.start,
            View::Delta => self.delta.clone(),
            View::All => 0..self.delta.end,
        }
    }

    /// The visible rows whose key columns hold the values that their slots have in `frame`.
    #[inline]
    pub fn select(&mut self, access: &Access, frame: &[Word]) -> Cursor {
        let visible = self.visible(access.view);
        if access.key.is_empty() || visible.is_empty() {
            return Cursor::Range(visible);
        }
        let index = (access.key.len() < self.arity).then(|| self.index(access));
        let hash = hash(access.key.iter().map(|&(_, slot)| frame[slot]));
        let has_key = |&(id, known): &Hashed| {
            known == hash
                && access.key.iter().all(|&(column, slot)| self.row(id)[column] == frame[slot])
        };
        let Some(index) = index else {
            let found =
                self.rows.find(spread(hash), has_key).filter(|(id, _)| visible.contains(id));
            return Cursor::Range(found.map_or(0..0, |&(id, _)| id..id + 1));
        };
        let Index { newest, previous, .. } = &self.indices[index];
        let mut next = newest.find(spread(hash), has_key).map_or(NO_ROW, |&(id, _)| id);
        while next != NO_ROW && next >= visible.end {
            next = previous[next as usize];
        }
        Cursor::Chain { index, next, oldest: visible.start }
    }

    #[inline]
    pub fn next(&self, cursor: &mut Cursor) -> Option<RowId> {
        match cursor {
            Cursor::Range(rows) => rows.next(),
            Cursor::Chain { next, oldest, .. } if *next == NO_ROW || *next < *oldest => None,
            Cursor::Chain { index, next, .. } => {
                Some(std::mem::replace(next, self.indices[*index].previous[*next as usize]))
            }
        }
    }

    /// Frees what only joins need.
    pub fn drop_indices(&mut self) {
        self.indices = Vec::new();
    }

    /// The index on the key's columns, made or brought up to date only now that it is needed.
    #[inline]
    fn index(&mut self, access: &Access) -> usize {
        let place =
            self.indices.iter().position(|index| index.mask == access.mask).unwrap_or_else(|| {
                self.indices.push(Index { mask: access.mask, ..Index::default() });
                self.indices.len() - 1
            });
        if self.indices[place].previous.len() < self.delta.end as usize {
            self.catch_up(place, access);
        }
        place
    }

    fn catch_up(&mut self, place: usize, access: &Access) {
        let Index { newest, previous, .. } = &mut self.indices[place];
        let key = |id| {
            let row = row(&self.words, self.arity, id);
            access.key.iter().map(move |&(column, _)| row[column])
        };
        for id in previous.len() as RowId..self.delta.end {
            let hash = hash(key(id));
            let has_key = |&(other, known): &Hashed| known == hash && key(other).eq(key(id));
            let mut entry = newest.entry(spread(hash), has_key, rehash).or_insert((NO_ROW, hash));
            previous.push(std::mem::replace(&mut entry.get_mut().0, id));
        }
    }
}

#[inline]
fn row(words: &[Word], arity: usize, id: RowId) -> &[Word] {
    &words[id as usize * arity..][..arity]
}

/// 2^64 divided by the golden ratio.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline]
fn hash(words: impl Iterator<Item = Word>) -> u32 {
    let mixed = words.fold(MULTIPLIER, |state, word| {
        let product = u128::from(state ^ word) * u128::from(MULTIPLIER);
        product as u64 ^ (product >> 64) as u64
    });
    (mixed ^ (mixed >> 32)) as u32
}

/// The hash table reads both the lowest and the highest bits.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

fn rehash(&(_, hash): &Hashed) -> u64 {
    spread(hash)
}
