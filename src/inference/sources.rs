//! The files of `rules/`: each as a module for ascent, and as text for the run-time engine.

macro_rules! modules {
    ($($name:ident $path:literal)*) => {
        $(#[path = $path]
        #[allow(missing_docs, reason = "the module's documentation is that of its one macro")]
        pub mod $name;)*

        /// The name and the text of each built-in file.
        pub(crate) const FILES: &[(&str, &str)] =
            &[$((concat!(stringify!($name), ".rs"), include_str!($path)),)*];
    };
}

include!(concat!(env!("OUT_DIR"), "/sources.rs"));
