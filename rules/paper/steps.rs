//! §3.1: chain inference for one XPath step.

/// The chains along `axis` from `c` are asked for.
relation asked(Chain, Axis); // c, axis
/// `c1` is in A_C(c, axis).
relation a(Chain, Axis, Chain); // c, axis, c1
/// T_C(c.α, φ) has c.α.
relation t(Label, Label); // α, φ

// (AXIS-SELF) { c }
a(c, Axis::Itself, c) <-- asked(c, Axis::Itself);

// (AXIS-CHILD) { c.α | c.α ∈ C }
a(c, Axis::Child, c1) <-- asked(c, Axis::Child), longer(c, c1);

// (AXIS-DESCENDANT) { c.c′ | c.c′ ∈ C, c′ ≠ ε }
a(c, Axis::Descendant, c1) <-- asked(c, Axis::Descendant), below(c, c1), if c1 != c;

// (AXIS-DESCENDANT-OR-SELF) { c.c′ | c.c′ ∈ C }
a(c, Axis::DescendantOrSelf, c1) <-- asked(c, Axis::DescendantOrSelf), below(c, c1);

// (AXIS-PARENT) { c′ | c = c′.α }
a(c, Axis::Parent, c1) <-- asked(c, Axis::Parent), if let Some(c1) = front(c);

// (AXIS-ANCESTOR) { c′ | c = c′.c″, c″ ≠ ε }
a(c, Axis::Ancestor, c1) <-- asked(c, Axis::Ancestor), prefix(c1, c), if c1 != c;

// (AXIS-ANCESTOR-OR-SELF) { c′ | c = c′.c″ }
a(c, Axis::AncestorOrSelf, c1) <-- asked(c, Axis::AncestorOrSelf), prefix(c1, c);

// (AXIS-FOLLOWING-SIBLING) { c1.β ∈ C | c = c1.α, α <_d(c1) β }
a(c, Axis::FollowingSibling, c2) <--
    asked(c, Axis::FollowingSibling),
    if let Some(c1) = front(c),
    longer(c1, c2),
    if precedes(last(c1), last(c), last(c2));

// (AXIS-PRECEDING-SIBLING) { c1.α ∈ C | c = c1.β, α <_d(c1) β }
a(c, Axis::PrecedingSibling, c2) <--
    asked(c, Axis::PrecedingSibling),
    if let Some(c1) = front(c),
    longer(c1, c2),
    if precedes(last(c1), last(c2), last(c));

// (TEST) node() passes every chain, a tag or text() those that end in it, and * those of elements.
t(α, Label::NODE) <-- for α in [Label::S, Label::DOCUMENT];
t(a, Label::NODE), t(a, Label::STAR), t(a, a) <-- sigma(a);
t(Label::S, Label::S);

/// c1 ⪯ c, for a chain `c` whose ancestors are asked for.
relation prefix(Chain, Chain); // c1, c

// (ON-DEMAND) The part of C that an axis can reach is generated when a step asks for it.
open(c) <-- asked(c, _);
open(c1) <-- asked(c, _), if let Some(c1) = front(c);
descend(c) <-- for axis in [Axis::Descendant, Axis::DescendantOrSelf], asked(c, axis);
prefix(c, c) <-- for axis in [Axis::Ancestor, Axis::AncestorOrSelf], asked(c, axis);
prefix(c2, c) <-- prefix(c1, c), if let Some(c2) = front(c1);
