//! The differential test's own tests, and the mutation check, which shows that it can fail.

mod grammar;
mod misreading;
mod mutants;
mod mutation;
mod rounds;
mod settings;
