//! The rules of `rules/paper`, as settings hold them. `src/paper` reads and runs them.

use std::sync::Arc;

use crate::datalog::Program;

/// The paper's rules, checked. Cloning them is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Paper {
    pub program: Arc<Program>,
    pub is_built_in: bool,
}
