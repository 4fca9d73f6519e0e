//! Finds the comments that describe a relation or a rule, at run time and for `build.rs`.

use crate::source::Span;

/// The `//` comments of a text.
pub(crate) struct Comments<'text> {
    pub text: &'text str,
    pub spans: Vec<Span>,
}

/// What the comment before a rule says of it.
pub(crate) struct Label<'text> {
    pub name: &'text str,
    pub intent: String,
    /// Whether it takes the place of the other rules of this name.
    pub replaces: bool,
}

impl<'text> Comments<'text> {
    /// The `///` lines before a declaration, as one line.
    pub fn meaning(&self, item: Span) -> String {
        let lines = self.block_before(item);
        one_line(lines.iter().filter_map(|line| line.strip_prefix('/')))
    }

    /// The list of names in the comment after a declaration, on its line or the next.
    pub fn column_names(&self, item: Span) -> Option<Vec<&'text str>> {
        let end = item.range().end;
        let comment =
            self.spans.get(self.spans.partition_point(|span| span.range().start < end))?;
        if !is_adjacent(&self.text[end..comment.range().start]) {
            return None;
        }
        let names: Vec<_> = self.content(*comment).split(',').map(str::trim).collect();
        let is_name = |name: &&str| {
            !name.is_empty() && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
        };
        names.iter().all(is_name).then_some(names)
    }

    /// Whether nothing but a line end stands between two items.
    pub fn touch(&self, first: Span, second: Span) -> bool {
        is_adjacent(&self.text[first.range().end..second.range().start])
    }

    /// The `// (NAME) Intent.` or `// REPLACE (NAME) Intent.` comment before a rule.
    pub fn label(&self, item: Span) -> Option<Label<'text>> {
        let lines = self.block_before(item);
        lines.iter().enumerate().find_map(|(index, line)| {
            let replacing = line.trim_start().strip_prefix("REPLACE ");
            let (name, rest) = rule_name(replacing.unwrap_or(line))?;
            let intent = one_line(std::iter::once(rest).chain(lines[index + 1..].iter().copied()));
            Some(Label { name, intent, replaces: replacing.is_some() })
        })
    }

    /// The name in each comment `// WORD (NAME)`, and the comment's place.
    pub fn directives(&self, word: &str) -> Vec<(&'text str, Span)> {
        let name = |span| rule_name(self.content(span).trim_start().strip_prefix(word)?);
        self.spans.iter().filter_map(|&span| Some((name(span)?.0, span))).collect()
    }

    /// The comments on lines of their own right before `item`, less their `//`.
    fn block_before(&self, item: Span) -> Vec<&'text str> {
        let mut next = item.range().start;
        let earlier = &self.spans[..self.spans.partition_point(|span| span.range().start < next)];
        let mut lines = Vec::new();
        for &span in earlier.iter().rev() {
            let range = span.range();
            let before = self.text[..range.start].trim_end_matches([' ', '\t', '\u{feff}']);
            let starts_line = before.is_empty() || before.ends_with('\n');
            if !starts_line || !is_adjacent(&self.text[range.end..next]) {
                break;
            }
            lines.push(self.content(span));
            next = range.start;
        }
        lines.reverse();
        lines
    }

    fn content(&self, comment: Span) -> &'text str {
        &self.text[comment.range()]["//".len()..]
    }
}

fn one_line<'text>(lines: impl Iterator<Item = &'text str>) -> String {
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// Whether `gap` is whitespace without a blank line.
fn is_adjacent(gap: &str) -> bool {
    gap.trim_start().is_empty() && gap.matches('\n').count() <= 1
}

/// The `NAME` of a text that starts with `(NAME)`, and the rest.
fn rule_name(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.trim_start().strip_prefix('(')?.split_once(')')?;
    let in_name = |letter| matches!(letter, 'A'..='Z' | '0'..='9' | '-');
    (!name.is_empty() && name.chars().all(in_name)).then_some((name, rest))
}
