//! Verdicts as text, JSON, CSV and HTML. Users' text stays text in each of them.

pub(crate) mod app;
pub(crate) mod compare;
pub(crate) mod csv;
pub(crate) mod dot;
mod escape;
mod grid;
pub(crate) mod html;
pub(crate) mod json;
mod model;
mod places;
pub(crate) mod relations;
mod styles;
pub(crate) mod tables;
pub(crate) mod terminal;
pub(crate) mod text;
pub(crate) mod why;

pub(crate) use escape::printable_lines;
pub(crate) use model::{Finding, Question, Run, Table};
