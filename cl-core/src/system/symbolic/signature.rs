//! The names and types that tables have, as a spec without moves, rules or checks.
//!
//! Provers add variables to tables and drop others. Patterns over those are read and printed
//! with this, and not with the spec as it was written.

use super::{Component, Field, Interaction, Range, Spec};
use crate::system::{ComponentType, Expr, InteractionType, Tables};

impl Spec {
    pub(crate) fn signature_of(tables: &Tables) -> Self {
        Self {
            enums: tables.enums.clone(),
            constants: tables.constants.clone(),
            components: tables.component_types.iter().map(component).collect(),
            interactions: tables.interaction_types.iter().map(interaction).collect(),
            ..Self::default()
        }
    }
}

fn component(ty: &ComponentType) -> Component {
    let fields = ty.fields.iter().map(|field| {
        let [low, high] =
            [field.domain.low, field.domain.high].map(|n| Expr::Value(n.into()).into());
        let range = Range { kind: field.domain.kind, low, high };
        Field { name: field.name.clone(), range, start: None }
    });
    let (name, states) = (ty.name.clone(), ty.states.clone());
    Component { name, states, fields: fields.collect(), ..Component::default() }
}

fn interaction(ty: &InteractionType) -> Interaction {
    Interaction { name: ty.name.clone(), ports: ty.ports.clone(), ..Interaction::default() }
}
