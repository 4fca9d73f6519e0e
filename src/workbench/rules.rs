//! A set of rule files.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};

use itertools::Itertools;

use super::{export, released};
use crate::analysis::Analyzer;
use crate::datalog::{Options, Program};
use crate::inference::sources::FILES;
use crate::inference::{Engine, Policy, Stage};
use crate::ruleset::{self, Passes, PolicyRules, RuleFiles};
use crate::source::{Diagnostic, Error, Result, Source};
use crate::storage::Relations;

/// Rule files that are read at run time: the built-in ones, and yours in their place or beside them.
///
/// They are parsed, checked and planned once, for any number of runs. Cloning them is cheap.
///
/// ```
/// use xindep::{Analyzer, Expression, Rules, Schema, Verdict};
///
/// let rules = Rules::builtin().with_file("strict.rs", "meets(Role::Reach, Effect::ChangeBelow);")?;
/// let analyzer = Analyzer::new(Schema::options().any()?).with_rules(rules);
/// let query = Expression::named("query", "/a/b")?;
/// let update = Expression::named("update", "delete nodes /a/c")?;
/// assert_eq!(analyzer.check(&query, &update)?.verdict, Verdict::MayConflict);
/// # Ok::<(), xindep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rules(Arc<Files>);

#[derive(Debug)]
struct Files {
    sources: RuleFiles,
    /// Those of a folder's `passes/` and `policies/`.
    passes: Passes,
    policies: RuleFiles,
    program: OnceLock<Result<Arc<Program>>>,
}

impl Rules {
    /// The files that the compiled rules are made from.
    pub fn builtin() -> Self {
        static BUILTIN: LazyLock<Rules> = LazyLock::new(|| {
            let (passes, policies, program) = Default::default();
            let sources = RuleFiles::new(FILES.iter().copied());
            Rules(Arc::new(Files { sources, passes, policies, program }))
        });
        BUILTIN.clone()
    }

    /// The built-in files, with each `.rs` file of `folder` added as by [`Self::with_file`].
    ///
    /// The folder may also be laid out as `rules/` is, wholly or in part.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let mut files = RuleFiles::read(folder)?;
        let stages = Stage::ALL.iter().map(|stage| format!("{stage:?}").to_lowercase());
        for (number, stage) in ["input".to_owned()].into_iter().chain(stages).enumerate() {
            let inner = RuleFiles::read_if_there(&folder.join(format!("{number}-{stage}")))?;
            for (name, source) in inner.iter() {
                if let Some(other) = files.get(name) {
                    let (first, second) = (other.name(), source.name());
                    return Err(Error::new(format!("{first} and {second} have the same name"))
                        .with_help("a file replaces the built-in one of its name: keep one"));
                }
                files.set(name, Arc::clone(source));
            }
        }
        let passes = RuleFiles::read_if_there(&folder.join("passes"))?;
        let policies = RuleFiles::read_if_there(&folder.join("policies"))?;
        if files.is_empty() && passes.is_empty() && policies.is_empty() {
            return Err(RuleFiles::none_in(folder));
        }
        let sources = Self::builtin().0.sources.clone().overlaid(&files)?;
        Self::checked(sources, Passes::with(&passes)?, policies)
    }

    /// Replaces the file called `name`, such as `axes.rs`, or adds one if there is none.
    pub fn with_file(self, name: &str, text: impl Into<String>) -> Result<Self> {
        let mut sources = self.0.sources.clone();
        sources.set(name, Source::new(name, text));
        Self::checked(sources, self.0.passes.clone(), self.0.policies.clone())
    }

    /// The name and the text of each file.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.sources.iter().map(|(name, source)| (name, source.text()))
    }

    /// Writes each file into `folder`, which is made if need be.
    ///
    /// If one is there already with another text, that is an error, and nothing is written.
    pub fn export(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.export_some(folder.as_ref(), &[]).map(drop)
    }

    /// The same for the files and folders called `names`, if there are any. Gives their paths.
    pub(crate) fn export_some(&self, folder: &Path, names: &[String]) -> Result<Vec<PathBuf>> {
        export::export(&self.0.sources, folder, names)
    }

    /// The file `policies/{name}.rs` of the folder that these were read from.
    pub(crate) fn policy(&self, name: &str) -> Option<&Arc<Source>> {
        self.0.policies.get(&format!("{name}.rs"))
    }

    /// Where these files do not do what their author may think.
    pub(crate) fn warnings(&self) -> Vec<Diagnostic> {
        self.program().map_or_else(
            |_| Vec::new(),
            |program| {
                let mut warnings = namesakes(program);
                warnings.extend(released::left_out(&self.0.sources, program));
                warnings
            },
        )
    }

    pub(super) fn is_builtin(&self) -> bool {
        Arc::ptr_eq(&self.0, &Self::builtin().0)
    }

    fn checked(sources: RuleFiles, passes: Passes, policies: RuleFiles) -> Result<Self> {
        let rules = Self(Arc::new(Files { sources, passes, policies, program: OnceLock::new() }));
        rules.program()?;
        Ok(rules)
    }

    pub(crate) fn program(&self) -> Result<&Arc<Program>> {
        let checked = self.0.program.get_or_init(|| {
            let program = released::program(&self.0.sources)?;
            ruleset::check_interface(&program)?;
            Ok(Arc::new(program))
        });
        checked.as_ref().map_err(Error::clone)
    }

    pub(crate) fn passes(&self) -> &Passes {
        &self.0.passes
    }
}

