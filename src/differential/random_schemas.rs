//! Small random schemas, in each of the three languages.

use fastrand::Rng;
use itertools::Itertools;

use crate::sorting::Ordered;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Language {
    Dtd,
    Xsd,
    RelaxNg,
}

/// Element types, of which the first is the root `r`.
pub(super) struct Plan {
    language: Language,
    types: Vec<Element>,
}

struct Element {
    /// The prefix `p` stands for `urn:p`. Only a DTD's types all have different names.
    name: &'static str,
    content: Content,
    attributes: Vec<&'static str>,
}

enum Content {
    Empty,
    Text,
    Any,
    Mixed(Vec<usize>),
    Elements(Particle),
}

/// With `?`, `*`, `+` or nothing.
struct Particle(Group, &'static str);

enum Group {
    Element(usize),
    /// Its parts are joined by `,`, `|` or `&`.
    Of(&'static str, Vec<Particle>),
}

impl Plan {
    pub fn random(rng: &mut Rng) -> Self {
        let language = [Language::Dtd, Language::Dtd, Language::Xsd, Language::RelaxNg];
        let language = language[rng.usize(..4)];
        let mut names = vec!["r", "a", "b", "c", "d"];
        names.extend(match language {
            Language::Dtd => rng.choose_multiple(["e", "f", "p:g"], 2),
            _ => rng.choose_multiple(["a", "b", "c", "p:a", "p:b", "e"], 3),
        });
        rng.shuffle(&mut names[1..]);
        let recursion = [0.0, 0.1, 0.3][rng.usize(..3)];
        let element = |(place, &name): (usize, &&'static str)| {
            let allowed = (0..names.len()).filter(|&to| to > place || rng.f32() < recursion);
            let mut children = allowed.collect_vec();
            rng.shuffle(&mut children);
            let children = children.into_iter().unique_by(|&child| names[child]);
            let children = children.take(rng.usize(2..5).max(if place == 0 { 3 } else { 0 }));
            let content = Content::random(place, children.collect(), language, rng);
            let all = ["x", "x", "x", "y", "y", "id", "idref", "xml:lang", "xml:base", "p:x", "*"];
            let attributes = (0..rng.usize(..3)).map(|_| all[rng.usize(..all.len())]).unique();
            let attributes = attributes.filter(|&name| name != "*" || language != Language::Dtd);
            Element { name, content, attributes: attributes.collect() }
        };
        Self { language, types: names.iter().enumerate().map(element).collect() }
    }

    /// With `lenient`, every child is optional: its documents fit the strict one without being valid.
    pub fn text(&self, lenient: bool) -> String {
        let writer = Writer { plan: self, lenient };
        match self.language {
            Language::Dtd => writer.dtd(),
            Language::Xsd => writer.xsd(),
            Language::RelaxNg => writer.relax_ng(),
        }
    }
}

impl Content {
    fn random(own: usize, children: Vec<usize>, language: Language, rng: &mut Rng) -> Self {
        match rng.usize(..if own == 0 { 13 } else { 20 }) {
            _ if children.is_empty() && rng.bool() => Self::Empty,
            _ if children.is_empty() => Self::Text,
            0..11 => Self::Elements(Particle::random(own, &children, language, rng)),
            11..15 => Self::Mixed(children),
            15..17 => Self::Text,
            17..19 => Self::Empty,
            _ => Self::Any,
        }
    }
}

impl Particle {
    fn random(own: usize, children: &[usize], language: Language, rng: &mut Rng) -> Self {
        if let &[child] = children {
            // A required child that leads back up would allow no finite document.
            let marks = if child > own { &["", "", "?", "*", "*", "+"][..] } else { &["?", "*"] };
            return Self(Group::Element(child), marks[rng.usize(..marks.len())]);
        }
        let joiners = [",", ",", ",", "|", if language == Language::RelaxNg { "&" } else { "," }];
        let joiner = joiners[rng.usize(..joiners.len())];
        let (left, right) = children.split_at(rng.usize(1..children.len()));
        let again = (joiner == "," && rng.usize(..8) == 0).then_some(&left[..1]);
        let parts = [left, right].into_iter().chain(again);
        let parts = parts.map(|part| Self::random(own, part, language, rng)).collect();
        Self(Group::Of(joiner, parts), ["", "", "", "", "", "?", "*"][rng.usize(..7)])
    }
}

struct Writer<'a> {
    plan: &'a Plan,
    lenient: bool,
}

impl Writer<'_> {
    fn mark(&self, Particle(group, mark): &Particle) -> &'static str {
        match (group, *mark) {
            (Group::Element(_), "") if self.lenient => "?",
            (Group::Element(_), "+") if self.lenient => "*",
            (_, mark) => mark,
        }
    }

    fn dtd(&self) -> String {
        let declare = |element: &Element| {
            let content = match &element.content {
                Content::Empty => "EMPTY".to_owned(),
                Content::Text => "(#PCDATA)".to_owned(),
                Content::Any => "ANY".to_owned(),
                Content::Mixed(children) => {
                    let names = children.iter().map(|&child| self.plan.types[child].name);
                    format!("(#PCDATA | {})*", names.format(" | "))
                }
                Content::Elements(particle) => format!("({})", self.dtd_particle(particle)),
            };
            let attributes = element.attributes.iter().map(|&name| {
                let value =
                    if name.starts_with("id") { name.to_uppercase() } else { "CDATA".into() };
                format!(" <!ATTLIST {} {name} {value} #IMPLIED>", element.name)
            });
            format!("<!ELEMENT {} {content}>{}\n", element.name, attributes.format(""))
        };
        self.plan.types.iter().map(declare).join("")
            + "<!ATTLIST r xmlns:p CDATA #FIXED \"urn:p\">\n"
    }

    fn dtd_particle(&self, particle: &Particle) -> String {
        let group = match &particle.0 {
            &Group::Element(child) => self.plan.types[child].name.to_owned(),
            Group::Of(joiner, parts) => {
                format!("({})", parts.iter().map(|part| self.dtd_particle(part)).join(joiner))
            }
        };
        group + self.mark(particle)
    }

    /// Its root is global, and so is in the namespace `urn:p`.
    fn xsd(&self) -> String {
        const MANY: &str = r#" minOccurs="0" maxOccurs="unbounded""#;
        let declare = |(number, element): (usize, &Element)| {
            let content = match &element.content {
                Content::Empty | Content::Text => String::new(),
                Content::Any => {
                    format!(r#"<sequence><any processContents="skip"{MANY}/></sequence>"#)
                }
                Content::Mixed(children) => {
                    let children = children.iter().map(|&child| self.xsd_element(child, ""));
                    format!("<choice{MANY}>{}</choice>", children.format(""))
                }
                Content::Elements(all) => {
                    format!("<sequence>{}</sequence>", self.xsd_particle(all))
                }
            };
            let attributes = element.attributes.iter().ordered_by_key(|&&name| name == "*");
            let attributes = attributes.map(|&name| match name {
                "*" => r#"<anyAttribute processContents="skip"/>"#.to_owned(),
                "id" | "idref" => {
                    format!(r#"<attribute name="{name}" type="{}"/>"#, name.to_uppercase())
                }
                "xml:lang" | "xml:base" => format!(r#"<attribute ref="{name}"/>"#),
                _ => format!("<attribute {}/>", xsd_name(name)),
            });
            let mixed = matches!(element.content, Content::Text | Content::Any | Content::Mixed(_));
            let attributes = attributes.format("");
            format!(
                r#"<complexType name="t{number}" mixed="{mixed}">{content}{attributes}</complexType>"#
            )
        };
        format!(
            r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:p="urn:p" targetNamespace="urn:p">
<import namespace="http://www.w3.org/XML/1998/namespace"/><element name="r" type="p:t0"/>
{}
</schema>"#,
            self.plan.types.iter().enumerate().map(declare).format("\n")
        )
    }

    fn xsd_element(&self, child: usize, occurs: &str) -> String {
        format!(r#"<element {} type="p:t{child}"{occurs}/>"#, xsd_name(self.plan.types[child].name))
    }

    fn xsd_particle(&self, particle: &Particle) -> String {
        let mark = self.mark(particle);
        let least = if matches!(mark, "?" | "*") { r#" minOccurs="0""# } else { "" };
        let most = if matches!(mark, "+" | "*") { r#" maxOccurs="unbounded""# } else { "" };
        match &particle.0 {
            &Group::Element(child) => self.xsd_element(child, &format!("{least}{most}")),
            Group::Of(joiner, parts) => {
                let tag = if *joiner == "|" { "choice" } else { "sequence" };
                let parts = parts.iter().map(|part| self.xsd_particle(part));
                format!("<{tag}{least}{most}>{}</{tag}>", parts.format(""))
            }
        }
    }

    fn relax_ng(&self) -> String {
        const ANY: &str = r#"<zeroOrMore><choice><text/><ref name="any"/></choice></zeroOrMore>"#;
        let define = |(number, element): (usize, &Element)| {
            let content = match &element.content {
                Content::Empty => "<empty/>".to_owned(),
                Content::Text => "<text/>".to_owned(),
                Content::Any => ANY.to_owned(),
                Content::Mixed(children) => {
                    let children =
                        children.iter().map(|child| format!(r#"<ref name="t{child}"/>"#));
                    format!(
                        "<zeroOrMore><choice><text/>{}</choice></zeroOrMore>",
                        children.format("")
                    )
                }
                Content::Elements(particle) => self.relax_ng_particle(particle),
            };
            let attributes = element.attributes.iter().map(|&name| match name {
                "*" => {
                    r#"<zeroOrMore><attribute><nsName ns="urn:q"/></attribute></zeroOrMore>"#.into()
                }
                _ => format!(r#"<optional><attribute name="{name}"/></optional>"#),
            });
            let (name, attributes) = (element.name, attributes.format(""));
            format!(
                r#"<define name="t{number}"><element name="{name}">{attributes}{content}</element></define>"#
            )
        };
        format!(
            r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0" xmlns:p="urn:p">
<start><ref name="t0"/></start>
<define name="any"><element><anyName><except><name>b</name></except></anyName>{ANY}</element></define>
{}
</grammar>"#,
            self.plan.types.iter().enumerate().map(define).format("\n")
        )
    }

    fn relax_ng_particle(&self, particle: &Particle) -> String {
        let group = match &particle.0 {
            Group::Element(child) => format!(r#"<ref name="t{child}"/>"#),
            Group::Of(joiner, parts) => {
                let tag = match *joiner {
                    "," => "group",
                    "|" => "choice",
                    _ => "interleave",
                };
                let parts = parts.iter().map(|part| self.relax_ng_particle(part));
                format!("<{tag}>{}</{tag}>", parts.format(""))
            }
        };
        let tag = match self.mark(particle) {
            "?" => "optional",
            "*" => "zeroOrMore",
            "+" => "oneOrMore",
            _ => return group,
        };
        format!("<{tag}>{group}</{tag}>")
    }
}

fn xsd_name(name: &str) -> String {
    match name.strip_prefix("p:") {
        Some(local) => format!(r#"name="{local}" form="qualified""#),
        None => format!(r#"name="{name}""#),
    }
}
