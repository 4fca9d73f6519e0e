//! An application on one screen.

use std::io::{self, Write};

use itertools::Itertools;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::words;
use crate::app::{FindingKind, Impact, is_outside};
use crate::report::escape::printable;
use crate::report::model::Run;
use crate::report::terminal::Screen;
use crate::report::text::{BOLD, counted, custom_rules};
use crate::sorting::Ordered;
use crate::source::Location;

/// The lines of a screen.
const HEIGHT: usize = 40;
/// How many broken files, findings and gaps it has room for, each.
const FEW: usize = 3;

/// At most one screen, or with `all` every entry point, finding and gap, and nothing cut short.
pub(crate) fn write(
    out: &mut impl Write,
    screen: Screen,
    run: &Run,
    impact: &Impact<'_>,
    all: bool,
) -> io::Result<()> {
    let view = Overview { screen, impact, all };
    let application = impact.application();
    let project = application.project().file().map(|file| format!(", with {}", file.display()));
    let (folder, dialect) = (application.folder().display(), application.dialect());
    let mut top = vec![view.title(&format!("{folder} ({dialect}{})", project.unwrap_or_default()))];
    let summary = words::summary(impact);
    let (first, rest) = summary.split_at(summary.len().min(2));
    for sentences in [&first.join(" ")].into_iter().chain(rest) {
        top.extend(screen.wrapped(sentences, 0).lines().map(str::to_owned));
    }
    let mut bottom = [view.broken_files(), view.findings(), view.gaps()].concat();
    if !all {
        let hint = "More: --entry NAME, --reader NAME --writer NAME, --all, --format html";
        bottom.extend([String::new(), view.line(hint)]);
    }
    let writers = view.writers(HEIGHT.saturating_sub(top.len() + bottom.len() + 3).max(FEW));
    let readers = if all { view.readers() } else { Vec::new() };
    [top, writers, readers, bottom].iter().flatten().try_for_each(|it| writeln!(out, "{it}"))?;
    custom_rules(out, run)
}

struct Overview<'a> {
    screen: Screen,
    impact: &'a Impact<'a>,
    all: bool,
}

