//! The colours of verdicts and headings.

use annotate_snippets::renderer::{AnsiColor, Style};

use super::model::Mark;

pub(super) const BOLD: Style = Style::new().bold();

pub(super) fn style_of(mark: Mark) -> Style {
    match mark {
        Mark::Independent => AnsiColor::Green.on_default(),
        Mark::MayConflict => AnsiColor::Yellow.on_default().bold(),
        Mark::Confirmed => AnsiColor::Red.on_default().bold(),
        Mark::Error => AnsiColor::Magenta.on_default().bold(),
    }
}
