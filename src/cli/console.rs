//! Standard output for results, and standard error for all else.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anstream::stream::{AsLockedWrite, RawStream};
use anstream::{AutoStream, ColorChoice};
use console::Term;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::report::terminal::{Screen, Severity};
use crate::source::{Diagnostic, Error, Result};

/// The width of what goes to a file or a pipe, unless `COLUMNS` gives one.
const DEFAULT_WIDTH: usize = 100;
/// Work that ends sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub(super) type Out = BufWriter<Box<dyn Write>>;

/// Writes a result. A reader that has left, as `head` does, is no error.
pub(super) fn print(write: impl FnOnce(&mut Out, Screen) -> io::Result<()>) -> Result<()> {
    let (mut out, screen) = open(io::stdout(), Term::stdout);
    delivered(write(&mut out, screen).and_then(|()| out.flush())).map(drop)
}

/// Whether anybody was there to read what was written.
pub(super) fn delivered(written: io::Result<()>) -> Result<bool> {
    match written {
        Ok(()) => Ok(true),
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(cause) => Err(Error::new(format!("cannot write to standard output: {cause}"))),
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(super) fn remark(write: impl FnOnce(&mut Out, Screen) -> io::Result<()>) {
    let (mut out, screen) = open(io::stderr(), Term::stderr);
    write(&mut out, screen).and_then(|()| out.flush()).ok();
}

pub(super) fn tell<'a>(severity: Severity, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    let mut diagnostics = diagnostics.into_iter().peekable();
    if diagnostics.peek().is_some() {
        remark(|out, screen| screen.diagnostics(out, severity, diagnostics));
    }
}

fn open<S>(stream: S, terminal: fn() -> Term) -> (Out, Screen)
where
    S: RawStream + AsLockedWrite + 'static,
{
    let colour = AutoStream::choice(&stream) != ColorChoice::Never;
    let width = (std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok()))
        .or_else(|| stream.is_terminal().then(terminal)?.size_checked().map(|(_, width)| width))
        .map_or(DEFAULT_WIDTH, |width| usize::from(width.max(40)));
    let stream: Box<dyn Write> =
        if colour { Box::new(AutoStream::auto(stream)) } else { Box::new(stream) };
    (BufWriter::with_capacity(64 << 10, stream), Screen { colour, width })
}

/// Does `work`, with a bar on a terminal if it takes long.
pub(super) fn with_progress<T>(task: &'static str, work: impl FnOnce(&ProgressBar) -> T) -> T {
    let bar = &ProgressBar::hidden();
    if !IsTerminal::is_terminal(&io::stderr()) {
        return work(bar);
    }
    std::thread::scope(|scope| {
        let (working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let mut wait = PATIENCE;
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                if wait == PATIENCE {
                    show(bar, task);
                    wait = PATIENCE / 4;
                }
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let result = work(bar);
        drop(working);
        result
    })
}

fn show(bar: &ProgressBar, task: &'static str) {
    let style =
        ProgressStyle::with_template("{prefix:.bold} [{bar:30}] {percent}% {elapsed} {msg}");
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "));
    bar.set_prefix(task);
    bar.set_draw_target(ProgressDrawTarget::stderr());
}
