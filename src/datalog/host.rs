//! What the host gives to rules: column types, constants and functions.

use crate::source::Result;

/// Any value in a row. Equal values of a type must be equal words.
pub(crate) type Word = u64;

/// A column type of a [`Vocabulary`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeId(usize);

impl TypeId {
    /// `bool`, as 0 and 1.
    pub(crate) const BOOL: Self = Self(0);
    /// `usize`, which `count` gives.
    pub(crate) const USIZE: Self = Self(1);
}

/// A function of a [`Vocabulary`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FunctionId(usize);

impl FunctionId {
    /// How many functions were added before this one.
    pub(crate) fn index(self) -> usize {
        self.0
    }
}

/// What rules may do with the values of a type, besides testing them for equality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Nothing more.
    Opaque,
    /// Order them, as their words are ordered.
    Ordered,
    /// Order them, sum them, and write them as numbers from 0 to `max`.
    Integer { max: Word },
    /// Write them as string literals, which [`Host::text`] reads.
    Text,
    /// Order them, and write them as string literals.
    OrderedText,
}

#[derive(Clone, Debug)]
pub(super) struct Type {
    pub name: String,
    pub kind: Kind,
    pub constants: Vec<(String, Word)>,
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    pub name: String,
    pub parameters: Vec<TypeId>,
    pub result: TypeId,
    pub is_partial: bool,
}

/// The types, constants and functions that rules may name.
#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    types: Vec<Type>,
    functions: Vec<Function>,
}

impl Vocabulary {
    /// Just `bool` and `usize`.
    pub(crate) fn new() -> Self {
        let mut vocabulary = Self { types: Vec::new(), functions: Vec::new() };
        vocabulary.add_type("bool", Kind::Ordered, &[]);
        vocabulary.add_type("usize", Kind::Integer { max: usize::MAX as Word }, &[]);
        vocabulary
    }

    /// Adds a column type, whose constants rules write as `Type::Constant`.
    pub(crate) fn add_type(
        &mut self,
        name: &str,
        kind: Kind,
        constants: &[(&str, Word)],
    ) -> TypeId {
        let constants = constants.iter().map(|&(name, word)| (name.to_owned(), word)).collect();
        self.types.push(Type { name: name.to_owned(), kind, constants });
        TypeId(self.types.len() - 1)
    }

    /// Adds a function that always has a result.
    pub(crate) fn add_function(
        &mut self,
        name: &str,
        parameters: &[TypeId],
        result: TypeId,
    ) -> FunctionId {
        let (name, parameters) = (name.to_owned(), parameters.to_vec());
        self.functions.push(Function { name, parameters, result, is_partial: false });
        FunctionId(self.functions.len() - 1)
    }

    /// Adds a function that rules call with `if let Some(x) = …`.
    pub(crate) fn add_partial_function(
        &mut self,
        name: &str,
        parameters: &[TypeId],
        result: TypeId,
    ) -> FunctionId {
        let id = self.add_function(name, parameters, result);
        self.functions[id.0].is_partial = true;
        id
    }

    pub(crate) fn type_named(&self, name: &str) -> Option<TypeId> {
        self.types.iter().position(|known| known.name == name).map(TypeId)
    }

    pub(crate) fn type_name(&self, id: TypeId) -> &str {
        &self.types[id.0].name
    }

    pub(super) fn type_of(&self, id: TypeId) -> &Type {
        &self.types[id.0]
    }

    pub(super) fn types(&self) -> impl Iterator<Item = (TypeId, &Type)> {
        self.types.iter().enumerate().map(|(index, known)| (TypeId(index), known))
    }

    pub(super) fn function_named(&self, name: &str) -> Option<FunctionId> {
        self.functions.iter().position(|known| known.name == name).map(FunctionId)
    }

    pub(super) fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0]
    }

    pub(super) fn function_names(&self) -> impl Iterator<Item = &str> {
        self.functions.iter().map(|function| function.name.as_str())
    }
}

/// Gives a [`Vocabulary`] its meaning for one run. An error from either method ends the run.
pub(crate) trait Host {
    /// Calls a function, which may intern but must give equal results for equal arguments.
    ///
    /// However a join is reordered, a call happens only once everything written before it in its
    /// rule holds, so a function can rely on its guards.
    fn call(&mut self, function: FunctionId, arguments: &[Word]) -> Result<Option<Word>>;

    /// The word for a string literal of a [`Kind::Text`] type.
    fn text(&mut self, of: TypeId, text: &str) -> Result<Word>;
}
