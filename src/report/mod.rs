//! Verdicts as text, JSON, CSV and HTML. Users' text stays text in each of them.

pub(crate) mod csv;
mod escape;
mod grid;
pub(crate) mod html;
pub(crate) mod json;
mod model;
mod places;
pub(crate) mod terminal;
pub(crate) mod text;

pub(crate) use escape::printable_lines;
pub(crate) use model::{Finding, Question, Run, Table};