/// A warning for each rule of a user's that has the name of a built-in one which still stands.
pub(crate) fn namesakes(program: &Program) -> Vec<Diagnostic> {
    let rules = program.rules().map(|(_, rule)| rule);
    let (own, built_in): (Vec<_>, Vec<_>) =
        rules.partition(|rule| rule.location.source().path().is_some());
    let own = own.into_iter().unique_by(|rule| &rule.name);
    own.filter(|rule| built_in.iter().any(|other| other.name == rule.name))
        .map(|rule| {
            let name = &rule.name;
            Diagnostic::new(format!("this adds to the built-in rule ({name}), which still holds"))
                .at(rule.location.clone())
                .with_help(format!("to take its place, write `// REPLACE ({name})`"))
        })
        .collect()
}

impl Engine for Rules {
    fn run(&self, relations: &mut Relations) -> Result<()> {
        ruleset::evaluate(self.program()?, relations, &Options::default(), None).map(drop)
    }
}

impl Analyzer {
    /// Runs `rules` in the place of the compiled ones. The verdicts are then as sound as they are.
    pub fn with_rules(mut self, rules: Rules) -> Self {
        self.settings.passes = rules.passes().clone();
        self.with_engine(Arc::new(rules))
    }

    /// Keeps chains as the rule file `policy` says, which is written like those of `rules/policies`.
    ///
    /// ```
    /// use xindep::{Analyzer, Expression, Schema, Source, Verdict};
    ///
    /// let rule = "context_below(context, node, followed_by(Context::EMPTY, node)) <-- asked(context, node);";
    /// let analyzer = Analyzer::new(Schema::parse("<!ELEMENT a (b, c)> <!ELEMENT b EMPTY> <!ELEMENT c EMPTY>")?)
    ///     .with_policy_rules(Source::new("types.rs", rule))?;
    /// let (query, update) = (Expression::parse("//b")?, Expression::parse("delete nodes //c")?);
    /// assert_eq!(analyzer.check(&query, &update)?.verdict, Verdict::Independent);
    /// # Ok::<(), xindep::Error>(())
    /// ```
    pub fn with_policy_rules(mut self, policy: Arc<Source>) -> Result<Self> {
        let rules = PolicyRules::new(policy);
        self.settings.policy = if rules.needs_k()? { Policy::Chains } else { Policy::Graph };
        self.settings.policy_rules = Some(rules);
        Ok(self)
    }

    /// Takes the policy of that name in the folder of `rules`, or the built-in one, or that file.
    pub(crate) fn with_policy_named(self, name: &str, rules: Option<&Rules>) -> Result<Self> {
        let built_in = [("graph", Policy::Graph), ("dag", Policy::Dag), ("chains", Policy::Chains)];
        let policy = built_in.iter().find(|&&(known, _)| known == name);
        match (rules.and_then(|rules| rules.policy(name)), policy) {
            (Some(own), _) => self.with_policy_rules(Arc::clone(own)),
            (None, Some(&(_, policy))) => Ok(self.with_policy(policy)),
            _ if name.ends_with(".rs") => self.with_policy_rules(Source::read(name)?),
            _ => Err(Error::new(format!("there is no policy `{name}`"))
                .with_help("give graph, dag, chains, or a rule file whose name ends in .rs")),
        }
    }
}
