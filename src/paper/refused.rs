//! The names of the constructs that the paper's grammars lack.

use crate::syntax::ast::ExprKind;

pub(super) fn construct(kind: &ExprKind) -> String {
    match kind {
        ExprKind::Call { name, .. } => return format!("the function {name}()"),
        ExprKind::Literal(_) => "a number or a position",
        ExprKind::Comparison { .. } => "a comparison",
        ExprKind::And(_) | ExprKind::Or(_) => "`and` or `or` outside a condition",
        ExprKind::Arithmetic { .. } | ExprKind::Unary { .. } | ExprKind::Range { .. } => {
            "arithmetic"
        }
        ExprKind::Concat(_) | ExprKind::StringConstructor(_) => "a computed string",
        ExprKind::Union(_) => "a union",
        ExprKind::IntersectExcept { .. } => "`intersect` or `except`",
        ExprKind::SimpleMap(_) => "the operator `!`",
        ExprKind::Typed { .. } | ExprKind::Typeswitch { .. } => "a test or a cast of a type",
        ExprKind::Quantified { .. } => "`some` or `every`",
        ExprKind::Switch { .. } => "`switch`",
        ExprKind::Try { .. } => "`try`",
        ExprKind::DynamicCall { .. } | ExprKind::FunctionRef { .. } => "a function item",
        ExprKind::InlineFunction(_) => "an inline function",
        ExprKind::Map(_) | ExprKind::Lookup { .. } => "a map or a lookup",
        ExprKind::SquareArray(_) | ExprKind::CurlyArray(_) => "an array",
        ExprKind::ReplaceValue { .. } => "`replace value of`",
        ExprKind::Copy { .. } | ExprKind::TransformWith { .. } => "a modified copy",
        ExprKind::Validate { .. } => "`validate`",
        ExprKind::Ordering { .. } => "`ordered` or `unordered`",
        ExprKind::Extension { .. } => "a pragma",
        _ => "this expression",
    }
    .to_owned()
}
