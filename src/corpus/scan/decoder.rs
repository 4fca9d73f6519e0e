//! From a file's bytes to UTF-8, a piece at a time. The encoding is found as for every other text.

use std::io::Read;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::source::{Error, Result, declared_encoding};

const PIECE: u64 = 64 << 10;

enum Method {
    Library(encoding_rs::Decoder),
    Utf32(fn([u8; 4]) -> u32),
}

pub(super) struct Decoder<'a> {
    file: &'a mut dyn Read,
    method: Option<Method>,
    bytes: Vec<u8>,
    /// Those beyond XML 1.0's.
    line_ends: &'static [char],
}

impl<'a> Decoder<'a> {
    pub fn new(file: &'a mut dyn Read) -> Self {
        Self { file, method: None, bytes: Vec::new(), line_ends: &[] }
    }

    /// Appends a piece to `text`, as far as it can be decoded, and says whether more follows.
    pub fn read(&mut self, text: &mut String) -> Result<bool> {
        self.bytes.clear();
        let read = (&mut *self.file).take(PIECE).read_to_end(&mut self.bytes);
        let is_last =
            read.map_err(|cause| Error::new(format!("cannot read it: {cause}")))? < PIECE as usize;
        let is_first = self.method.is_none();
        let method = match &mut self.method {
            Some(method) => method,
            unknown => unknown.insert(method(&self.bytes)?),
        };
        let decoded = decode(method, &self.bytes, text, is_last);
        if is_first && text.starts_with('\u{FEFF}') {
            text.remove(0);
        }
        if is_first {
            self.line_ends = line_ends(text);
        }
        if !self.line_ends.is_empty() {
            *text = text.replace(self.line_ends, "\n");
        }
        decoded.map(|()| !is_last).map_err(|encoding| {
            Error::new(format!("these bytes are not {encoding}")).with_help(
                "save the file as UTF-8, or name its encoding on the first line: \
                 `<?xml version=\"1.0\" encoding=\"windows-1252\"?>`",
            )
        })
    }
}

/// XML 1.1 has two more ways to end a line.
fn line_ends(start: &str) -> &'static [char] {
    if !start.starts_with("<?xml") || start.split(['"', '\'']).nth(1) != Some("1.1") {
        return &[];
    }
    match declared_encoding(start.as_bytes()).as_deref() {
        // This is decoded as windows-1252, which has an ellipsis in the place of U+0085.
        Some("iso-8859-1") => &['\u{2026}'],
        _ => &['\u{85}', '\u{2028}'],
    }
}

fn method(start: &[u8]) -> Result<Method> {
    let encoding = match start {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => {
            return Ok(Method::Utf32(u32::from_le_bytes));
        }
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => {
            return Ok(Method::Utf32(u32::from_be_bytes));
        }
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => UTF_16LE,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => UTF_16BE,
        [0x1F, 0x8B, ..] | [b'P', b'K', 3, 4, ..] => {
            let error = Error::new("this is binary, not text");
            return Err(error.with_help("if it is compressed or an archive, unpack it first"));
        }
        _ => match declared_encoding(start) {
            // Editors re-save a file and leave its declaration: these bytes are not of 32 bits.
            Some(label) if !label.starts_with("utf-32") => {
                match Encoding::for_label_no_replacement(label.as_bytes()) {
                    Some(encoding) => encoding.output_encoding(),
                    None if start.is_ascii() && !start.contains(&0x1B) => UTF_8,
                    None => {
                        return Err(Error::new(format!("the encoding {label:?} is unknown"))
                            .with_help("save the file as UTF-8, and declare that"));
                    }
                }
            }
            _ => UTF_8,
        },
    };
    Ok(Method::Library(encoding.new_decoder_without_bom_handling()))
}

/// Fails with the name of the encoding.
fn decode(
    method: &mut Method,
    mut bytes: &[u8],
    text: &mut String,
    is_last: bool,
) -> Result<(), &'static str> {
    match method {
        Method::Utf32(unit) => bytes.chunks(4).try_for_each(|chunk| {
            text.push(chunk.try_into().ok().map(*unit).and_then(char::from_u32).ok_or("UTF-32")?);
            Ok(())
        }),
        Method::Library(decoder) => loop {
            text.reserve(bytes.len() + 8);
            match decoder.decode_to_string_without_replacement(bytes, text, is_last) {
                (DecoderResult::InputEmpty, _) => return Ok(()),
                (DecoderResult::OutputFull, read) => bytes = &bytes[read..],
                (DecoderResult::Malformed(..), _) => return Err(decoder.encoding().name()),
            }
        },
    }
}
