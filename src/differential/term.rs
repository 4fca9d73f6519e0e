//! A generated expression that remembers its parts, so that it can be shrunk.

use std::fmt;

use itertools::Itertools;

use super::samples::PREFIXES;

#[derive(Clone, Debug, Default)]
pub(super) struct Term {
    pub sort: &'static str,
    /// The line of the grammar that made it, or 0.
    pub line: usize,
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

    /// A text whose parts stand between « and ».
    pub fn marked(sort: &'static str, text: &str) -> Self {
        let part = |(place, text): (usize, &str)| match place % 2 {
            0 => Part::Text(text.to_owned()),
            _ => Part::Term(Self::text(sort, text)),
        };
        Self {
            sort,
            body: text.split(['«', '»']).enumerate().map(part).collect(),
            ..Self::default()
        }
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

    /// The term with `to` for each `from` in the text of one production, where `_` is a hole and
    /// `#` the number of a variable.
    pub fn rewritten(&self, from: &str, to: &str) -> Self {
        let rewrite = |parts: &[Part]| {
            let mut template = String::new();
            let mut holes = Vec::new();
            for part in parts {
                match part {
                    Part::Text(text) => template.push_str(text),
                    Part::Term(term) => {
                        template.push('_');
                        holes.push(Part::Term(term.rewritten(from, to)));
                    }
                }
            }
            let numbers = if from.contains('#') { 1..10 } else { 0..1 };
            for number in numbers.map(|number| number.to_string()) {
                template = template.replace(&from.replace('#', &number), &to.replace('#', &number));
            }
            template.split('_').map(|text| Part::Text(text.to_owned())).interleave(holes).collect()
        };
        Self { body: rewrite(&self.body), prolog: rewrite(&self.prolog), ..*self }
    }

    /// Each term in which one part has given way to one of its own parts, or to a trivial one.
    /// Many of them are no XQuery, or mean something else: the caller tries them.
    pub fn simpler(&self) -> Vec<Self> {
        let trivial: &[&str] = match self.sort {
            "test" | "predicate" | "risk" => &["true()", "false()"],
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
                let mut parts = whole.body.iter_mut().chain(&mut whole.prolog);
                *parts.nth(place).unwrap() = Part::Term(child);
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

/// A main module.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prologs = self.descendants().into_iter().map(|term| spelt(&term.prolog));
        let text = prologs.chain([spelt(&self.body)]).filter(|text| !text.is_empty()).join(" ");
        for (prefix, namespace) in PREFIXES.into_iter().filter(|&(prefix, _)| prefix != "xml") {
            let mut uses = text.match_indices(prefix).map(|(at, _)| text.split_at(at));
            if uses.any(|(before, from)| {
                from[prefix.len()..].starts_with(':') && !before.ends_with(char::is_alphabetic)
            }) {
                write!(f, "declare namespace {prefix} = '{namespace}'; ")?;
            }
        }
        f.write_str(&text)
    }
}
