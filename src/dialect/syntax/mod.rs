//! What each engine adds to the W3C's syntax, and where it looks for modules.
//!
//! In: a [`Dialect`]. Out: its [`Syntax`], which the lexer, the resolver and the loader consult.

mod basex;
mod exist;
mod feature;
mod marklogic;

pub(crate) use feature::Feature;

use super::Dialect;

/// One engine's syntax, as a difference from the W3C's.
#[derive(Debug)]
pub(crate) struct Syntax {
    /// What messages call the engine.
    pub engine: &'static str,
    /// The strings after `xquery version` that only this engine reads.
    pub versions: &'static [&'static str],
    features: &'static [Feature],
    /// The start of some namespaces, and the predeclared prefixes that complete it.
    families: &'static [(&'static str, &'static str)],
    /// The other predeclared prefixes, with their namespaces.
    prefixes: &'static [(&'static str, &'static str)],
    /// Old namespaces, and those that they stand for.
    aliases: &'static [(&'static str, &'static str)],
    /// The variables that the engine gives a request.
    pub inputs: Names,
    /// Those that some of its functions bind for their arguments, to anything.
    pub bound_by_calls: Names,
    /// What `catch` binds beside the W3C's variables.
    pub error_variables: Names,
    /// The types that are written as atomic ones, and are not.
    pub item_types: Names,
    /// Named characters: each name is followed by its code in hexadecimal.
    entities: &'static str,
    pub imports: Imports,
}

/// Namespaces, each with some local names, or `*` for all.
#[derive(Debug)]
pub(crate) struct Names(&'static [(&'static str, &'static str)]);

/// How the location of an import leads to a module.
#[derive(Debug)]
pub(crate) struct Imports {
    /// Whether relative locations start from a declared base URI, and not from the module's place.
    pub follow_base_uri: bool,
    /// Whether a module may be installed, and then found by its namespace.
    pub by_namespace: bool,
    /// Whether a path that starts with `/` is in the engine's store, and not in the file system.
    pub stored: bool,
    /// The schemes of addresses in that store.
    pub store_schemes: &'static [&'static str],
    /// The folder of that store which holds all else.
    pub store_root: &'static str,
    /// The folder of the store that packages are installed in, each under its name.
    pub packages: Option<&'static str>,
    /// Files that mark a folder, each with the place in that folder where modules are installed.
    pub markers: &'static [(&'static str, &'static str)],
    /// How the locations and namespaces start of modules that come with the engine.
    pub built_in: &'static [&'static str],
}

const W3C: Syntax = Syntax {
    engine: "the W3C",
    versions: &[],
    features: &[],
    families: &[],
    prefixes: &[],
    aliases: &[],
    inputs: Names(&[]),
    bound_by_calls: Names(&[]),
    error_variables: Names(&[]),
    item_types: Names(&[]),
    entities: "",
    imports: Imports {
        follow_base_uri: true,
        by_namespace: false,
        stored: false,
        store_schemes: &[],
        store_root: "/",
        packages: None,
        markers: &[],
        built_in: &[],
    },
};

impl Dialect {
    pub(crate) fn syntax(self) -> &'static Syntax {
        match self {
            Self::W3c => &W3C,
            Self::Basex => &basex::SYNTAX,
            Self::Exist => &exist::SYNTAX,
            Self::Marklogic => &marklogic::SYNTAX,
        }
    }
}

impl Syntax {
    pub(crate) fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub(crate) fn is_standard(&self) -> bool {
        self.features.is_empty()
    }

    /// The prefixes that the engine adds or binds otherwise, with their namespaces.
    pub(crate) fn prefixes(&self) -> impl Iterator<Item = (&'static str, String)> {
        let families = self.families.iter().flat_map(|&(start, prefixes)| {
            prefixes.split(' ').map(move |prefix| (prefix, format!("{start}{prefix}")))
        });
        families.chain(self.prefixes.iter().map(|&(prefix, uri)| (prefix, uri.to_owned())))
    }

    /// The namespace that the engine takes `uri` for.
    pub(crate) fn unaliased<'a>(&self, uri: &'a str) -> &'a str {
        self.aliases.iter().find(|(old, _)| *old == uri).map_or(uri, |&(_, new)| new)
    }

    pub(crate) fn entity(&self, name: &str) -> Option<char> {
        let mut words = self.entities.split_ascii_whitespace();
        let mut pairs = std::iter::from_fn(|| words.next().zip(words.next()));
        let (_, code) = pairs.find(|(known, _)| *known == name)?;
        char::from_u32(u32::from_str_radix(code, 16).ok()?)
    }
}

impl Names {
    pub(crate) fn contains(&self, (uri, local): (&str, &str)) -> bool {
        let mut in_namespace = self.0.iter().filter(|(namespace, _)| *namespace == uri);
        in_namespace.any(|(_, locals)| locals.split(' ').any(|it| it == "*" || it == local))
    }
}
