//! Keeps users' text from acting on a terminal or on a page.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Whether a terminal would obey this character, or reorder the text around it.
pub(super) fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with a visible sign for each control character.
pub(super) fn printable(text: &str) -> Cow<'_, str> {
    replace(text, is_control)
}

/// Like [`printable`], but line feeds and tabs stay.
pub(crate) fn printable_lines(text: &str) -> Cow<'_, str> {
    replace(text, |character| is_control(character) && !matches!(character, '\n' | '\t'))
}

pub(super) fn replace(text: &str, unwanted: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&unwanted) {
        return text.into();
    }
    let sign = |character: char| match character {
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('\u{FFFD}'),
        _ => '\u{FFFD}',
    };
    text.chars().map(|found| if unwanted(found) { sign(found) } else { found }).collect()
}

/// Writes JSON in which no control character stands for itself.
pub(super) fn json(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut Serializer::with_formatter(out, Escaping(is_control)))?)
}

/// Writes JSON that cannot end the `script` element that holds it.
pub(super) fn json_in_html(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    let unwanted = |character| is_control(character) || matches!(character, '<' | '>' | '&');
    Ok(value.serialize(&mut Serializer::with_formatter(out, Escaping(unwanted)))?)
}

/// Also escapes these characters, which must lie in the Basic Multilingual Plane.
struct Escaping<F>(F);

impl<F: Fn(char) -> bool> Formatter for Escaping<F> {
    fn write_string_fragment<W>(&mut self, out: &mut W, mut text: &str) -> io::Result<()>
    where
        W: Write + ?Sized,
    {
        while let Some((at, found)) = text.char_indices().find(|&(_, found)| self.0(found)) {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(found))?;
            text = &text[at + found.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOSTILE: &str = "a\x1B[2J\u{9B}\u{202E}\x7F\n</script>&é";

    #[test]
    fn control_characters_become_signs() {
        assert_eq!(printable(HOSTILE), "a␛[2J���␊</script>&é");
        assert_eq!(printable_lines(HOSTILE), "a␛[2J���\n</script>&é");
    }

    #[test]
    fn escaped_json_reads_back_as_it_was() {
        let mut page = Vec::new();
        json_in_html(&mut page, &HOSTILE).unwrap();
        let page = String::from_utf8(page).unwrap();
        assert_eq!(page, r#""a\u001b[2J\u009b\u202e\u007f\n\u003c/script\u003e\u0026é""#);
        assert_eq!(serde_json::from_str::<String>(&page).unwrap(), HOSTILE);
    }
}
