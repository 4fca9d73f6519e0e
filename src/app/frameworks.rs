//! Which functions a framework calls.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::entry::EntryKind;
use crate::project::Found;
use crate::source::{Error, Result, Source};
use crate::syntax::ast::{Annotation, FunctionDecl, Literal, Module};
use crate::syntax::is_ncname;

const RESTXQ: &str = "http://exquery.org/ns/restxq";
const WEBSOCKETS: &str = "http://basex.org/modules/ws";
const STOMP: &str = "http://basex.org/modules/ws-stomp";
const PERMISSIONS: &str = "http://basex.org/modules/perm";
const TEMPLATING: [&str; 2] =
    ["http://exist-db.org/xquery/templates", "http://exist-db.org/xquery/html-templating"];
const REST_RESOURCE: &str = "http://marklogic.com/rest-api/resource/";
const REST_TRANSFORM: &str = "http://marklogic.com/rest-api/transform/";
const ROXY_CONTROLLER: &str = "http://marklogic.com/roxy/controller/";
const METHODS: [&str; 8] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE"];

/// How a framework calls a function.
pub(super) struct Binding {
    pub kind: EntryKind,
    pub routes: Vec<String>,
    /// How many of the first parameters may hold stored nodes, and so are no request data.
    pub stored_parameters: usize,
}

/// A function that an OpenAPI file names.
pub(super) struct Handler {
    pub prefix: String,
    pub local: String,
    /// The name of that file.
    pub file: String,
    pub routes: Vec<String>,
}

/// What an application's pages and OpenAPI files say of its functions.
#[derive(Default)]
pub(super) struct Frameworks {
    /// The namespaces that each prefix stands for in some module.
    namespaces: FxHashMap<String, Vec<String>>,
    /// The prefixes of each local name that a page calls.
    templates: FxHashMap<String, FxHashSet<String>>,
    pub handlers: Vec<Handler>,
}

impl Frameworks {
    /// Learns a module's prefixes, and the templates that it writes into pages.
    pub fn add_module(&mut self, module: &Module) {
        let text = module.source.text();
        let own = module.prolog.functions.iter().map(|it| (&*it.name.prefix, &*it.name.uri));
        let bound = module.prolog.naming.namespaces.iter().map(|(prefix, uri)| (&**prefix, &**uri));
        for (prefix, namespace) in own.chain(bound).dedup() {
            let known = self.namespaces.entry(prefix.to_owned()).or_default();
            if !known.iter().any(|it| it == namespace) {
                known.push(namespace.to_owned());
            }
        }
        self.add_page(text);
    }

    /// Learns from a file that is no XQuery. An OpenAPI file that cannot be read is an error.
    pub fn add_file(&mut self, file: &Found) -> Result<()> {
        let is_page = file.has_extension(&["html", "htm", "xhtml"])
            || file.has_extension(&["xml"])
                && ["page", "template"].iter().any(|word| file.name.contains(word));
        let is_json = file.has_extension(&["json"]);
        if (is_page || is_json)
            && let Ok(source) = Source::read(&file.path)
        {
            if is_page {
                self.add_page(source.text());
            } else if source.text().contains("\"operationId\"") {
                return self.add_openapi(&file.name, &source);
            }
        }
        Ok(())
    }

    fn add_page(&mut self, text: &str) {
        let values = ["data-template", "class"].into_iter().flat_map(|attribute| {
            text.match_indices(attribute).filter_map(|(at, name)| {
                let rest = text[at + name.len()..].trim_start().strip_prefix('=')?.trim_start();
                rest.strip_prefix(['"', '\''])?.split(['"', '\'']).next()
            })
        });
        for call in values.flat_map(str::split_whitespace) {
            if let Some((prefix, local)) = call.split('?').next().and_then(qualified) {
                self.templates.entry(local.to_owned()).or_default().insert(prefix.to_owned());
            }
        }
    }

    fn add_openapi(&mut self, file: &str, source: &Arc<Source>) -> Result<()> {
        let api: Value = serde_json::from_str(source.text())
            .map_err(|cause| Error::new(format!("{} is not JSON: {cause}", source.name())))?;
        self.add_handler(file, &api["x-error-handler"], None);
        for (path, item) in api["paths"].as_object().into_iter().flatten() {
            self.add_handler(file, &item["x-error-handler"], None);
            for method in METHODS {
                let operation = &item[method.to_lowercase()];
                self.add_handler(file, &operation["operationId"], Some(format!("{method} {path}")));
                self.add_handler(file, &operation["x-error-handler"], None);
            }
        }
        Ok(())
    }

    fn add_handler(&mut self, file: &str, name: &Value, route: Option<String>) {
        let Some((prefix, local)) = name.as_str().and_then(qualified) else { return };
        match self.handlers.iter_mut().find(|it| it.prefix == prefix && it.local == local) {
            Some(known) => known.routes.extend(route),
            None => self.handlers.push(Handler {
                prefix: prefix.to_owned(),
                local: local.to_owned(),
                file: file.to_owned(),
                routes: route.into_iter().collect(),
            }),
        }
    }

