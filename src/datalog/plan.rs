//! The order in which a rule's goals run, and how each atom finds its rows.

/// The place of a variable, a constant or a computed argument among the values of its rule.
pub(super) type Slot = usize;

/// A rule's goals, in the order in which they run.
pub(super) type Plan = Vec<Stage>;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Stage {
    /// The goal's place in the body.
    pub goal: usize,
    /// Whether the goal's result slot has a value already, which is then tested.
    pub is_test: bool,
    pub access: Access,
}

/// How an atom's columns meet the slots.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Access {
    pub view: View,
    /// The columns to look rows up by.
    pub key: Vec<(usize, Slot)>,
    /// The key's columns, as bits.
    pub mask: u64,
    /// The columns that give their slots a value.
    pub binds: Vec<(usize, Slot)>,
    /// The columns to compare after that.
    pub checks: Vec<(usize, Slot)>,
}

/// Which rows an atom sees, so that each combination of rows is joined in one round only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum View {
    /// Those from before the last round.
    Old,
    /// Those of the last round.
    Delta,
    #[default]
    All,
}

impl View {
    pub fn of(goal: usize, delta: Option<usize>) -> Self {
        match delta {
            Some(delta) if goal == delta => Self::Delta,
            Some(delta) if goal < delta => Self::Old,
            _ => Self::All,
        }
    }
}
