//! The equalities without which a conflict cannot occur.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use super::values::{Members, Parameter, Values, is_tidy};

/// The most alternatives that a condition lists. With more, there is none.
const MOST_ALTERNATIVES: usize = 256;
/// From here on, not every integer is a double.
const LEAST_INEXACT: f64 = (1u64 << 53) as f64;

/// The value of an external variable that is compared with a key.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum KeyValue {
    /// For an `xs:string` or an `xs:untypedAtomic`.
    String(String),
    /// For an `xs:integer`, an `xs:decimal` or an `xs:double`.
    Number(f64),
}

impl From<&str> for KeyValue {
    fn from(text: &str) -> Self {
        Self::String(text.to_owned())
    }
}

impl From<f64> for KeyValue {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

/// Values of external variables, by name: `local`, or `Q{uri}local`.
pub type Variables = BTreeMap<String, KeyValue>;

/// One side of an [`Equality`].
#[derive(Clone, Debug, PartialEq)]
pub struct Operand(Term);

#[derive(Clone, Debug, PartialEq)]
enum Term {
    Variable(Parameter),
    Literal(KeyValue),
}

impl Operand {
    /// The name of the external variable that this is: `local`, or `Q{uri}local`.
    pub fn variable(&self) -> Option<&str> {
        let Term::Variable(parameter) = &self.0 else { return None };
        Some(&parameter.name)
    }

    /// The literal that this is.
    pub fn literal(&self) -> Option<&KeyValue> {
        let Term::Literal(value) = &self.0 else { return None };
        Some(value)
    }

    fn each_of(values: &Values) -> Vec<Self> {
        let literal = |value| Self(Term::Literal(value));
        match values {
            Values::Parameter(parameter) => vec![Self(Term::Variable(parameter.clone()))],
            Values::Among(Members::Strings(all)) => {
                all.iter().map(|text| literal(KeyValue::from(&**text))).collect()
            }
            Values::Among(Members::Numbers(all)) => {
                all.iter().map(|number| literal(number.least.into())).collect()
            }
            _ => unreachable!("only parameters and lists of literals are ever equated"),
        }
    }

    /// Its value, unless that is not given, or an engine may store or read it as another.
    fn value<'a>(&'a self, variables: &'a Variables) -> Option<&'a KeyValue> {
        let Term::Variable(wanted) = &self.0 else { return self.literal() };
        variables.get(&*wanted.name).filter(|value| match value {
            KeyValue::String(text) => !wanted.is_number && is_tidy(text),
            KeyValue::Number(number) => {
                let is_whole = number.fract() == 0.0;
                wanted.is_number && number.abs() < LEAST_INEXACT && (is_whole || !wanted.is_integer)
            }
        })
    }
}

/// As in XQuery.
impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Term::Variable(parameter) => write!(f, "${}", parameter.name),
            Term::Literal(KeyValue::Number(number)) => write!(f, "{number}"),
            Term::Literal(KeyValue::String(text)) => {
                write!(f, "\"{}\"", text.replace('&', "&amp;").replace('"', "\"\""))
            }
        }
    }
}

/// A value of the query equals one of the update. Their variables are apart, whatever their names.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equality {
    /// A variable or a literal of the query.
    pub query: Operand,
    /// A variable or a literal of the update.
    pub update: Operand,
}

/// What a conflict needs of the external variables: all the equalities of one alternative.
///
/// It is shown as `$id = $person or $id = $buyer and $year = 2001`, with the query on the left.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition(Vec<Vec<Equality>>);

impl Condition {
    /// The condition that all the pairs of sets in one of `alternatives` have a value in common.
    /// There is none if that may always be so.
    pub(crate) fn new<'a>(
        alternatives: impl Iterator<Item = &'a [(Values, Values)]>,
    ) -> Option<Self> {
        // Their order must not depend on how the rules came by them.
        let mut ordered = Vec::new();
        for pairs in alternatives.take(MOST_ALTERNATIVES + 1) {
            ordered.insert(ordered.partition_point(|&earlier| earlier < pairs), pairs);
        }
        let mut all: Vec<Vec<Equality>> = Vec::new();
        for pairs in ordered {
            if pairs.is_empty() {
                return None;
            }
            let choices = pairs.iter().map(|(query, update)| {
                let both = Operand::each_of(query).into_iter();
                let both = both.cartesian_product(Operand::each_of(update));
                both.map(|(query, update)| Equality { query, update }).collect_vec()
            });
            for equalities in choices.multi_cartesian_product().take(MOST_ALTERNATIVES + 1) {
                all.push(equalities);
            }
            if all.len() > MOST_ALTERNATIVES {
                return None;
            }
        }
        Self::of(all)
    }

    fn of(all: Vec<Vec<Equality>>) -> Option<Self> {
        let kept = weakest(all, |one, another| one.iter().all(|it| another.contains(it)));
        (!kept.is_empty()).then_some(Self(kept))
    }

    /// The condition that one of `all` holds.
    pub(crate) fn any_of(all: Vec<Self>) -> Option<Self> {
        Self::of(all.into_iter().flat_map(|one| one.0).collect())
    }

    /// The same, with the two sides of each equality changed over.
    pub(crate) fn turned(mut self) -> Self {
        self.0.iter_mut().flatten().for_each(|it| std::mem::swap(&mut it.query, &mut it.update));
        self
    }

    /// Never empty, and nor is any of them.
    pub fn alternatives(&self) -> &[Vec<Equality>] {
        &self.0
    }

    /// The values of the query's variables under which this may hold, given the update's. An empty
    /// map stands for all values, and is then the only one.
    pub(crate) fn solutions(&self, variables: &Variables) -> Vec<Variables> {
        let solve = |equalities: &Vec<Equality>| {
            let mut wanted = Variables::new();
            for Equality { query, update } in equalities {
                let Some(value) = update.value(variables) else { continue };
                let known = match &query.0 {
                    Term::Literal(literal) => literal,
                    Term::Variable(own) => {
                        wanted.entry(own.name.to_string()).or_insert_with(|| value.clone())
                    }
                };
                if known != value {
                    return None;
                }
            }
            Some(wanted)
        };
        weakest(self.0.iter().filter_map(solve).collect(), |one, another| {
            one.iter().all(|(name, value)| another.get(name) == Some(value))
        })
    }
}

/// Leaves out each alternative that asks for all that another one does.
fn weakest<T>(all: Vec<T>, is_part_of: fn(&T, &T) -> bool) -> Vec<T> {
    let mut kept: Vec<T> = Vec::new();
    for alternative in all {
        if !kept.iter().any(|earlier| is_part_of(earlier, &alternative)) {
            kept.retain(|earlier| !is_part_of(&alternative, earlier));
            kept.push(alternative);
        }
    }
    kept
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let one = |it: &Equality| format!("{} = {}", it.query, it.update);
        f.write_str(&self.0.iter().map(|all| all.iter().map(one).join(" and ")).join(" or "))
    }
}