    pub fn namespaces(&self, prefix: &str) -> &[String] {
        self.namespaces.get(prefix).map_or(&[], Vec::as_slice)
    }

    /// Whether `handler` names this function.
    pub fn names(&self, handler: &Handler, declared: &FunctionDecl) -> bool {
        declared.name.local == handler.local
            && declared.function.parameters.len() == 1
            && self.may_mean(&handler.prefix, declared)
    }

    fn may_mean(&self, prefix: &str, declared: &FunctionDecl) -> bool {
        self.namespaces(prefix).iter().any(|namespace| *namespace == *declared.name.uri)
    }

    /// How a framework calls this function, if one does.
    pub fn binding(&self, declared: &FunctionDecl) -> Option<Binding> {
        let bound =
            |kind, routes, stored_parameters| Some(Binding { kind, routes, stored_parameters });
        let FunctionDecl { name, function, .. } = declared;
        let restxq = restxq_routes(&function.annotations);
        let is_private = function.annotations.iter().any(|it| it.name.local == "private");
        let is_template = !is_private && self.is_template(declared);
        // A function may serve two frameworks, and the more cautious view of it must hold.
        let stored = if is_template { 2 } else { 0 };
        let handlers = self.handlers.iter().filter(|it| self.names(it, declared)).collect_vec();
        let method = name.local.to_uppercase();
        if !restxq.is_empty() {
            bound(EntryKind::Restxq, restxq, stored)
        } else if !handlers.is_empty() {
            let routes = handlers.iter().flat_map(|it| it.routes.clone()).collect();
            bound(EntryKind::Roaster, routes, stored)
        } else if is_template {
            bound(EntryKind::Template, Vec::new(), stored)
        } else if let Some(resource) = name.uri.strip_prefix(REST_RESOURCE)
            && METHODS.contains(&&*method)
        {
            bound(EntryKind::RestExtension, vec![format!("{method} /v1/resources/{resource}")], 0)
        } else if name.uri.starts_with(REST_TRANSFORM) && name.local == "transform" {
            bound(EntryKind::RestExtension, Vec::new(), function.parameters.len())
        } else if let Some(controller) = name.uri.strip_prefix(ROXY_CONTROLLER)
            && !is_private
            && function.parameters.is_empty()
        {
            bound(EntryKind::Controller, vec![format!("/{controller}/{}", name.local)], 0)
        } else {
            None
        }
    }

    /// A page may be made at run time, so the usual parameters are enough.
    fn is_template(&self, declared: &FunctionDecl) -> bool {
        let function = &declared.function;
        let [first, second, ..] = &*function.parameters else { return false };
        let mut prefixes = self.templates.get(&declared.name.local).into_iter().flatten();
        first.name.local == "node" && second.name.local == "model"
            || function.annotations.iter().any(|it| TEMPLATING.contains(&&*it.name.uri))
            || prefixes.any(|prefix| self.may_mean(prefix, declared))
    }

    /// Whether a library module that could not be parsed shows any sign of an entry point.
    pub fn may_be_in(&self, text: &str) -> bool {
        let signs = ["%", "$model", REST_RESOURCE, REST_TRANSFORM, ROXY_CONTROLLER];
        let mut locals = self.handlers.iter().map(|it| &it.local).chain(self.templates.keys());
        signs.iter().any(|sign| text.contains(sign))
            || locals.any(|local| text.contains(&format!(":{local}")))
    }
}

fn qualified(name: &str) -> Option<(&str, &str)> {
    name.split_once(':').filter(|(prefix, local)| is_ncname(prefix) && is_ncname(local))
}

/// Its methods with its path, or else the event that it handles.
fn restxq_routes(annotations: &[Annotation]) -> Vec<String> {
    let first = |annotation: &Annotation| match annotation.values.first() {
        Some(Literal::String(text)) => text.clone(),
        _ => String::new(),
    };
    let (mut methods, mut paths, mut events) = (Vec::new(), Vec::new(), Vec::new());
    for annotation in annotations {
        match annotation.name.key() {
            (RESTXQ, "path") => paths.push(format!("/{}", first(annotation).trim_matches('/'))),
            (RESTXQ, "method") => methods.push(first(annotation).to_uppercase()),
            (RESTXQ, method) if METHODS.contains(&method) => methods.push(method.to_owned()),
            (RESTXQ, "error") | (PERMISSIONS, "check") => events.push(annotation),
            (WEBSOCKETS, "connect" | "message" | "error" | "close") => events.push(annotation),
            (STOMP, event) if !event.ends_with("-param") => events.push(annotation),
            _ => {}
        }
    }
    let event = |it: &&Annotation| format!("{} {}", it.name, first(it)).trim_end().to_owned();
    match (&*methods, &*paths) {
        _ if !events.is_empty() => events.iter().map(event).collect(),
        ([], _) => paths,
        // eXist-db serves a function that has only a method at every path.
        (_, []) => methods,
        _ => methods.iter().cartesian_product(&paths).map(|(m, p)| format!("{m} {p}")).collect(),
    }
}
