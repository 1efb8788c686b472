//! The component types of a file: their variables, a table of their moves, and small automata.

use cl_core::system::symbolic::{self, Fairness, Spec};
use cl_core::system::{ComponentTypeId, Kind, Operator, System};
use maud::{Markup, html};

use super::figures;
use crate::outcome::Checked;

/// The states and arrows past which an automaton is harder to read than the table of its moves.
const MOST_STATES: usize = 10;
const MOST_ARROWS: usize = 20;

/// The components as some checks of one file see them. Checks share a view unless their constants
/// switch different moves off.
pub struct View {
    file: String,
    /// Positions among all the checks of the page.
    pub checks: Vec<usize>,
    body: Markup,
}

pub fn views(checks: &[Checked]) -> Vec<View> {
    let mut views: Vec<View> = Vec::new();
    // The earlier checks with their views, so that the same constants are not drawn twice.
    let mut seen: Vec<(&Checked, usize)> = Vec::new();
    for (at, checked) in checks.iter().enumerate() {
        let Checked { file, report } = checked;
        let same = |known: &Checked| {
            known.file == *file && known.report.system().constants() == report.system().constants()
        };
        let view = seen.iter().find(|(known, _)| same(known)).map(|&(_, view)| view);
        let view = view.unwrap_or_else(|| {
            let body = types(report.system());
            let known = views.iter().position(|view| view.file == *file && view.body.0 == body.0);
            known.unwrap_or_else(|| {
                views.push(View { file: file.clone(), checks: Vec::new(), body });
                views.len() - 1
            })
        });
        seen.push((checked, view));
        views[view].checks.push(at);
    }
    views
}

pub fn section(number: usize, view: &View, checks: &[Checked]) -> Markup {
    html! {
        section.components id={ "components-" (number) } {
            h2 { "Components " small { (view.file) } }
            p.note {
                "As they are in "
                @for (i, &at) in view.checks.iter().enumerate() {
                    @if i > 0 { ", " }
                    a href={ "#check-" (at) } { (checks[at].report.name()) }
                }
                ". A move that is struck out is switched off by the constants there. In a drawing, \
                 τ is an internal step and a state with a heavy border is final."
            }
            (view.body)
        }
    }
}

fn types(system: &System) -> Markup {
    let ids = (0..system.component_types().len()).map(ComponentTypeId::new);
    html! { .automata { @for id in ids { (component(system, id)) } } }
}

fn component(system: &System, id: ComponentTypeId) -> Markup {
    let (spec, automaton) = (system.symbolic(), figures::automaton(system, id));
    let ty = &spec[id];
    let is_readable =
        (2..=MOST_STATES).contains(&automaton.nodes.len()) && automaton.links.len() <= MOST_ARROWS;
    let constants: Vec<i64> = system.constants().iter().map(|each| each.value).collect();
    html! {
        figure {
            figcaption { h3 { (ty.name) } @if !ty.doc.is_empty() { p.doc { (ty.doc) } } }
            ul.variables {
                @if !is_readable && ty.states != ["_"] { li { "states " (ty.states.join(", ")) } }
                @for field in &ty.fields { li { (declaration(spec, field)) } }
                @for filter in &ty.finals { li { (finals(ty, filter)) } }
            }
            @if is_readable { (figures::canvas(&automaton)) }
            @if !ty.moves.is_empty() {
                table.moves {
                    thead { tr { th { "Move" } th { "If" } th { "Then" } } }
                    tbody { @for each in &ty.moves { (row(ty, each, &constants)) } }
                }
            }
        }
    }
}

fn row(ty: &symbolic::Component, written: &symbolic::Move, constants: &[i64]) -> Markup {
    let guard = written.guard.as_ref();
    let is_off = guard.is_some_and(|guard| {
        guard.expr.conjuncts().into_iter().any(|part| part.constant_value(constants) == Some(0))
    });
    let update = |update: &symbolic::Update| {
        let (name, operator) = (&ty.fields[update.field].name, update.operator);
        format!("{name} {}= {}", operator.map_or("", Operator::text), update.operand.text)
    };
    html! {
        tr.off[is_off] {
            td {
                @match written.fairness {
                    Fairness::May => { b { "may " } }
                    Fairness::Fair => { b { "fair " } }
                    Fairness::Plain => {}
                }
                (written.head)
            }
            td { (guard.map_or("", |guard| &guard.text)) }
            td { (Vec::from_iter(written.updates.iter().map(update)).join("; ")) }
        }
    }
}

/// `var free: 0..=SIZE = SIZE`.
fn declaration(spec: &Spec, field: &symbolic::Field) -> String {
    let values = match field.range.kind {
        Kind::Bool => "bool".to_owned(),
        Kind::Number => format!("{}..={}", field.range.low.text, field.range.high.text),
        Kind::Enum(id) => spec.enums[id.index()].name.clone(),
    };
    let start = field.start.as_ref().map_or(String::new(), |start| format!(" = {}", start.text));
    format!("var {}: {values}{start}", field.name)
}

/// `final idle, done if n == 0`.
fn finals(ty: &symbolic::Component, filter: &symbolic::Filter) -> String {
    let states = filter.states.iter().map(|state| ty.states[state.index()].as_str());
    let states = Vec::from_iter(states.filter(|&name| name != "_")).join(", ");
    let condition = filter.condition.as_ref().map_or(String::new(), |c| format!("if {}", c.text));
    let words = ["final", &states, &condition];
    Vec::from_iter(words.into_iter().filter(|word| !word.is_empty())).join(" ")
}
