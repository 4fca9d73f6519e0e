//! Prologs as engines read them, and the `;` between main modules.

use super::engines::Found;
use super::{Lexer, Mode, Token, keywords};
use crate::dialect::Feature::*;
use crate::source::Result;
use crate::syntax::ast::ns;
use crate::syntax::desugar::At;
use Token::Fixed;

/// How far the lexer is in a module.
#[derive(Default)]
pub(super) struct Progress {
    has_prolog: bool,
    has_version: bool,
    is_library: bool,
    in_body: bool,
    /// Whether declarations may lack their `;`, and texts hold a bare `&`.
    pub is_draft: bool,
    /// The declaration that is being read ends with its URI.
    is_setting: bool,
    /// It ends with its braces, or with `external`.
    is_definition: bool,
    /// It is a variable's, and the value has not begun.
    awaits_value: bool,
    /// A `;` has ended the module, and another may follow.
    pub is_over: bool,
}

impl Lexer<'_> {
    /// Starts on the next main module, if there is one.
    pub(in crate::syntax) fn next_statement(&mut self) -> bool {
        let goes_on = self.progress.is_over && self.cursor.past_trivia().peek().is_some();
        self.progress = Progress::default();
        goes_on
    }

    /// Notes a token on its way to the grammar.
    pub(super) fn advance(&mut self, token: &Token) {
        let progress = &mut self.progress;
        match token {
            Token::String(version) if self.previous == "xquery version" => {
                (progress.has_version, progress.is_draft) = (true, version == "0.9-ml");
            }
            Fixed("module namespace") => (progress.is_library, progress.is_setting) = (true, true),
            Fixed("xquery version" | "import module" | "import schema") => {
                progress.is_setting = true
            }
            Fixed(
                "namespace"
                | "default element namespace"
                | "default function namespace"
                | "default collation",
            ) => {
                progress.is_setting |= self.previous == "declare";
            }
            Fixed("variable") => progress.awaits_value = true,
            Fixed(":=" | "external") => progress.awaits_value = false,
            Fixed(";") => {
                let Progress { has_version, is_library, is_draft, .. } = *progress;
                *progress = Progress {
                    has_prolog: true,
                    has_version,
                    is_library,
                    is_draft,
                    ..Progress::default()
                };
            }
            _ => {}
        }
    }

    /// What an engine reads between and around declarations.
    pub(super) fn outermost_token(&mut self) -> Found {
        let Progress { in_body, is_draft, is_setting, is_definition, .. } = self.progress;
        // Without a version, a server's setting decides.
        let is_draft = is_draft || (self.has(DraftProlog) && !self.progress.has_version);
        let is_complete = match self.previous {
            "\"" => {
                is_setting
                    && is_draft
                    && !["at", ",", "encoding"].iter().any(|it| self.cursor.after(it).is_some())
            }
            "}" | "external" => is_definition,
            ")" => is_definition && self.mode == Mode::Branch,
            _ => false,
        };
        if is_complete {
            self.cursor.eat(";");
            return self.spell(vec![Fixed(";")], Mode::Statement);
        }
        if in_body && self.has(Statements) && self.cursor.eat(";") {
            self.progress.is_over = true;
            return self.spell(Vec::new(), Mode::Statement);
        }
        if self.progress.awaits_value && self.has(BracedVariables) && self.cursor.eat("{") {
            self.open_as_parenthesis('}', Mode::Branch)?;
            return self.spell(vec![Fixed(":="), Fixed("(")], Mode::Operand);
        }
        match self.mode {
            Mode::Statement if !in_body => self.statement(),
            Mode::Declaration => self.declaration(),
            _ => Ok(None),
        }
    }

    fn statement(&mut self) -> Found {
        if self.cursor.peek().is_none() {
            let lacks_body =
                self.progress.has_prolog && !self.progress.is_library && self.has(LooseProlog);
            self.progress.in_body = true;
            return self.spell(
                if lacks_body { vec![Fixed("("), Fixed(")")] } else { Vec::new() },
                Mode::Operator,
            );
        }
        if self.has(ServerKeywords) && self.cursor.after("import stylesheet at").is_some() {
            // Its functions are then unknown ones.
            self.pass_declaration()?;
            return self.spell(vec![Fixed("declare"), Fixed("+ignored")], Mode::Operator);
        }
        if self.has(DraftProlog)
            && let Some(token) = self.draft_declaration()?
        {
            self.progress.is_draft = true;
            return Ok(Some(token));
        }
        self.progress.in_body =
            keywords::find(keywords::STATEMENT, self.cursor.word(), self.cursor).is_none();
        Ok(None)
    }

    fn draft_declaration(&mut self) -> Found {
        let is_at = |phrases: [&str; 2]| phrases.iter().any(|it| self.cursor.after(it).is_some());
        if is_at(["define function", "define variable"]) {
            self.cursor.eat("define");
            self.progress.is_definition = true;
            return self.spell(vec![Fixed("declare")], Mode::Declaration);
        }
        if is_at(["module \"", "module '"]) {
            self.cursor.eat("module");
            // The grammar wants a prefix, and no text can use this one.
            let mut prefix = At(self.span()).name("", "#");
            prefix.braced = false;
            return self.spell(
                vec![Fixed("module namespace"), Token::Name(prefix), Fixed("=")],
                Mode::Operator,
            );
        }
        for setting in
            ["default element namespace", "default function namespace", "default collation"]
        {
            if let Some(end) = self.cursor.after(setting).and_then(|end| end.after("=")) {
                self.cursor = end;
                return self.spell(vec![Fixed("declare"), Fixed(setting)], Mode::Operator);
            }
        }
        Ok(None)
    }

    /// After `declare`, and any annotations.
    fn declaration(&mut self) -> Found {
        match self.cursor.word() {
            "private" if self.has(ServerKeywords) => {
                self.cursor.eat("private");
                let name = At(self.span()).name(ns::XQUERY, "private");
                self.spell(vec![Token::Annotation(name)], Mode::Declaration)
            }
            // Any named type may be one of these, and a record's constructor is an unknown function.
            "type" | "record" if self.has(Version4) => self.ignored(),
            "ft-option" if self.has(FullText) => self.ignored(),
            _ => Ok(None),
        }
    }

    fn ignored(&mut self) -> Found {
        self.pass_declaration()?;
        self.spell(vec![Fixed("+ignored")], Mode::Operator)
    }

    /// Moves up to the next `;`.
    fn pass_declaration(&mut self) -> Result<()> {
        loop {
            self.skip_trivia()?;
            match self.cursor.peek() {
                None | Some(';') => return Ok(()),
                Some(quote @ ('"' | '\'')) => drop(self.string(quote)?),
                Some(_) => drop(self.cursor.bump()),
            }
        }
    }
}
