//! From the bytes of a file to its text.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Why some bytes are no text.
pub(super) enum Undecodable {
    Binary,
    UnknownEncoding(String),
    /// `before` is the text up to the first bytes that `encoding` does not have.
    Malformed {
        before: String,
        encoding: &'static str,
        declared: bool,
    },
}

/// Decodes by the byte-order mark, else by the zeros in the first characters, else by the XML or
/// XQuery declaration, else as UTF-8. Unless `whole`, the last character may be cut short.
pub(super) fn decode(bytes: Vec<u8>, whole: bool) -> Result<String, Undecodable> {
    let text = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf_32(&bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf_32(&bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => convert(&bytes, UTF_16LE, true, whole),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => convert(&bytes, UTF_16BE, true, whole),
        _ if memchr::memchr(0, &bytes).is_some() => Err(Undecodable::Binary),
        _ => return ascii_compatible(bytes, whole),
    }?;
    if text.contains('\0') { Err(Undecodable::Binary) } else { Ok(text) }
}

/// Drops a byte-order mark, and ends every line with a line feed, as XML and XQuery both do.
pub(super) fn normalise(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    let mut pieces = text.split('\r');
    let mut normal = String::with_capacity(text.len());
    normal.extend(pieces.next());
    for piece in pieces {
        normal.extend(["\n", piece.strip_prefix('\n').unwrap_or(piece)]);
    }
    normal
}

fn ascii_compatible(bytes: Vec<u8>, whole: bool) -> Result<String, Undecodable> {
    let label = declared_encoding(&bytes);
    let declared = label.is_some() || bytes.starts_with("\u{FEFF}".as_bytes());
    let encoding = match label {
        None => UTF_8,
        // Editors re-save a file and leave its declaration: these bytes are neither 16 nor 32 bits.
        Some(label) if ["utf-16", "utf-32"].iter().any(|wide| label.starts_with(wide)) => UTF_8,
        Some(label) => match Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(encoding) => encoding.output_encoding(),
            None if bytes.is_ascii() && !bytes.contains(&0x1B) => UTF_8,
            None => return Err(Undecodable::UnknownEncoding(label)),
        },
    };
    if encoding != UTF_8 {
        return convert(&bytes, encoding, declared, whole);
    }
    String::from_utf8(bytes).or_else(|error| convert(error.as_bytes(), UTF_8, declared, whole))
}

fn convert(
    mut bytes: &[u8],
    encoding: &'static Encoding,
    declared: bool,
    whole: bool,
) -> Result<String, Undecodable> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    loop {
        text.reserve(bytes.len() + 8);
        match decoder.decode_to_string_without_replacement(bytes, &mut text, whole) {
            (DecoderResult::InputEmpty, _) => return Ok(text),
            (DecoderResult::OutputFull, read) => bytes = &bytes[read..],
            (DecoderResult::Malformed(..), _) => {
                let encoding = encoding.name();
                return Err(Undecodable::Malformed { before: text, encoding, declared });
            }
        }
    }
}

fn utf_32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Undecodable> {
    let mut text = String::new();
    for chunk in bytes.chunks(4) {
        let Some(character) = chunk.try_into().ok().map(unit).and_then(char::from_u32) else {
            return Err(Undecodable::Malformed {
                before: text,
                encoding: "UTF-32",
                declared: true,
            });
        };
        text.push(character);
    }
    Ok(text)
}

/// The label, in lower case, in `<?xml … encoding="…"?>` or `xquery … encoding "…";`.
pub(crate) fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let start = after_comments(bytes);
    let end = match start {
        [b'<', b'?', b'x', b'm', b'l', space, ..] if space.is_ascii_whitespace() => b'>',
        _ => {
            let next = after_comments(start.strip_prefix(b"xquery")?);
            (next.starts_with(b"version") || next.starts_with(b"encoding")).then_some(b';')?
        }
    };
    let declaration = &start[..memchr::memchr(end, start)?];
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = value.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)?;
    Some(String::from_utf8_lossy(label).to_ascii_lowercase())
}

/// Skips whitespace and XQuery's nested comments.
fn after_comments(mut bytes: &[u8]) -> &[u8] {
    let mut depth = 0_usize;
    loop {
        (bytes, depth) = match bytes {
            [b'(', b':', rest @ ..] => (rest, depth + 1),
            [b':', b')', rest @ ..] if depth > 0 => (rest, depth - 1),
            [byte, rest @ ..] if depth > 0 || byte.is_ascii_whitespace() => (rest, depth),
            _ => return bytes,
        };
    }
}

#[cfg(test)]
mod tests {
    use crate::source::{Result, Source};

    fn read(bytes: &[u8]) -> Result<String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        Source::read(&file).map(|source| source.text().to_owned())
    }

    #[test]
    fn unicode_with_and_without_a_mark() {
        for text in ["//é\r\n書\r𝔸\n", "\u{FEFF}//é\r\n書\r𝔸\n"] {
            let units = || text.chars().map(u32::from);
            for bytes in [
                text.as_bytes().to_vec(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                units().flat_map(u32::to_le_bytes).collect(),
                units().flat_map(u32::to_be_bytes).collect(),
            ] {
                assert_eq!(read(&bytes).unwrap(), "//é\n書\n𝔸\n");
            }
            assert_eq!(Source::new("", text).text(), "//é\n書\n𝔸\n");
        }
    }

    #[test]
    fn declared_encodings() {
        for (bytes, end) in [
            (&b"<?xml version='1.0' encoding='ISO-8859-1'?>\xE9"[..], "é"),
            (b"<?xml\tencoding = \"Shift_JIS\"?>\x8F\x91", "書"),
            (b"<?xml version='1.0' encoding='utf-16'?>\xC3\xA9", ">é"),
            (b"\xEF\xBB\xBF<?xml version='1.0' encoding='latin1'?>\xC3\xA9", ">é"),
            (b"(: a (: b :) :) xquery version '3.1' encoding 'KOI8-R'; \xD1", "я"),
            (b"xquery version '3.1'; //encoding['latin1'] \xC3\xA9", " é"),
        ] {
            assert!(read(bytes).unwrap().ends_with(end), "{end}");
        }
    }

    #[test]
    fn what_is_no_text_says_why() {
        let undeclared = read(b"a\r\n//caf\xE9").unwrap_err();
        let place = undeclared.location.as_ref().unwrap();
        assert_eq!((place.line(), place.column()), (2, 6));
        assert!(undeclared.to_string().contains("not UTF-8 (save the file as UTF-8, or name"));
        for (bytes, cause) in [
            (&b"PK\x03\x04\0\0"[..], "is binary"),
            (b"<?xml encoding='martian'?>\xE9", "unknown encoding \"martian\""),
            (b"\xFF\xFEa\0b", "not UTF-16LE"),
        ] {
            assert!(read(bytes).unwrap_err().message.contains(cause), "{cause}");
        }
        let rules = tempfile::NamedTempFile::with_suffix(".rs").unwrap();
        std::fs::write(&rules, b"// caf\xE9").unwrap();
        assert!(Source::read(&rules).unwrap_err().to_string().ends_with("as UTF-8)"));
        assert!(Source::read(".").unwrap_err().message.contains("is a folder"));
    }
}
