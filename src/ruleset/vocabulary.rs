//! The column types and the functions of `rules::prelude`, for rules read at run time.

use crate::core::{Axis, Key, Name, Pattern, Position, Proviso, Role, SetOperator, Side};
use crate::datalog::{FunctionId, Host, Kind, TypeId, Vocabulary, Word};
use crate::domain::host_functions::{SIGNATURES, Signature};
use crate::domain::{CONTEXT_FUNCTIONS, Class, Column, Effect, Rank, State, Type, Universe};
use crate::source::{Error, Result};

/// The type of a string literal. Its word is that of the name that it spells.
const STRING: &str = "str";

const NAMED: Signature = Signature {
    name: "named",
    meaning: &["The name written `local`, `Q{uri}local`, `*:local` or `*`."],
    parameters: &[("text", STRING)],
    result: "Name",
    call: |_, words| words.first().copied(),
};

/// Every function, in the order of their ids.
pub(crate) fn functions() -> impl Iterator<Item = &'static Signature> {
    SIGNATURES.iter().chain([&NAMED]).chain(CONTEXT_FUNCTIONS)
}

pub(crate) fn vocabulary() -> Result<Vocabulary> {
    fn add<T: Column>(to: &mut Vocabulary, name: &str, kind: Kind, constants: &[(&str, T)]) {
        let words: Vec<_> = constants.iter().map(|&(name, value)| (name, value.word())).collect();
        to.add_type(name, kind, &words);
    }
    let mut all = Vocabulary::new();
    let number = Kind::Integer { max: u32::MAX.into() };
    // States and types are numbered as a run meets them, so their order means nothing.
    for (name, kind) in [
        ("Subject", Kind::OrderedText),
        ("Expr", Kind::OrderedText),
        ("Test", Kind::Text),
        ("Measure", Kind::Opaque),
        ("Count", number),
        (STRING, Kind::Text),
    ] {
        all.add_type(name, kind, &[]);
    }
    let types = [
        ("DOCUMENT", Type::DOCUMENT),
        ("TEXT", Type::TEXT),
        ("COMMENT", Type::COMMENT),
        ("INSTRUCTION", Type::INSTRUCTION),
        ("ATOMIC", Type::ATOMIC),
        ("NUMBER", Type::NUMBER),
    ];
    add(&mut all, "Type", Kind::Text, &types);
    let roots =
        [("DOCUMENT", State::DOCUMENT), ("FOREIGN", State::FOREIGN), ("FILES", State::FILES)];
    add(&mut all, "State", Kind::Text, &roots);
    add(&mut all, "Name", Kind::Text, &[("ANY", Name::ANY)]);
    add(&mut all, "Key", Kind::Text, &[("ANY", Key::ANY), ("MISSING", Key::MISSING)]);
    add(&mut all, "Proviso", Kind::Text, &[("ALWAYS", Proviso::ALWAYS)]);
    add(&mut all, "Rank", Kind::Opaque, &[("LOWEST", Rank::LOWEST)]);
    all.add_type("Context", Kind::Opaque, &[("EMPTY", 0)]);
    add(&mut all, "Axis", Kind::Ordered, Axis::ALL);
    add(&mut all, "Class", Kind::Ordered, Class::ALL);
    add(&mut all, "Effect", Kind::Ordered, Effect::ALL);
    add(&mut all, "Kind", Kind::Ordered, crate::core::Kind::ALL);
    add(&mut all, "Position", Kind::Ordered, Position::ALL);
    add(&mut all, "Role", Kind::Ordered, Role::ALL);
    add(&mut all, "SetOperator", Kind::Ordered, SetOperator::ALL);
    add(&mut all, "Side", Kind::Ordered, Side::ALL);
    functions().try_for_each(|function| add_function(&mut all, function))?;
    Ok(all)
}

fn add_function(to: &mut Vocabulary, function: &Signature) -> Result<()> {
    let known = |name: &str| {
        let unknown = || Error::new(format!("`{}` has the unknown type `{name}`", function.name));
        to.type_named(name.trim()).ok_or_else(unknown)
    };
    let parameters: Vec<TypeId> =
        function.parameters.iter().map(|(_, of)| known(of)).collect::<Result<_>>()?;
    match function.result.split(['<', '>']).nth(1) {
        Some(optional) => to.add_partial_function(function.name, &parameters, known(optional)?),
        None => to.add_function(function.name, &parameters, known(function.result)?),
    };
    Ok(())
}

/// Gives the word for a label, by the name of its type.
pub(crate) type Lookup<'a> = &'a dyn Fn(&str, &str) -> Result<Word>;

/// The meaning of the vocabulary in one run.
pub(crate) struct Meaning<'a> {
    pub vocabulary: &'a Vocabulary,
    pub universe: &'a mut Universe,
    /// Present where an earlier run has given the ids their labels.
    pub labels: Option<Lookup<'a>>,
}

impl Host for Meaning<'_> {
    fn call(&mut self, function: FunctionId, arguments: &[Word]) -> Result<Option<Word>> {
        if self.universe.fuel == 0 {
            return Err(Error::new("the budget is used up"));
        }
        let function = functions().nth(function.index()).unwrap_or(&NAMED);
        Ok((function.call)(self.universe, arguments))
    }

    fn text(&mut self, of: TypeId, text: &str) -> Result<Word> {
        match (self.vocabulary.type_name(of), self.labels) {
            (STRING | "Name", _) => Ok(self.universe.symbols.name(Pattern::parse(text)).word()),
            (of, Some(labels)) => labels(of, text),
            (of, None) => Err(Error::new(format!(
                "a rule file cannot give a `{of}` by its label, only `ask` and `why` can"
            ))
            .with_help("test it by name, as in `accepts(elements(named(\"book\")), node)`")),
        }
    }
}
