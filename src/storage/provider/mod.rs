//! How compiled rules keep their relations: a data structure provider for ascent.
//!
//! ascent's own fills a hash table for every index that any rule has. Most of our rules meet no
//! rows in a given run, so here an index is a list, which gets its table when a key is looked up.

mod buckets;
mod index;
mod unique;

pub use index::Index;
pub use unique::Unique;

pub use ascent::rel::{rel, rel_codegen, rel_ind_common};

#[doc(hidden)]
#[macro_export]
macro_rules! __rel_ind {
    ($name:ident, $row:ty, $all:expr, ser, (), $columns:expr, $key:ty, $value:ty) => {
        $crate::rules::store::Index<$key, $value>
    };
}
pub use __rel_ind as rel_ind;

#[doc(hidden)]
#[macro_export]
macro_rules! __rel_full_ind {
    ($name:ident, $row:ty, $all:expr, ser, (), $key:ty, $value:ty) => {
        $crate::rules::store::Unique<$key>
    };
}
pub use __rel_full_ind as rel_full_ind;
