//! Random texts from the files in `templates/`.
//!
//! `[Name]` starts a list of alternatives, each after its weight. In an alternative, `«Name»` is one
//! of that list, and `«Name text»` one with `§` replaced by the text. `⟦…⟧` moves to the prolog,
//! and `№` is a number that no other use of an alternative has.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::files::read;

pub(super) struct Templates(BTreeMap<String, Vec<(u32, String)>>);

impl Templates {
    /// An alternative whose weight ends in `-` or `+` is left out unless that is `edition`.
    pub fn new(files: &[&str], edition: char) -> Self {
        let mut lists = BTreeMap::<_, Vec<_>>::new();
        let mut name = "";
        let texts: Vec<_> = files.iter().map(|file| read(&format!("templates/{file}"))).collect();
        for line in texts.iter().flat_map(|text| text.lines()) {
            if let Some(heading) = line.strip_prefix('[') {
                name = heading.trim_end_matches(']');
            } else if let Some((weight, text)) = line.split_once(' ')
                && let Ok(weight) = weight.trim_end_matches(edition).parse()
            {
                lists.entry(name.into()).or_default().push((weight, text.into()));
            }
        }
        Self(lists)
    }

    pub fn text(&self, name: &str, rng: &mut Rng) -> String {
        let mut prolog = String::new();
        let body = self.expand(name, rng, &mut 0, &mut prolog);
        prolog + &body
    }

    fn expand(&self, call: &str, rng: &mut Rng, uses: &mut u32, prolog: &mut String) -> String {
        let (name, argument) = call.split_once(' ').unwrap_or((call, ""));
        let list = self.0.get(name).unwrap_or_else(|| panic!("no template is named {name}"));
        let mut lot = rng.u32(..list.iter().map(|&(weight, _)| weight).sum::<u32>());
        let is_drawn = |&&(weight, _): &&(u32, String)| {
            lot.checked_sub(weight).map(|rest| lot = rest).is_none()
        };
        let (_, template) = list.iter().find(is_drawn).unwrap();
        *uses += 1;
        let template = template.replace('§', argument).replace('№', &uses.to_string());

        let mut parts = template.split(['«', '»']);
        let mut text = parts.next().unwrap().to_owned();
        while let Some(call) = parts.next() {
            text += &self.expand(call, rng, uses, prolog);
            text += parts.next().unwrap();
        }
        match text.strip_prefix('⟦').and_then(|rest| rest.split_once('⟧')) {
            Some((declaration, body)) => {
                prolog.extend([declaration, " "]);
                body.to_owned()
            }
            None => text,
        }
    }
}
