//! §2: DTDs and their chains, with the order <_r of §3.1.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use itertools::{Itertools, iproduct};

pub type Label = char;
pub type Labels = BTreeSet<Label>;
pub type Order = BTreeSet<(Label, Label)>;
pub type Chain = String;
pub type Chains = BTreeSet<Chain>;

/// The string type. Tags are in lower case.
pub const S: Label = 'S';
/// What stands for the last label of the empty chain.
pub const DOCUMENT: Label = '/';

pub fn is_tag(label: Label) -> bool {
    label.is_ascii_lowercase()
}

/// `c.α` as `c` and `α`.
pub fn split(chain: &str) -> Option<(&str, Label)> {
    chain.char_indices().next_back().map(|(at, label)| (&chain[..at], label))
}

pub fn last(chain: &str) -> Label {
    chain.chars().next_back().unwrap_or(DOCUMENT)
}

fn product(earlier: &Labels, later: &Labels) -> Order {
    iproduct!(earlier, later).map(|(&a, &b)| (a, b)).collect()
}

#[derive(Clone, Debug)]
pub enum Regex {
    Tag(Label),
    Sequence(Box<Regex>, Box<Regex>),
    Choice(Box<Regex>, Box<Regex>),
    Optional(Box<Regex>),
    Star(Box<Regex>),
}

impl Regex {
    fn labels(&self) -> Labels {
        match self {
            Self::Tag(tag) => [*tag].into(),
            Self::Sequence(r1, r2) | Self::Choice(r1, r2) => &r1.labels() | &r2.labels(),
            Self::Optional(r) | Self::Star(r) => r.labels(),
        }
    }

    /// <_r: the pairs (α, β) for which some word of r has an α before a β.
    pub fn order(&self) -> Order {
        match self {
            Self::Tag(_) => Order::new(),
            Self::Sequence(r1, r2) => {
                &product(&r1.labels(), &r2.labels()) | &(&r1.order() | &r2.order())
            }
            Self::Choice(r1, r2) => &r1.order() | &r2.order(),
            Self::Optional(r) => r.order(),
            Self::Star(r) => product(&r.labels(), &r.labels()),
        }
    }
}

/// The regular expressions that a real DTD can have.
#[derive(Clone, Debug)]
pub enum Content {
    Empty,
    /// `(S | a | b | …)*`
    Mixed(Labels),
    Elements(Regex),
}

#[derive(Clone, Debug)]
pub struct Dtd {
    pub root: Label,
    pub rules: BTreeMap<Label, Content>,
}

impl Dtd {
    pub fn shape(&self) -> Shape {
        let mut shape = Shape::default();
        shape.children.insert(DOCUMENT, [self.root].into());
        for (&tag, content) in &self.rules {
            let (children, order) = match content {
                Content::Empty => Default::default(),
                Content::Mixed(tags) => {
                    let labels = tags | &[S].into();
                    (labels.clone(), product(&labels, &labels))
                }
                Content::Elements(regex) => (regex.labels(), regex.order()),
            };
            shape.children.insert(tag, children);
            shape.order.insert(tag, order);
        }
        shape
    }
}

/// All that the analysis needs of a DTD: ⇒_d of Definition 2.1, and <_d(α) for each α.
#[derive(Clone, Default)]
pub struct Shape {
    pub children: BTreeMap<Label, Labels>,
    pub order: BTreeMap<Label, Order>,
}

impl Shape {
    pub fn children(&self, parent: Label) -> impl Iterator<Item = Label> {
        self.children.get(&parent).into_iter().flatten().copied()
    }

    pub fn allows(&self, parent: Label, child: Label) -> bool {
        self.children(parent).contains(&child)
    }

    pub fn precedes(&self, parent: Label, earlier: Label, later: Label) -> bool {
        self.order.get(&parent).is_some_and(|order| order.contains(&(earlier, later)))
    }

    /// C_d^k of §5, shortest first: the chains from the root with at most k of each tag.
    pub fn chains(&self, k: usize) -> impl Iterator<Item = Chain> {
        let longer = move |level: &Vec<Chain>| {
            let next = level.iter().flat_map(|chain| {
                let has_room = move |&label: &Label| chain.matches(label).count() < k;
                self.children(last(chain)).filter(has_room).map(move |a| format!("{chain}{a}"))
            });
            Some(next.collect_vec()).filter(|next| !next.is_empty())
        };
        std::iter::successors(Some(vec![Chain::new()]), longer).flatten()
    }

    pub fn has_at_most(&self, most: usize, k: usize) -> bool {
        self.chains(k).nth(most).is_none()
    }

    pub fn is_recursive(&self) -> bool {
        self.chains(2).any(|chain| !chain.chars().all_unique())
    }
}

impl fmt::Display for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tag(tag) => write!(f, "{tag}"),
            Self::Sequence(r1, r2) => write!(f, "({r1}, {r2})"),
            Self::Choice(r1, r2) => write!(f, "({r1} | {r2})"),
            Self::Optional(r) => write!(f, "({r})?"),
            Self::Star(r) => write!(f, "({r})*"),
        }
    }
}

impl fmt::Display for Dtd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rules.iter().try_for_each(|(tag, content)| match content {
            Content::Empty => write!(f, "<!ELEMENT {tag} EMPTY>"),
            Content::Mixed(tags) => {
                let tags = tags.iter().map(|tag| format!(" | {tag}")).join("");
                write!(f, "<!ELEMENT {tag} (#PCDATA{tags})*>")
            }
            Content::Elements(regex) => write!(f, "<!ELEMENT {tag} ({regex})>"),
        })
    }
}
