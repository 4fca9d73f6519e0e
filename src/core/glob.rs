//! Strings of which only parts are known, such as the address `/db/users/*.xml`.
//!
//! A glob is a string in which three control characters, which XML has no use for, stand for the rest.

/// Any text at all. In an address it may hold `..`.
pub(crate) const TEXT: char = '\u{1}';
/// Some text without a `/`, that is not `.` or `..` either.
pub(crate) const SEGMENT: char = '\u{2}';
/// Any text that is known to be resolved: it may hold `/`, but no `..`.
pub(crate) const PATH: char = '\u{3}';

pub(crate) fn is_wildcard(character: char) -> bool {
    matches!(character, TEXT | SEGMENT | PATH)
}

pub(crate) fn is_constant(glob: &str) -> bool {
    !glob.contains(is_wildcard)
}

/// What stands before the first wildcard.
pub(crate) fn known_start(glob: &str) -> &str {
    glob.split(is_wildcard).next().unwrap_or_default()
}

/// Whether some string fits both.
pub(crate) fn overlap(left: &str, right: &str) -> bool {
    // A wildcard takes any byte but perhaps `/`, so whole characters need no care.
    let (mut left, mut right) = (left.as_bytes(), right.as_bytes());
    let is_open = |byte: u8| is_wildcard(byte.into());
    while let ([a, rest @ ..], [b, others @ ..]) = (left, right)
        && !is_open(*a)
        && !is_open(*b)
    {
        if a != b {
            return false;
        }
        (left, right) = (rest, others);
    }
    while let ([rest @ .., a], [others @ .., b]) = (left, right)
        && !is_open(*a)
        && !is_open(*b)
    {
        if a != b {
            return false;
        }
        (left, right) = (rest, others);
    }
    // One takes the other's start, and one the other's end.
    let is_any =
        |byte: Option<&u8>| byte.is_some_and(|&it| is_open(it) && char::from(it) != SEGMENT);
    if is_any(left.first()) && (left.len() == 1 || is_any(right.last()))
        || is_any(right.first()) && (right.len() == 1 || is_any(left.last()))
    {
        return true;
    }
    let takes = |wildcard: u8, byte: u8| {
        is_open(wildcard) && (byte != b'/' || char::from(wildcard) != SEGMENT)
    };
    // Whether the first `i` of `left` and the first `j` of `right` can be one string, row by row.
    let mut row = vec![false; right.len() + 1];
    let mut next = row.clone();
    row[0] = true;
    for i in 0..=left.len() {
        next.fill(false);
        for j in 0..row.len() {
            if !row[j] {
                continue;
            }
            let (a, b) = (left.get(i).copied(), right.get(j).copied());
            if b.is_some_and(|b| is_open(b) || a.is_some_and(|a| takes(a, b))) {
                row[j + 1] = true;
            }
            if a.is_some_and(|a| is_open(a) || b.is_some_and(|b| takes(b, a))) {
                next[j] = true;
            }
            if a.is_some() && a == b {
                next[j + 1] = true;
            }
        }
        if i < left.len() {
            std::mem::swap(&mut row, &mut next);
        }
    }
    row[right.len()]
}

/// With `*` for each wildcard.
pub(crate) fn shown(glob: &str) -> String {
    let mut text = String::with_capacity(glob.len());
    for character in glob.chars() {
        match is_wildcard(character) {
            true if text.ends_with('*') => {}
            true => text.push('*'),
            false => text.push(character),
        }
    }
    text
}

/// A resolved address as people write it: `lib/a.xml` also stands for what may be below it.
pub(crate) fn shown_as_address(address: &str) -> String {
    let shown = shown(address.trim_end_matches('/'));
    let is_file = |path: &&str| path.rsplit_once('/').is_some_and(|(_, last)| last.contains('.'));
    shown.strip_suffix("/*").filter(is_file).unwrap_or(&shown).to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fits(glob: &[char], text: &[char]) -> bool {
        match glob {
            [] => text.is_empty(),
            [first, rest @ ..] if is_wildcard(*first) => (0..=text.len()).any(|taken| {
                (*first != SEGMENT || !text[..taken].contains(&'/')) && fits(rest, &text[taken..])
            }),
            [first, rest @ ..] => text.first() == Some(first) && fits(rest, &text[1..]),
        }
    }

    #[test]
    fn two_globs_overlap_just_where_some_string_fits_both() {
        let words = |letters: &[char], most: u32| -> Vec<Vec<char>> {
            let base = letters.len();
            let word = |length, number: usize| {
                (0..length).map(|place| letters[number / base.pow(place) % base]).collect()
            };
            (0..=most).flat_map(|n| (0..base.pow(n)).map(move |number| word(n, number))).collect()
        };
        let texts = words(&['a', 'b', '/'], 4);
        let globs = words(&['a', 'b', '/', SEGMENT, PATH], 3);
        let fitting: Vec<Vec<bool>> =
            globs.iter().map(|glob| texts.iter().map(|text| fits(glob, text)).collect()).collect();
        for (left, in_left) in globs.iter().zip(&fitting) {
            for (right, in_right) in globs.iter().zip(&fitting) {
                let expected = in_left.iter().zip(in_right).any(|(a, b)| *a && *b);
                let found = overlap(&String::from_iter(left), &String::from_iter(right));
                assert_eq!(found, expected, "{left:?} and {right:?}");
            }
        }
    }
}
