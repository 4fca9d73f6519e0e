//! Messages with their places underlined, for people to read.

use std::borrow::Cow;
use std::io::{self, Write};

use annotate_snippets::renderer::Style;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use unicode_width::UnicodeWidthStr;

use super::escape::{is_control, printable, replace};
use crate::source::{Diagnostic, Location};

/// How many messages of one kind show their source. Each further one gets a line.
pub(super) const SHOWN_IN_FULL: usize = 20;

/// The most characters of a message, which may quote users' text of any length.
const LONGEST_MESSAGE: usize = 1000;

/// What the reader's screen can show.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Screen {
    pub colour: bool,
    /// In columns.
    pub width: usize,
}

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    fn level(self) -> Level<'static> {
        match self {
            Self::Error => Level::ERROR,
            Self::Warning => Level::WARNING,
            Self::Note => Level::NOTE,
        }
    }
}

impl Screen {
    /// `style`, if there are colours.
    pub(super) fn style(self, style: Style) -> Style {
        if self.colour { style } else { Style::new() }
    }

    pub(super) fn render(self, groups: &[Group<'_>]) -> String {
        let renderer = if self.colour { Renderer::styled() } else { Renderer::plain() };
        let text = renderer.term_width(self.width).render(groups);
        // The renderer replaces the control characters of ASCII, and no others.
        replace(&text, |character| is_control(character) && !character.is_ascii()).into_owned()
    }

    /// `text` in indented lines that fit, unless one word is too long.
    pub(super) fn wrapped(self, text: &str, indent: usize) -> String {
        let mut lines: Vec<String> = Vec::new();
        for word in printable(text).split_whitespace() {
            match lines.last_mut().filter(|line| line.width() + word.width() < self.width) {
                Some(line) => *line += &format!(" {word}"),
                None => lines.push(format!("{:indent$}{word}", "")),
            }
        }
        lines.join("\n")
    }

    pub fn diagnostics<'a>(
        self,
        out: &mut impl Write,
        severity: Severity,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    ) -> io::Result<()> {
        for (number, diagnostic) in diagnostics.into_iter().enumerate() {
            if number < SHOWN_IN_FULL {
                writeln!(out, "{}\n", self.render(&[in_full(severity, diagnostic)]))?;
            } else {
                let title = severity.level().primary_title(one_line(diagnostic.to_string()));
                writeln!(out, "{}", self.render(&[Group::with_title(title)]))?;
            }
        }
        Ok(())
    }
}

fn in_full(severity: Severity, diagnostic: &Diagnostic) -> Group<'_> {
    let title = severity.level().primary_title(one_line(&diagnostic.message));
    let title = diagnostic.code.into_iter().fold(title, |title, code| title.id(code));
    Group::with_title(title)
        .elements(diagnostic.location.as_ref().map(|location| underlined(location, None)))
        .elements(diagnostic.help.as_ref().map(|help| Level::HELP.message(one_line(help))))
}

/// The lines of `location`, with the place itself underlined.
pub(super) fn underlined<'a>(
    location: &'a Location,
    label: Option<&'a str>,
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let (text, span) = (location.source().text(), location.span().range());
    let start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
    let end = text[span.end..].find('\n').map_or(text.len(), |at| span.end + at);
    // An empty text has no line to show.
    let lines = if start == end { " " } else { &text[start..end] };
    Snippet::source(lines)
        .path(printable(location.source().name()))
        .line_start(location.line())
        .annotation(AnnotationKind::Primary.span(span.start - start..span.end - start).label(label))
}

pub(super) fn one_line(message: impl AsRef<str>) -> String {
    printable(&shortened(message.as_ref(), LONGEST_MESSAGE)).into_owned()
}

/// At most `limit` characters: both ends of `text`.
pub(super) fn shortened(text: &str, limit: usize) -> Cow<'_, str> {
    let length = text.chars().count();
    if length <= limit {
        return text.into();
    }
    let (head, tail) = (limit / 2, limit.saturating_sub(1) / 2);
    text.chars().take(head).chain(['…']).chain(text.chars().skip(length - tail)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Source, Span};

    fn shown(text: &str, span: Span, width: usize) -> String {
        let location = Location::new(&Source::new("q", text), span);
        let mut out = Vec::new();
        let screen = Screen { colour: false, width };
        screen
            .diagnostics(&mut out, Severity::Error, [&Diagnostic::new("m").at(location)])
            .unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn a_long_line_is_cut_around_the_place() {
        let text = format!("{0}here{0}", "x ".repeat(50_000));
        let out = shown(&text, Span::new(100_000, 100_004), 80);
        assert!(out.contains("q:1:100001") && out.contains("here"), "{out}");
        assert!(out.len() < 400, "{out}");
        assert!(shown(&text, Span::new(0, text.len()), 80).len() < 600);
    }

    #[test]
    fn a_place_of_many_lines_is_folded() {
        let text = format!("first{}\nlast", "\nmiddle".repeat(1000));
        let out = shown(&text, Span::new(0, text.len()), 80);
        assert!(out.contains("first") && out.contains("1002 | | last"), "{out}");
        assert!(out.lines().count() < 15, "{out}");
    }

    #[test]
    fn any_place_in_any_text_is_shown_at_its_line_and_column() {
        let pieces =
            ["a", " ", "\n", "\t", "é", "漢", "👩‍💻", "\u{301}", "\x1B", "\u{9B}", "\u{202E}"];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..1500 {
            let mut text = String::new();
            for _ in 0..rng.usize(..8) {
                let times = if rng.bool() { 1 } else { rng.usize(..150) };
                text += &pieces[rng.usize(..pieces.len())].repeat(times);
            }
            let start = rng.usize(..=text.len());
            let span = Span::new(start, if rng.bool() { start } else { rng.usize(..=text.len()) });
            let out = shown(&text, span, rng.usize(40..120));
            let place = Location::new(&Source::new("q", &*text), span);
            assert!(out.contains(&format!("--> {place}\n")), "{text:?} {span:?}\n{out}");
            assert!(!out.contains(|found| is_control(found) && found != '\n'), "{out:?}");
        }
    }
}
