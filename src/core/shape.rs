//! What is plain from the form of an expression, and decides how the next one is encoded.
//!
//! It picks how finely states are kept apart, and gives the premises of the lowering's shortcuts.
//! For those, `kinds`, `may_leave_document` and `cyclic` must never claim too little.

use super::forms::Expr;
use super::symbols::{Axis, Kind, Kinds, Name};

/// The most states that a step may be expected to make while each remembers its parent state.
const MOST_WAYS: usize = 2048;

/// How fast the states of a path can multiply in a schema.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub types: usize,
    /// The most types of child that one type has.
    pub children: usize,
    /// The most of those that one name can match.
    pub namesakes: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// The kinds of item that it may return.
    pub kinds: Kinds,
    /// Whether it may return a node outside the context document.
    pub may_leave_document: bool,
    /// Whether it is an updating expression.
    pub updating: bool,
    /// Whether its items may have come round a cycle of expressions.
    pub cyclic: bool,
    /// A bit for the depth of each loop variable that it may depend on.
    pub variables: u64,
    /// An estimate of how many states it returns.
    pub ways: usize,
    /// An estimate of how many states lie above those.
    pub above: usize,
    pub unfolds: bool,
    /// Whether each of its states has just one chain.
    pub has_one_chain: bool,
    /// The variable from which only steps lead to it, and how far below that it ends, if known.
    pub hangs: Option<(Expr, Option<i32>)>,
}

impl Shape {
    pub(super) const NOTHING: Self = Self {
        kinds: Kinds::NONE,
        may_leave_document: false,
        updating: false,
        cyclic: false,
        variables: 0,
        ways: 0,
        above: 0,
        unfolds: false,
        has_one_chain: false,
        hangs: None,
    };

    pub(super) const UNKNOWN: Self = Self {
        kinds: Kinds::ITEM,
        may_leave_document: true,
        cyclic: true,
        ways: usize::MAX,
        ..Self::NOTHING
    };

    pub(super) fn one(kind: Kind, may_leave_document: bool) -> Self {
        Self { kinds: kind.into(), may_leave_document, ways: 1, ..Self::NOTHING }
    }

    /// Whether its items may come from unknown code. They reach it only by the forms that may
    /// also be part of a cycle: receivers, calls and lookups.
    pub fn may_be_unknown(self) -> bool {
        self.cyclic
    }

    pub(super) fn or(self, other: Self) -> Self {
        Self {
            kinds: self.kinds.union(other.kinds),
            may_leave_document: self.may_leave_document || other.may_leave_document,
            updating: self.updating || other.updating,
            cyclic: self.cyclic || other.cyclic,
            variables: self.variables | other.variables,
            ways: self.ways.saturating_add(other.ways),
            above: self.above.max(other.above),
            has_one_chain: self.has_one_chain && other.has_one_chain,
            ..Self::NOTHING
        }
    }

    pub(super) fn step(
        self,
        axis: Axis,
        kinds: Kinds,
        name: Name,
        from_descent: bool,
        spread: Spread,
    ) -> Self {
        let named = name != Name::ANY
            || !(kinds.contains(Kind::Element) || kinds.contains(Kind::Attribute));
        let merged = if named { spread.namesakes } else { spread.types };
        let unfolded =
            self.ways.saturating_mul(if named { spread.namesakes } else { spread.children });
        let (descends, ways, unfolds) = match axis {
            Axis::Itself if named && self.ways <= spread.types => {
                (Some(0), self.ways.min(4), false)
            }
            Axis::Itself => (Some(0), self.ways, false),
            Axis::Parent => (Some(-1), self.ways.max(spread.children), false),
            Axis::Ancestor | Axis::AncestorOrSelf => {
                (None, self.ways.saturating_add(self.above.max(spread.types)), false)
            }
            Axis::DescendantOrSelf => (None, self.ways.saturating_add(spread.types), false),
            Axis::Descendant => (None, spread.types, false),
            Axis::Child | Axis::Attribute | Axis::FollowingSibling | Axis::PrecedingSibling => {
                let descends = i32::from(matches!(axis, Axis::Child | Axis::Attribute));
                // The parents of a state may be many, and have come round a cycle.
                let may_unfold = !from_descent && !self.cyclic && unfolded <= MOST_WAYS;
                (Some(descends), if may_unfold { unfolded } else { merged }, may_unfold)
            }
        };
        let kinds = if axis == Axis::Itself { kinds.intersection(self.kinds) } else { kinds };
        let kinds = if axis == Axis::DescendantOrSelf { kinds.union(self.kinds) } else { kinds };
        let hangs = self.hangs.map(|(variable, depth)| {
            (variable, depth.zip(descends).map(|(depth, descends)| depth.saturating_add(descends)))
        });
        let climbs =
            matches!(axis, Axis::Itself | Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf);
        let has_one_chain = self.has_one_chain && (unfolds || climbs);
        let above = if climbs { self.above } else { self.above.saturating_add(self.ways) };
        Self { kinds, ways, above, unfolds, has_one_chain, hangs, ..self }
    }
}
