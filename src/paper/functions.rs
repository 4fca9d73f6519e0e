//! The column types and the functions of the paper's rules. They build chains and take them apart.

use super::dtd;
use super::terms::{FIRST, TEXT, Terms};
use crate::core::{Axis, Position};
use crate::datalog::{FunctionId, Host, Kind, TypeId, Vocabulary, Word};
use crate::domain::Column;
use crate::source::{Error, Result};

pub(crate) struct Function {
    pub name: &'static str,
    pub meaning: &'static str,
    /// Each with its name and its type.
    pub parameters: &'static [(&'static str, &'static str)],
    /// The name of a type, or `Option<…>` around it.
    pub result: &'static str,
    call: fn(&mut Terms, [u32; 3]) -> Option<u32>,
}

macro_rules! functions {
    ($terms:ident; $(
        #[doc = $meaning:literal] fn $name:ident($($parameter:ident: $of:ident),*) -> $result:literal $body:block
    )*) => {
        pub(crate) const FUNCTIONS: &[Function] = &[$(Function {
            name: stringify!($name),
            meaning: $meaning,
            parameters: &[$((stringify!($parameter), stringify!($of))),*],
            result: $result,
            call: |$terms, [$($parameter,)* ..]| {
                let _ = &$terms;
                Option::from($body)
            },
        }),*];
    };
}

functions! { terms;
    /// The chain of one label.
    fn single(a: Label) -> "Chain" { terms.dot(FIRST, a) }
    /// The chain c.a.
    fn dot(c: Chain, a: Label) -> "Chain" { terms.dot(c, a) }
    /// The chain c.c1.
    fn concat(c: Chain, c1: Chain) -> "Chain" { terms.concat(c, c1, 0) }
    /// The last label of a chain, and `Label::DOCUMENT` for ε.
    fn last(c: Chain) -> "Label" { terms.last(c) }
    /// A chain without its last label.
    fn front(c: Chain) -> "Option<Chain>" { terms.prefixes(c).nth(1) }
    /// α.c″, for the chains c′.α and c′.α.c″.
    fn from_last(c: Chain, c1: Chain) -> "Chain" {
        let skipped = terms.prefixes(c).count().saturating_sub(2);
        terms.concat(FIRST, c1, skipped)
    }
    /// How many times a label stands in a chain.
    fn occurrences(c: Chain, a: Label) -> "Count" {
        terms.prefixes(c).filter(|&prefix| terms.last(prefix) == a).count() as u32
    }
    /// The order <_r: whether, in the content of `a`, one label may stand before another.
    fn precedes(a: Label, earlier: Label, later: Label) -> "bool" {
        u32::from(terms.dtd.precedes(a, earlier, later))
    }
    /// The environment in which a `for` gives its variable one chain.
    fn bind(env: Env, x: Var, c: Chain) -> "Env" { terms.envs.intern((env, x, Some(c))) }
    /// The environment in which a `let` gives its variable all the chains of its value.
    fn bind_all(env: Env, x: Var) -> "Env" { terms.envs.intern((env, x, None)) }
    /// The greater of two counts.
    fn greater(left: Count, right: Count) -> "Count" { left.max(right) }
    /// The sum of two counts.
    fn plus(left: Count, right: Count) -> "Count" { left.saturating_add(right) }
}

pub(super) fn vocabulary() -> Result<Vocabulary> {
    fn words<T: Column>(constants: &[(&'static str, T)]) -> Vec<(&'static str, Word)> {
        constants.iter().map(|&(name, value)| (name, value.word())).collect()
    }
    let mut all = Vocabulary::new();
    let labels: Vec<_> = dtd::SPECIAL.iter().map(|label| label.0).zip(0..).collect();
    all.add_type("Label", Kind::Text, &labels);
    all.add_type("Chain", Kind::Text, &words(&[("EMPTY", FIRST), ("S", TEXT)]));
    all.add_type("Env", Kind::Text, &words(&[("INITIAL", FIRST)]));
    all.add_type("Var", Kind::Text, &words(&[("ROOT", FIRST)]));
    all.add_type("Exp", Kind::OrderedText, &[]);
    all.add_type("Count", Kind::Integer { max: u32::MAX.into() }, &[]);
    all.add_type("Axis", Kind::Ordered, &words(Axis::ALL));
    all.add_type("Position", Kind::Ordered, &words(Position::ALL));
    for Function { name, parameters, result, .. } in FUNCTIONS {
        let known = |of: &str| {
            all.type_named(of).ok_or_else(|| Error::new(format!("`{of}` is no type of the paper")))
        };
        let parameters: Vec<TypeId> =
            parameters.iter().map(|(_, of)| known(of)).collect::<Result<_>>()?;
        let optional = result.split(['<', '>']).nth(1);
        let of = known(optional.unwrap_or(result))?;
        match optional {
            Some(_) => all.add_partial_function(name, &parameters, of),
            None => all.add_function(name, &parameters, of),
        };
    }
    Ok(all)
}

/// The meaning of the vocabulary in one run.
pub(crate) struct Meaning<'a> {
    pub vocabulary: &'a Vocabulary,
    pub terms: &'a mut Terms,
}

impl Host for Meaning<'_> {
    fn call(&mut self, function: FunctionId, arguments: &[Word]) -> Result<Option<Word>> {
        let arguments = std::array::from_fn(|at| arguments.get(at).map_or(0, |&word| word as u32));
        Ok((FUNCTIONS[function.index()].call)(self.terms, arguments).map(Word::from))
    }

    fn text(&mut self, of: TypeId, text: &str) -> Result<Word> {
        self.terms.find(self.vocabulary.type_name(of), text)
    }
}
