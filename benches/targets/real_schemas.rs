//! The real schemas, each with a `//` pair. `tests/real_schemas.rs` reads this list too.

pub const DOCBOOK_4: &str = "/usr/share/xml/docbook/schema/dtd/4.5/docbookx.dtd";

pub struct RealSchema {
    pub name: String,
    /// In the data folder, or where Debian installs it.
    pub path: String,
    pub catalog: Option<&'static str>,
    pub root: &'static str,
    pub namespace: &'static str,
    /// An element that may have a `leaf` below it.
    pub branch: &'static str,
    /// An element that is declared to hold no other.
    pub leaf: &'static str,
}

impl RealSchema {
    /// A query that conflicts with the update.
    pub fn leaves(&self) -> String {
        format!("//Q{{{0}}}{1}//Q{{{0}}}{2}", self.namespace, self.branch, self.leaf)
    }

    pub fn update(&self) -> String {
        format!("delete nodes //Q{{{}}}{}", self.namespace, self.leaf)
    }
}

fn schema(name: &str, path: &str, namespace: &'static str, names: [&'static str; 3]) -> RealSchema {
    let [root, branch, leaf] = names;
    RealSchema {
        name: name.into(),
        path: path.into(),
        catalog: None,
        root,
        namespace,
        branch,
        leaf,
    }
}

pub fn all() -> Vec<RealSchema> {
    let mut all = Vec::new();
    for (name, file) in [
        ("publishing", "journalpublishing"),
        ("publishing, OASIS tables", "journalpublishing-oasis-article"),
        ("archiving", "archivearticle"),
        ("archiving, OASIS tables", "archive-oasis-article"),
        ("authoring", "articleauthoring"),
    ] {
        for (variant, suffix) in [("", ""), (", MathML 3", "-mathml3")] {
            let name = format!("JATS 1.3 {name}{variant} (DTD)");
            let path = format!("schemas/jats/JATS-{file}1-3{suffix}.dtd");
            all.push(schema(&name, &path, "", ["article", "sec", "break"]));
        }
    }

    let pubmed = ["PubmedArticleSet", "Author", "LastName"];
    all.push(schema("PubMed (DTD)", "schemas/pubmed/pubmed_250101.dtd", "", pubmed));
    all.push(schema("DBLP (DTD)", "schemas/dblp/dblp.dtd", "", ["dblp", "article", "year"]));

    let (namespace, names) = ("http://www.tei-c.org/ns/1.0", ["TEI", "div", "lb"]);
    all.push(schema("TEI Simple (DTD)", "schemas/tei/teisimple.dtd", namespace, names));
    all.push(schema("TEI (RELAX NG)", "schemas/tei/tei_all.rng", namespace, names));

    let (namespace, names) =
        ("http://maven.apache.org/POM/4.0.0", ["project", "plugin", "version"]);
    all.push(schema("Maven (XSD)", "schemas/maven/maven-4.0.0.xsd", namespace, names));

    let (namespace, names) = ("http://www.loc.gov/mods/v3", ["mods", "relatedItem", "title"]);
    let mods = schema("MODS 3.7 (XSD)", "schemas/mods/mods-3-7.xsd", namespace, names);
    all.push(RealSchema { catalog: Some("schemas/mods/catalog.xml"), ..mods });

    let names = ["book", "chapter", "xref"];
    all.push(schema("DocBook 4.5 (DTD)", DOCBOOK_4, "", names));
    for (language, extension) in [("DTD", "dtd"), ("XSD", "xsd"), ("RELAX NG", "rng")] {
        let name = format!("DocBook 5.0 ({language})");
        let path = format!("/usr/share/xml/docbook/schema/{extension}/5.0/docbook.{extension}");
        all.push(schema(&name, &path, "http://docbook.org/ns/docbook", names));
    }

    for (version, file) in [
        ("1.0 Strict", "REC-xhtml1-20020801/xhtml1-strict"),
        ("1.0 Transitional", "REC-xhtml1-20020801/xhtml1-transitional"),
        ("1.1", "REC-xhtml11-20101123/xhtml11"),
    ] {
        let name = format!("XHTML {version} (DTD)");
        let path = format!("/usr/share/xml/w3c-sgml-lib/schema/dtd/{file}.dtd");
        all.push(schema(&name, &path, "http://www.w3.org/1999/xhtml", ["html", "div", "br"]));
    }
    all
}
