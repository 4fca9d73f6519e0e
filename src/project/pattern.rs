//! Names with wildcards.

/// Whether `name` is `pattern`, in which `*` stands for any characters, `/` among them.
pub(crate) fn matches(pattern: &str, name: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once('*') else { return pattern == name };
    let (middle, end) = pattern.rsplit_once('*').unwrap_or(("", pattern));
    let inside = name.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
    let past = |rest, piece| str::split_once(rest, piece).map(|(_, rest)| rest);
    inside.and_then(|inside| middle.split('*').try_fold(inside, past)).is_some()
}

/// Whether `pattern` matches the path `name`, or a folder above it.
pub(super) fn covers(pattern: &str, name: &str) -> bool {
    let pattern = pattern.trim_start_matches("./").trim_end_matches('/');
    let folders = name.match_indices('/').map(|(at, _)| &name[..at]);
    folders.chain([name]).any(|path| matches(pattern, path))
}
