//! Sets of strings or of numbers.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use itertools::Itertools;

/// The doubles from `least` to `most`, both included. Neither is NaN.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub least: f64,
    pub most: f64,
}

impl Interval {
    pub fn point(number: f64) -> Self {
        Self { least: number, most: number }
    }

    fn bits(&self) -> [u64; 2] {
        [self.least.to_bits(), self.most.to_bits()]
    }

    fn includes(&self, other: &Self) -> bool {
        self.least <= other.least && other.most <= self.most
    }

    fn meets(&self, other: &Self) -> bool {
        self.least <= other.most && other.least <= self.most
    }
}

// Intervals are interned, so they are compared as they are stored.
impl PartialEq for Interval {
    fn eq(&self, other: &Self) -> bool {
        self.bits() == other.bits()
    }
}

impl Eq for Interval {}

impl Hash for Interval {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bits().hash(state);
    }
}

impl Ord for Interval {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bits().cmp(&other.bits())
    }
}

impl PartialOrd for Interval {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Some strings, or all the texts that spell one of some numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Members {
    Strings(Arc<[Arc<str>]>),
    Numbers(Arc<[Interval]>),
}

/// An external variable that holds at most one string, or one number.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Parameter {
    /// `local`, or `Q{uri}local`.
    pub name: Arc<str>,
    pub is_number: bool,
    pub is_integer: bool,
}

/// A set of texts.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Values {
    Any,
    /// No text at all: the key is missing.
    Missing,
    Among(Members),
    /// Every other text, also one that spells NaN or no number.
    Outside(Members),
    Parameter(Parameter),
}

/// Whether two sets have a text in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Common {
    Never,
    /// Only if a parameter has the right value.
    IfEqual,
    Maybe,
}

/// Whether no normalisation of whitespace changes `text`.
pub(crate) fn is_tidy(text: &str) -> bool {
    let is_word = |word: &str| !word.is_empty() && !word.contains(char::is_whitespace);
    text.is_empty() || text.split(' ').all(is_word)
}

/// The number that every engine reads in `text`.
fn plain_number(text: &str) -> Option<Interval> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let is_plain = digits.len() <= 15 && digits.bytes().all(|it| it.is_ascii_digit() || it == b'.');
    text.parse().ok().filter(|_| is_plain).map(Interval::point)
}

impl Members {
    /// The numbers that the members spell, if all are plainly numbers.
    fn numbers(&self) -> Option<Arc<[Interval]>> {
        match self {
            Self::Numbers(numbers) => Some(Arc::clone(numbers)),
            Self::Strings(texts) => texts.iter().map(|text| plain_number(text)).collect(),
        }
    }

    fn may_meet(&self, other: &Self) -> bool {
        if let (Self::Strings(own), Self::Strings(others)) = (self, other) {
            return own.iter().any(|text| others.contains(text));
        }
        let Some((own, others)) = self.numbers().zip(other.numbers()) else { return true };
        own.iter().any(|one| others.iter().any(|another| one.meets(another)))
    }

    fn surely_include(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Strings(own), Self::Strings(others)) => others.iter().all(|it| own.contains(it)),
            // A number has more spellings than any list.
            (Self::Strings(_), Self::Numbers(_)) => false,
            (Self::Numbers(own), _) => other.numbers().is_some_and(|others| {
                others.iter().all(|another| own.iter().any(|one| one.includes(another)))
            }),
        }
    }

    /// Whether the members can be listed as values of `parameter`.
    fn are_values_of(&self, parameter: &Parameter) -> bool {
        match self {
            Self::Strings(_) => !parameter.is_number,
            Self::Numbers(all) => parameter.is_number && all.iter().all(|it| it.least == it.most),
        }
    }
}

impl Values {
    pub fn text(text: &str) -> Self {
        Self::Among(Members::Strings([text.into()].into()))
    }

    /// A set with at least all the texts that this one lacks.
    pub fn others(&self) -> Self {
        match self {
            Self::Among(members) => Self::Outside(members.clone()),
            Self::Outside(members) => Self::Among(members.clone()),
            _ => Self::Any,
        }
    }

    pub fn common(&self, other: &Self) -> Common {
        let maybe_if = |holds| if holds { Common::Maybe } else { Common::Never };
        match (self, other) {
            (Self::Missing, _) | (_, Self::Missing) => Common::Never,
            (Self::Among(own), Self::Among(others)) => maybe_if(own.may_meet(others)),
            (Self::Among(inside), Self::Outside(left_out))
            | (Self::Outside(left_out), Self::Among(inside)) => {
                maybe_if(!left_out.surely_include(inside))
            }
            (Self::Parameter(one), Self::Parameter(another))
                if one.is_number == another.is_number =>
            {
                Common::IfEqual
            }
            (Self::Parameter(one), Self::Among(members))
            | (Self::Among(members), Self::Parameter(one))
                if members.are_values_of(one) =>
            {
                Common::IfEqual
            }
            _ => Common::Maybe,
        }
    }
}

impl fmt::Display for Members {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = |it: &Interval| match it.least == it.most {
            true => it.least.to_string(),
            false => format!("{:?} to {:?}", it.least, it.most),
        };
        let all = match self {
            Self::Strings(texts) => texts.iter().map(|text| format!("'{text}'")).collect_vec(),
            Self::Numbers(numbers) => numbers.iter().map(number).collect(),
        };
        match &*all {
            [only] => f.write_str(only),
            _ => write!(f, "({})", all.join(", ")),
        }
    }
}

/// The end of a comparison.
impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => f.write_str("=?"),
            Self::Missing => f.write_str("=()"),
            Self::Among(members) => write!(f, "={members}"),
            Self::Outside(members) => write!(f, "!={members}"),
            Self::Parameter(parameter) => write!(f, "=${}", parameter.name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(least: f64, most: f64) -> Values {
        Values::Among(Members::Numbers([Interval { least, most }].into()))
    }

    #[test]
    fn a_number_has_many_spellings() {
        let seven = between(7.0, 7.0);
        for spelling in ["7", "07", "7.0", " 7", "+7", "7e0", "0.7E1"] {
            assert_eq!(seven.common(&Values::text(spelling)), Common::Maybe, "{spelling}");
            assert_eq!(seven.common(&Values::text(spelling).others()), Common::Maybe);
        }
        assert_eq!(seven.common(&Values::text("08")), Common::Never);
        assert_eq!(between(0.0, 0.0).common(&Values::text("-0")), Common::Maybe);
    }

    #[test]
    fn what_is_outside_every_range_may_still_be_nan() {
        let outside = between(f64::NEG_INFINITY, f64::INFINITY).others();
        assert_eq!(outside.common(&Values::text("NaN")), Common::Maybe);
        assert_eq!(outside.common(&between(1.0, 1.0).others()), Common::Maybe);
        assert_eq!(outside.common(&between(1.0, 2.0)), Common::Never);
    }

    #[test]
    fn only_single_inner_spaces_are_tidy() {
        assert!(["", "a", "a b"].into_iter().all(is_tidy));
        assert!(![" ", " a", "a ", "a  b", "a\tb", "a\u{85}"].into_iter().any(is_tidy));
    }
}
