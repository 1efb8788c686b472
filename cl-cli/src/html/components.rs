//! The component types of a file: their automata and their variables.

use cl_core::system::{ComponentTypeId, Field, Kind, System};
use maud::{Markup, html};

use super::figures;

pub fn section(file: &str, system: &System) -> Markup {
    let types = system.component_types();
    let constants: Vec<String> = (system.constants().iter())
        .map(|each| format!("{} = {}", each.name, system.value(each.kind, each.value)))
        .collect();
    html! {
        section {
            h2 { "Components " small { (file) } }
            p.note {
                "τ is an internal step. A state with a heavy border is final."
                @if types.iter().any(|ty| !ty.fields.is_empty()) {
                    " A move is drawn if it is possible for some values of the variables."
                }
                @if !constants.is_empty() { " They are drawn for " (constants.join(", ")) "." }
            }
            .automata {
                @for id in (0..types.len()).map(ComponentTypeId::new) { (component(system, id)) }
            }
        }
    }
}

fn component(system: &System, id: ComponentTypeId) -> Markup {
    let ty = &system[id];
    let has_states = ty.behaviour.all().first().and_then(|q| system.local_state(id, q)).is_some();
    html! {
        figure {
            figcaption { h3 { (ty.name) } @if !ty.doc.is_empty() { p.doc { (ty.doc) } } }
            @if !ty.fields.is_empty() {
                ul.variables { @for field in &ty.fields { li { (declaration(system, field)) } } }
            }
            @if has_states {
                (figures::canvas(&figures::automaton(system, id)))
            } @else if !ty.ports.is_empty() {
                p.note { "Its ports: " (ty.ports.join(", ")) }
            }
        }
    }
}

/// `var free: 0..=4 = 4`.
fn declaration(system: &System, Field { name, domain, start, .. }: &Field) -> String {
    let values = match domain.kind {
        Kind::Bool => "bool".to_owned(),
        Kind::Number => format!("{}..={}", domain.low, domain.high),
        Kind::Enum(id) => system.enums()[id.index()].name.clone(),
    };
    let start =
        start.map_or(String::new(), |start| format!(" = {}", system.value(domain.kind, start)));
    format!("var {name}: {values}{start}")
}
