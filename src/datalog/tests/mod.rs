//! A small host, and tests of the whole evaluator on it.

mod agreement;
mod errors;
mod every_construct;
mod features;

use std::sync::Arc;

use super::proof::Step;
use super::*;
use crate::source::{Error, Result, Source};

const EVERY_CONSTRUCT: &str = include_str!("every_construct.rs");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Colour {
    Red,
    Green,
    Blue,
}

const COLOURS: [Colour; 3] = [Colour::Red, Colour::Green, Colour::Blue];

/// A string, as its place in [`LABELS`].
type Label = u8;

const LABELS: [&str; 3] = ["a\"é\n", "b", "c"];

fn label_of(text: &str) -> Label {
    LABELS.iter().position(|label| *label == text).unwrap() as Label
}

fn next(number: u32) -> u32 {
    number + 1
}

/// Panics on 0, so it shows a call that overtakes its guard.
fn previous(number: u32) -> u32 {
    number.checked_sub(1).unwrap()
}

fn add(left: u32, right: u32) -> u32 {
    left + right
}

fn half(number: u32) -> Option<u32> {
    number.is_multiple_of(2).then_some(number / 2)
}

fn is_small(number: u32) -> bool {
    number < 3
}

fn empty_program() -> Program {
    let mut vocabulary = Vocabulary::new();
    let number = vocabulary.add_type("u32", Kind::Integer { max: u32::MAX.into() }, &[]);
    let label = vocabulary.add_type("Label", Kind::Text, &[]);
    vocabulary.add_type("Colour", Kind::Ordered, &[("Red", 0), ("Green", 1), ("Blue", 2)]);
    vocabulary.add_type("Handle", Kind::Opaque, &[]);
    vocabulary.add_function("next", &[number], number);
    vocabulary.add_function("previous", &[number], number);
    vocabulary.add_function("add", &[number, number], number);
    vocabulary.add_partial_function("half", &[number], number);
    vocabulary.add_function("is_small", &[number], TypeId::BOOL);
    vocabulary.add_function("label_of", &[label], label);
    vocabulary.add_function("give_up", &[], number);
    Program::new(vocabulary)
}

struct TestHost;

impl Host for TestHost {
    fn call(&mut self, function: FunctionId, arguments: &[Word]) -> Result<Option<Word>> {
        let number = |index: usize| arguments[index] as u32;
        Ok(match function.index() {
            0 => Some(next(number(0)).into()),
            1 => Some(previous(number(0)).into()),
            2 => Some(add(number(0), number(1)).into()),
            3 => half(number(0)).map(Word::from),
            4 => Some(is_small(number(0)).into()),
            5 => Some(arguments[0]),
            _ => return Err(Error::new("the host gave up")),
        })
    }

    fn text(&mut self, _: TypeId, text: &str) -> Result<Word> {
        let place = LABELS.iter().position(|label| *label == text);
        place.map(|place| place as Word).ok_or_else(|| Error::new("no such label"))
    }
}

fn program(text: &str) -> Result<Arc<Program>> {
    empty_program().with_files(&[Source::new("test.rs", text)]).map(Arc::new)
}

fn ad_hoc(text: &str, options: &Options) -> Result<Database> {
    let program = program(EVERY_CONSTRUCT)?.with_ad_hoc(&Source::new("ask", text))?;
    Facts::new(&Arc::new(program)).evaluate(&mut TestHost, options)
}

fn sorted_rows(database: &Database, name: &str) -> Vec<Vec<Word>> {
    let relation = database.program().relation_named(name).unwrap();
    let mut rows: Vec<_> = database.rows(relation).map(<[Word]>::to_vec).collect();
    rows.sort();
    rows
}
