//! Core expressions as facts.

use crate::core::{Action, Core, Expr, Op, Tree};
use crate::domain::{Count, MadeType, Origin, Realm, State, StateParts, Subject, Type, Universe};
use crate::lower::Lowered;
use crate::storage::Relations;

/// The facts that belong to one subject.
pub(crate) fn subject(subject: Subject, lowered: &Lowered, core: &Core, facts: &mut Relations) {
    for &expr in &lowered.exprs {
        match &core.node(expr).op {
            Op::Root(_) => facts.starts_at.push((subject, expr)),
            Op::UnknownCall { name, arguments, anything } => {
                facts.unknown_call.push((
                    subject,
                    expr,
                    *name,
                    arguments.len() as Count,
                    *anything,
                ));
            }
            _ => {}
        }
    }
}

/// The type of what `expr` builds, if it is a constructor.
pub(crate) fn built_type(expr: Expr, core: &Core, universe: &mut Universe) -> Option<Type> {
    let Op::Construct { kind, name, .. } = core.node(expr).op else { return None };
    Some(universe.make_type(MadeType { kind, name, constructor: Some(expr) }))
}

/// The item that `expr` is, if it is one.
fn constant(expr: Expr, core: &Core, universe: &mut Universe) -> Option<State> {
    let (origin, node) = match core.node(expr).op {
        Op::Root(Tree::Document) => return Some(State::DOCUMENT),
        Op::Root(Tree::Foreign) => return Some(State::FOREIGN),
        Op::Root(Tree::Files) => return Some(State::FILES),
        Op::Atom { number, .. } => {
            (Origin::Alone, if number { Type::NUMBER } else { Type::ATOMIC })
        }
        Op::Function { .. } | Op::Container(_) => (Origin::Item(expr), Type::FUNCTION),
        Op::Fresh(kind) => (Origin::Alone, Type::any_node(kind)),
        _ => (Origin::Alone, built_type(expr, core, universe)?),
    };
    Some(universe.state(StateParts::new(origin, node, Realm::Constructed)))
}

fn numbered(expr: Expr, parts: &[Expr]) -> impl Iterator<Item = (Expr, Count, Expr)> {
    parts.iter().zip(1..).map(move |(&part, index)| (expr, index, part))
}

/// The facts that say what `expr` is.
pub(crate) fn expression(expr: Expr, core: &Core, universe: &mut Universe, facts: &mut Relations) {
    let node = core.node(expr);
    facts.reads.extend(node.reads.iter().map(|&(operand, role)| (expr, operand, role)));
    facts.constant.extend(constant(expr, core, universe).map(|state| (expr, state)));
    match node.op {
        Op::Empty | Op::Root(_) | Op::Atom { .. } | Op::Fresh(_) | Op::Variable { .. } => {}
        Op::Sequence(left, right) => facts.sequence.push((expr, left, right)),
        Op::Step { context, axis, test, .. } => facts.step.push((expr, context, axis, test)),
        Op::For { variable, body, predicate } => {
            let Op::Variable { source } = core.node(variable).op else { return };
            facts.for_each.push((expr, variable, source, body));
            facts.filter.extend(predicate.map(|predicate| (expr, source, predicate)));
        }
        Op::Alias(value) => facts.alias.push((expr, value)),
        Op::Guarded { condition, body } => facts.guarded.push((expr, condition, body)),
        Op::Narrowed { wider, variable, condition } => {
            facts.narrowed.push((expr, wider, variable, condition))
        }
        Op::Sift { source, .. } => facts.narrowed.push((expr, source, expr, source)),
        Op::Set { operator, left, right } => {
            facts.set_operation.push((expr, operator, left, right))
        }
        Op::Topmost(source) => facts.topmost.push((expr, source)),
        Op::SplitByParent { source, levels } => facts.split_by_parent.push((expr, source, levels)),
        Op::SplitByAncestor { source, test } => facts.split_by_ancestor.push((expr, source, test)),
        Op::Construct { ref content, .. } => {
            facts.known_type.extend(built_type(expr, core, universe).map(|built| (built,)));
            facts.content.extend(numbered(expr, content));
        }
        Op::Snapshot { source, tree } => {
            facts.snapshot.push((expr, source));
            facts.alias.push((expr, tree));
        }
        Op::Receiver { ref operands, .. } => {
            let distinct = itertools::Itertools::unique(operands.iter());
            facts.receives.extend(distinct.map(|&operand| (expr, operand)));
        }
        Op::Function { ref parameters, body } => {
            facts.function.extend(body.map(|body| (expr, parameters.len() as Count, body)));
            facts.parameter.extend(numbered(expr, parameters));
        }
        Op::Call { callee, ref arguments } => {
            facts.call.push((expr, callee, arguments.len() as Count));
            facts.argument.extend(numbered(expr, arguments));
        }
        Op::UnknownCall { ref arguments, .. } => facts.argument.extend(numbered(expr, arguments)),
        Op::Container(ref entries) => {
            let distinct = itertools::Itertools::unique(entries.iter());
            facts.entry.extend(distinct.map(|&(key, value)| (expr, key, value)));
        }
        Op::Lookup { source, key } => facts.lookup.push((expr, source, key)),
        Op::UnknownUpdate => facts.unknown_update.push((expr,)),
        Op::Update { target, ref action } => update(expr, target, action, facts),
    }
}

fn update(expr: Expr, target: Expr, action: &Action, facts: &mut Relations) {
    match *action {
        Action::Delete => facts.delete.push((expr, target)),
        Action::Insert(position, ref content) => {
            facts.insert.push((expr, position, target));
            facts.content.extend(numbered(expr, content));
        }
        Action::Replace(content) => {
            facts.replace.push((expr, target));
            facts.content.push((expr, 1, content));
        }
        Action::ReplaceValue { may_be_empty } => {
            facts.replace_value.push((expr, target, may_be_empty))
        }
        Action::Rename { element, other, .. } => facts.rename.push((expr, target, element, other)),
        Action::Put => facts.put.push((expr, target)),
    }
}
