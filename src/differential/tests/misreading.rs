//! Terms with other text in the place of some, as if the lowering had misread them.

use itertools::Itertools;

use crate::differential::term::{Part, Term};

impl Term {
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
}
