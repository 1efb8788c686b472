//! The variables and moves of a component type, as the language writes them.

use super::{Fairness, Field, Filter, Scope, Spec};
use crate::system::{ComponentTypeId, Expr, Kind, Operator};

impl Spec {
    /// A line for each variable, each `final` and each move of a type. The parameters of a template
    /// show as what they stand for.
    pub fn behaviour_text(&self, ty: ComponentTypeId) -> Vec<String> {
        let written = &self[ty];
        let moves = written.moves.iter().enumerate().map(|(at, each)| {
            format!("{}{}", self.move_text(ty, at), if each.updates.is_empty() { ";" } else { "" })
        });
        let fields = written.fields.iter().map(|field| self.field_text(field));
        fields.chain(written.finals.iter().map(|each| self.final_text(each))).chain(moves).collect()
    }

    fn field_text(&self, Field { name, range, start }: &Field) -> String {
        let text = |expr: &Expr| self.typed_text(expr, range.kind, Scope::default());
        let ty = match range.kind {
            Kind::Bool => "bool".to_owned(),
            Kind::Number => format!("{}..={}", text(&range.low.expr), text(&range.high.expr)),
            Kind::Enum(id) => self.enums[id.index()].name.clone(),
        };
        let start = start.as_ref().map(|start| format!(" = {}", text(&start.expr)));
        format!("var {name}: {ty}{};", start.unwrap_or_default())
    }

    fn final_text(&self, filter: &Filter) -> String {
        let (ty, mut text) = (&self[filter.ty], "final".to_owned());
        if filter.states != ty.all_states() {
            let states = filter.states.iter().map(|state| ty.states[state.index()].as_str());
            text += &format!(" {}", Vec::from_iter(states).join(", "));
        }
        if let Some(condition) = &filter.condition {
            let scope = Scope { subject: Some(filter.ty), ..Scope::default() };
            text += &format!(" if {}", self.typed_text(&condition.expr, Kind::Bool, scope));
        }
        text + ";"
    }

    /// The whole of the move at this position of a type, without a final `;`.
    pub fn move_text(&self, ty: ComponentTypeId, at: usize) -> String {
        let (fields, written) = (&self[ty].fields, &self[ty].moves[at]);
        let scope = Scope { subject: Some(ty), taken: &written.taken, variables: &[] };
        let mut text = match written.fairness {
            Fairness::May => format!("may {}", written.head),
            Fairness::Plain => written.head.clone(),
            Fairness::Fair => format!("fair {}", written.head),
        };
        if let Some(guard) = &written.guard {
            text += &format!(" if {}", self.typed_text(&guard.expr, Kind::Bool, scope));
        }
        let updates = written.updates.iter().map(|update| {
            let (field, operator) = (&fields[update.field], update.operator);
            let operand = self.typed_text(&update.operand.expr, field.range.kind, scope);
            format!("{} {}= {operand}", field.name, operator.map_or("", Operator::text))
        });
        if !written.updates.is_empty() {
            text += &format!(" {{ {} }}", Vec::from_iter(updates).join("; "));
        }
        text
    }
}
