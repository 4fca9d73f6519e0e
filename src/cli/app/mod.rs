//! `app`, and `serve --app`: a whole application.

mod command;
mod open;
mod server;

pub(super) use command::App;
pub(super) use server::serve;
