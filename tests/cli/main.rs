//! The `xindep` command, run as a user runs it. One binary holds all, since each costs a link.

mod app;
mod check;
mod compare;
mod confirm;
mod corpus;
mod folders;
mod inspect;
mod matrix;
mod paper;
mod rules;
mod serve;
mod stress;
mod support;

#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod docs;
#[cfg(unix)]
mod html;
#[cfg(unix)]
mod streams;
