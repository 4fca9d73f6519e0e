//! All that a verdict depends on besides its two expressions.

use std::sync::{Arc, OnceLock};

use super::engine::Engine;
use crate::domain::SchemaTypes;
use crate::lower::Outside;
use crate::schema::Schema;

/// How a set of chains is kept. All three run the same rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// As a graph that may have cycles: the paper's infinite analysis, which needs no k.
    #[default]
    Graph,
    /// As the paper's CDAG, with a state for each type at each depth up to k·|d|.
    Dag,
    /// One by one, with at most k of each tag: the paper's §5, literally.
    Chains,
}

#[derive(Clone)]
pub(crate) struct Settings {
    pub schema: Schema,
    types: Arc<OnceLock<Arc<SchemaTypes>>>,
    pub policy: Policy,
    pub k: Option<u32>,
    pub budget: u64,
    pub outside: Outside,
    pub engine: Option<Arc<dyn Engine>>,
}

impl Settings {
    pub fn new(schema: Schema, budget: u64) -> Self {
        let (types, policy, outside) = Default::default();
        Self { schema, types, policy, k: None, budget, outside, engine: None }
    }

    pub fn types(&self) -> &Arc<SchemaTypes> {
        self.types.get_or_init(|| Arc::new(SchemaTypes::new(&self.schema)))
    }
}
