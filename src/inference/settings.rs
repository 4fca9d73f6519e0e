//! All that a verdict depends on besides its two expressions.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::engine::Engine;
use crate::dialect::Dialect;
use crate::domain::{ContextPolicy, SchemaTypes, Store};
use crate::lower::Outside;
use crate::ruleset::{Paper, Passes, PolicyRules};
use crate::schema::Schema;
use crate::syntax::Expression;

/// How a set of chains is kept. All three run the same rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// As a graph that may have cycles: the paper's infinite analysis, which needs no k.
    #[default]
    Graph,
    /// As the paper's CDAG, with a state for each type at each depth up to k·|d|.
    Dag,
    /// One by one, with at most k of each tag: the paper's §5, literally.
    Chains,
}

#[derive(Clone)]
pub(crate) struct Settings {
    pub schema: Schema,
    types: Arc<OnceLock<Arc<SchemaTypes>>>,
    pub policy: Policy,
    /// Those of `policy`. A user's own count as `Graph` if they need no k, and else as `Chains`.
    pub policy_rules: Option<PolicyRules>,
    pub passes: Passes,
    /// With these, the paper's own calculus decides pairs and lists chains.
    pub paper: Option<Paper>,
    pub k: Option<u32>,
    pub budget: u64,
    pub outside: Outside,
    /// The schema of each of `outside.stores`.
    store_schemas: Vec<Schema>,
    pub engine: Option<Arc<dyn Engine>>,
}

impl Settings {
    pub fn new(schema: Schema, budget: u64) -> Self {
        let (types, policy, policy_rules, passes, store_schemas) = Default::default();
        let outside = Outside { has_schema: !schema.is_any(), ..Outside::default() };
        Self {
            schema,
            types,
            policy,
            policy_rules,
            passes,
            k: None,
            budget,
            outside,
            store_schemas,
            engine: None,
            paper: None,
        }
    }

    /// What is known of the world outside, to change it.
    pub fn outside_mut(&mut self) -> &mut Outside {
        self.types = Arc::default();
        &mut self.outside
    }

    pub fn add_store(&mut self, address: String, schema: Schema) {
        self.outside_mut().stores.push(address);
        self.store_schemas.push(schema);
    }

    /// These settings, in the dialect that one of `expressions` asks for if they name none.
    pub fn for_expressions<'e>(
        &self,
        expressions: impl IntoIterator<Item = &'e Expression>,
    ) -> Cow<'_, Self> {
        let asked = expressions.into_iter().map(Expression::dialect).max();
        self.in_dialect(asked.unwrap_or_default())
    }

    pub fn in_dialect(&self, dialect: Dialect) -> Cow<'_, Self> {
        let mut settings = Cow::Borrowed(self);
        if self.outside.dialect == Dialect::default() && dialect != Dialect::default() {
            settings.to_mut().outside_mut().dialect = dialect;
        }
        settings
    }

    /// Puts `types` in the place of those of the schema.
    pub fn set_types(&mut self, types: SchemaTypes) {
        self.types = Arc::new(Arc::new(types).into());
    }

    /// Lets all documents have any shape.
    pub fn forget_schemas(&mut self) {
        self.schema = Schema::any();
        self.store_schemas.fill(Schema::any());
        self.outside_mut().has_schema = false;
    }

    pub fn set_policy(&mut self, policy: Policy) {
        self.policy = policy;
        self.policy_rules = match policy {
            // Its one rule gives every state the empty context, which is not worth asking.
            Policy::Graph => None,
            Policy::Dag => PolicyRules::built_in("dag"),
            Policy::Chains => PolicyRules::built_in("chains"),
        };
    }

    pub fn context_policy(&self) -> Option<Box<dyn ContextPolicy>> {
        self.policy_rules.as_ref().map(PolicyRules::start)
    }

    pub fn types(&self) -> &Arc<SchemaTypes> {
        self.types.get_or_init(|| {
            let types = SchemaTypes::new(&self.schema);
            Arc::new(if self.outside.has_stores() {
                types.with_stores(&self.stores())
            } else {
                types
            })
        })
    }

    fn stores(&self) -> Vec<Store<'_>> {
        let (outside, meaning) = (&self.outside, self.outside.dialect.meaning());
        let declared = outside.addresses(&outside.stores).into_iter().zip(&self.store_schemas);
        let mut stores: Vec<Store<'_>> = declared
            .filter(|(_, schema)| !schema.is_any())
            .map(|(address, schema)| Store { addresses: vec![address], schema: Some(schema) })
            .collect();
        // Where the context is one document, that fits the schema even if no address is said to.
        let is_used = !outside.documents.is_empty() || !meaning.context_spans_database;
        if meaning.is_database && outside.has_schema && is_used {
            stores.push(Store { addresses: outside.addresses(&outside.documents), schema: None });
        }
        stores
    }
}
