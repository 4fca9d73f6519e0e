//! Types and node tests that the tree has no place for. Each becomes one name, of an [`Unlisted`].

use super::cursor::Cursor;
use super::engines::Found;
use super::{Frame, Lexer, Mode, Token};
use crate::dialect::Feature::{DraftSpellings, MoreNodeKinds, Version4};
use crate::syntax::desugar::Unlisted;

const NODE_KINDS: &str = "array-node binary boolean-node null-node number-node object-node";
const SCHEMA_KINDS: &str = "attribute-decl complex-type element-decl model-group schema-component \
    schema-facet schema-particle schema-root schema-type schema-wildcard simple-type";

impl Lexer<'_> {
    pub(super) fn unlisted_test(&mut self) -> Found {
        let then = match self.mode {
            Mode::Type => Mode::Occurrence,
            Mode::SingleType => Mode::Optional,
            Mode::Statement | Mode::Operand => Mode::Operator,
            _ => return Ok(None),
        };
        let (is_type, word) = (then != Mode::Operator, self.cursor.word());
        let mut ahead = self.cursor;
        if is_type
            && self.has(Version4)
            && matches!(self.innermost(), Some(Frame::TypeBracket(_)))
            && ahead.eat("$")
        {
            // The name of a parameter in a function's type.
            ahead.name();
            self.cursor = ahead.after("as").unwrap_or(self.cursor);
            return Ok(None);
        }
        let is_candidate = match word {
            "" => is_type || matches!(self.previous, "::" | "@"),
            "attribute" | "document-node" | "element" | "node" | "text" => true,
            _ => is_type || (self.has(MoreNodeKinds) && is_in(NODE_KINDS, word)),
        };
        ahead.eat(word);
        let group = ahead.after("(").filter(|_| is_candidate).and_then(Cursor::group);
        let Some((inside, end)) = group else { return Ok(None) };
        let Some(unlisted) = self.classify(word, inside.trim(), is_type) else { return Ok(None) };
        self.cursor = end;
        self.spell(vec![Token::Name(unlisted.name(self.span()))], then)
    }

    /// What `word(inside)` is, unless the grammar has it or the dialect lacks it.
    fn classify(&self, word: &str, inside: &str, is_type: bool) -> Option<Unlisted> {
        let (version_4, kinds) = (self.has(Version4), self.has(MoreNodeKinds));
        let has_wider_names = ["|", "*:", ":*", "}*"].iter().any(|mark| inside.contains(mark));
        let is_element_test = ["element (", "schema-element ("]
            .iter()
            .any(|start| Cursor::new(inside).after(start).is_some());
        let is_empty = Cursor::new(inside).past_trivia().peek().is_none();
        Some(match word {
            "" if !version_4 => return None,
            "" if !is_type => (!inside.contains("get")).then_some(Unlisted::Other)?,
            "" if !inside.contains('|') && self.mode == Mode::Type => return None,
            "" if inside.split('|').all(is_plainly_atomic) => Unlisted::Atomic,
            "" => Unlisted::Other,
            "enum" if version_4 => Unlisted::Atomic,
            "record" | "gnode" | "jnode" if version_4 => Unlisted::Other,
            "attribute" if (version_4 || kinds) && has_wider_names => Unlisted::Attribute,
            "element" if (version_4 || kinds) && has_wider_names => Unlisted::Other,
            "document-node"
                if (version_4 || kinds) && !is_empty && (has_wider_names || !is_element_test) =>
            {
                Unlisted::Other
            }
            "node" | "text" if kinds && !is_empty => Unlisted::Other,
            "map" if self.has(DraftSpellings) && inside != "*" && !is_keyed(inside) => {
                Unlisted::Map
            }
            _ if kinds && is_in(NODE_KINDS, word) => {
                if is_empty {
                    Unlisted::Node
                } else {
                    Unlisted::Other
                }
            }
            _ if kinds && is_in(SCHEMA_KINDS, word) => Unlisted::Other,
            _ => return None,
        })
    }
}

fn is_in(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

fn is_plainly_atomic(alternative: &str) -> bool {
    alternative.trim().starts_with("xs:") || Cursor::new(alternative).after("enum (").is_some()
}

/// Whether this starts as the W3C's `map(key, value)` goes on.
fn is_keyed(inside: &str) -> bool {
    let mut cursor = Cursor::new(inside);
    cursor.name().is_some() && cursor.after(",").is_some()
}
