//! A generated expression that remembers its parts, so that it can be shrunk.

use itertools::Itertools;

#[derive(Clone, Debug, Default)]
pub(super) struct Term {
    pub sort: &'static str,
    pub body: Vec<Part>,
    pub prolog: Vec<Part>,
}

#[derive(Clone, Debug)]
pub(super) enum Part {
    Text(String),
    Term(Term),
}

impl Term {
    pub fn text(sort: &'static str, text: impl Into<String>) -> Self {
        Self { sort, body: vec![Part::Text(text.into())], ..Self::default() }
    }

    fn children(&self) -> impl Iterator<Item = &Self> {
        self.body.iter().chain(&self.prolog).filter_map(|part| match part {
            Part::Term(term) => Some(term),
            Part::Text(_) => None,
        })
    }

    /// Itself first.
    pub fn descendants(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children().flat_map(Self::descendants)).collect()
    }

    /// The declarations of it and of all its parts.
    pub fn prolog(&self) -> String {
        let prologs = self.descendants().into_iter().map(|term| spelt(&term.prolog));
        prologs.filter(|text| !text.is_empty()).join(" ")
    }

    pub fn body(&self) -> String {
        spelt(&self.body)
    }

    /// Each term in which one part has given way to one of its own parts, or to a trivial one.
    /// Many of them are no XQuery, or mean something else: the caller tries them.
    pub fn simpler(&self) -> Vec<Self> {
        let trivial: &[&str] = match self.sort {
            "test" | "predicate" | "risk" | "flag" => &["true()", "false()"],
            "number" | "position" | "value" | "string" | "new-value" => &["1"],
            "Nodes" | "Node" | "Step" => &["()", "."],
            "items" | "update" | "change" | "content" => &["()"],
            _ => &[],
        };
        let mut simpler = trivial.iter().map(|&text| Self::text(self.sort, text)).collect_vec();
        let parts = self.descendants().into_iter().skip(1);
        simpler.extend(parts.map(|part| Self { sort: self.sort, ..part.clone() }));
        for (place, part) in self.body.iter().chain(&self.prolog).enumerate() {
            let Part::Term(child) = part else { continue };
            simpler.extend(child.simpler().into_iter().map(|child| {
                let mut whole = self.clone();
                if let Some(part) = whole.body.iter_mut().chain(&mut whole.prolog).nth(place) {
                    *part = Part::Term(child);
                }
                whole
            }));
        }
        simpler
    }
}

fn spelt(parts: &[Part]) -> String {
    let spell = |part: &Part| match part {
        Part::Text(text) => text.clone(),
        Part::Term(term) => spelt(&term.body),
    };
    parts.iter().map(spell).collect()
}