impl Overview<'_> {
    /// `text` on one line of the screen.
    fn line(&self, text: &str) -> String {
        let text = printable(text.trim_end());
        if self.all { text.into_owned() } else { cut(&text, self.screen.width) }
    }

    fn title(&self, text: &str) -> String {
        let bold = self.screen.style(BOLD);
        format!("{bold}{}{bold:#}", self.line(text))
    }

    /// A place as it is named inside the application, whose folder the first line has.
    fn place(&self, location: &Location) -> String {
        let folder = self.impact.application().folder();
        let inside = location.source().path().and_then(|path| path.strip_prefix(folder).ok());
        let file = inside.map_or(location.source().name().into(), |path| path.to_string_lossy());
        let place = format!("{file}:{}", location.line());
        if self.all { place } else { end_of(&place, self.screen.width / 3) }
    }

    /// The first few `items`, each as its lines.
    fn section<T>(
        &self,
        title: &str,
        items: &[T],
        show: &dyn Fn(&T) -> Vec<String>,
    ) -> Vec<String> {
        let shown = if self.all { items.len() } else { items.len().min(FEW) };
        let title = match items.len() {
            0 => return Vec::new(),
            count if count == shown => self.title(title),
            count => self.title(&format!("{title} ({shown} of {count})")),
        };
        let lines = items[..shown].iter().flat_map(show).map(|it| self.line(&format!("  {it}")));
        [String::new(), title].into_iter().chain(lines).collect()
    }

    fn broken_files(&self) -> Vec<String> {
        let files = self.impact.application().files().iter();
        let broken = files.filter_map(|file| Some((&file.name, file.error.as_ref()?)));
        self.section("Broken files", &broken.collect_vec(), &|(name, error)| {
            let place = error.location.as_ref().map_or(name.to_string(), |at| self.place(at));
            vec![format!("{place}: {}", error.message)]
        })
    }

    fn findings(&self) -> Vec<String> {
        self.section("Findings", &self.impact.findings(), &|finding| {
            let place = finding.diagnostic.location.iter().map(|at| self.place(at) + ": ").join("");
            let has_hint = finding.kind == FindingKind::NeverMatches;
            let hint = finding.diagnostic.help.iter().filter(|_| has_hint);
            vec![place + &[&finding.diagnostic.message].into_iter().chain(hint).join(": ")]
        })
    }

    fn gaps(&self) -> Vec<String> {
        self.section("What costs the most proofs", &self.impact.gaps(), &|gap| {
            let place = gap.location.iter().map(|at| format!(", {}", self.place(at))).join("");
            let what = words::gap(gap);
            let cost = format!("up to {}: ", counted(gap.pairs, "pair", "pairs"));
            let room = self.screen.width.saturating_sub(2 + cost.len() + place.width());
            let what = if self.all { what } else { cut(&what, room) };
            vec![format!("{cost}{what}{place}"), format!("  {}", words::remedy(gap))]
        })
    }

    /// At most `room` writers, first those that write to known stores.
    fn writers(&self, room: usize) -> Vec<String> {
        let impact = self.impact;
        let is_vague = |&writer: &usize| impact.writes(writer).contains(&"*");
        let is_minor = |writer| impact.writes(writer).into_iter().all(is_outside);
        let writers = impact.writers().iter().copied();
        let writers = writers.ordered_by_key(|&it| (is_vague(&it), is_minor(it))).collect_vec();
        let (shown, rest) =
            writers.split_at(writers.len().min(if self.all { usize::MAX } else { room }));
        let readers = impact.entries().len() - writers.len();
        let rows = shown.iter().map(|&writer| {
            let (others, stale): (Vec<_>, Vec<_>) =
                impact.stale_after(writer).partition(|&entry| impact.is_writer(entry));
            let others =
                if others.is_empty() { "".into() } else { format!(" (+{})", others.len()) };
            let stale = self.some_of(&stale, readers, &others);
            [impact.name(writer).to_owned(), addresses(&impact.writes(writer)), stale]
        });
        let mut lines = self.table(
            ["Writer", "Writes", "Stale readers (+ writers)"],
            rows.collect(),
            2 * shown.len() <= room,
        );
        let more = counted(rest.len(), "more writer", "more writers");
        lines.extend(match rest.iter().filter(|writer| is_vague(writer)).count() {
            _ if rest.is_empty() => None,
            0 => Some(self.line(&format!("… and {more}"))),
            vague => Some(self.line(&format!("… and {more}, of which {vague} may write anything"))),
        });
        lines
    }

    fn readers(&self) -> Vec<String> {
        let impact = self.impact;
        let rows = impact.entries().filter(|&entry| !impact.is_writer(entry)).map(|reader| {
            let causes = impact.writers().iter().filter(|&&it| impact.may_conflict(reader, it));
            let causes = self.some_of(&causes.copied().collect_vec(), impact.writers().len(), "");
            [impact.name(reader).to_owned(), addresses(&impact.reads(reader)), causes]
        });
        self.table(["Reader", "Reads", "Made stale by"], rows.collect(), false)
    }

    /// How many of `all` these are, and their names if they are few.
    fn some_of(&self, entries: &[usize], all: usize, remark: &str) -> String {
        let count = format!("{:>1$} of {all}{remark}", entries.len(), all.to_string().len());
        let short = |&entry: &usize| {
            let name = self.impact.name(entry);
            name.split_once('#').or(name.rsplit_once('/')).map_or(name, |(_, last)| last)
        };
        match entries.len() {
            1..=8 => format!("{count}: {}", entries.iter().map(short).join(", ")),
            _ => count,
        }
    }

    /// With `may_wrap`, a row may take two lines.
    fn table(&self, headings: [&str; 3], rows: Vec<[String; 3]>, may_wrap: bool) -> Vec<String> {
        if rows.is_empty() {
            return Vec::new();
        }
        let rows = [headings.map(str::to_owned)].into_iter().chain(rows);
        let rows = rows.map(|row| row.map(|cell| printable(&cell).into_owned())).collect_vec();
        let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let room = self.screen.width.saturating_sub(headings[2].len() + 4);
        let names = widest(0).min(if self.all { room } else { room / 2 });
        let stores = widest(1).min(room - names).min(48);
        let mut lines = vec![String::new()];
        for (number, [name, store, rest]) in rows.iter().enumerate() {
            let [name, store] = match self.all {
                true => [name.clone(), store.clone()],
                false => [end_of(name, names), cut(store, stores)],
            };
            let gap = |text: &str, width: usize| " ".repeat(width.saturating_sub(text.width()) + 2);
            let text = format!("{name}{}{store}{}", gap(&name, names), gap(&store, stores));
            let width = if self.all { usize::MAX } else { self.screen.width };
            let indent = text.width();
            let screen = Screen { width: width.saturating_sub(indent), ..self.screen };
            let wrapped = screen.wrapped(rest, 0);
            match wrapped.split_once('\n') {
                _ if number == 0 => lines.push(self.title(&(text + rest))),
                None => lines.push(self.line(&(text + rest))),
                Some((first, second)) if may_wrap && !second.contains('\n') => {
                    lines.push(self.line(&(text + first)));
                    lines.push(self.line(&format!("{:indent$}{second}", "")));
                }
                // Some of the names would look like all of them.
                Some(_) => lines.push(self.line(&(text + rest.split(':').next().unwrap_or(rest)))),
            }
        }
        lines
    }
}

fn addresses(all: &[&str]) -> String {
    match all {
        [] => "nothing".to_owned(),
        _ if all.contains(&"*") => "anything".to_owned(),
        _ => all.join(", "),
    }
}

/// The start of `text`, in at most `width` columns.
fn cut(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 1;
    let fits = |character: &char| {
        used += character.width().unwrap_or(1);
        used <= width
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// The end of a path, in at most `width` columns: whole parts, if the last one fits.
fn end_of(path: &str, width: usize) -> String {
    if path.width() <= width {
        return path.to_owned();
    }
    let fitting = |at: &usize| path[*at..].width() < width;
    let start = path.match_indices('/').map(|(at, _)| at).find(fitting);
    let start = start.or_else(|| path.char_indices().map(|(at, _)| at).find(fitting));
    format!("…{}", &path[start.unwrap_or(path.len())..])
}
