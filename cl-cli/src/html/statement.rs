//! What a check says: its property, and the constants that it says it of.

use cl_core::system::symbolic::{Check, Property, Spec};
use cl_core::system::{Constant, Expr};
use cl_solver::Report;
use maud::{Markup, html};

pub fn of(report: &Report, components: usize) -> Markup {
    let (system, spec) = (report.system(), report.system().symbolic());
    let Some(check) = spec.check(report.name()) else { return html! {} };
    // A ranged constant, and one that follows from it, has no single value.
    let fixed = system.constants().iter().zip(&check.constants).filter_map(|(constant, value)| {
        let (Constant { name, kind, .. }, Expr::Value(value)) = (constant, value) else {
            return None;
        };
        Some(format!("{name} = {}", system.value(*kind, *value)))
    });
    let fixed = Vec::from_iter(fixed).join(", ");
    html! {
        @if !check.doc.is_empty() { p.doc { (check.doc) } }
        p.statement {
            code {
                @if !check.with.is_empty() { "with " (check.with) ": " }
                "never " (property(spec, check))
            }
        }
        p.note.constants {
            @if !fixed.is_empty() { "Constants: " (fixed) ". " }
            a href={ "#components-" (components) } { "Its components" }
        }
    }
}

fn property(spec: &Spec, check: &Check) -> String {
    match &check.property {
        Property::Deadlock => "deadlock".to_owned(),
        Property::DeadlockOf(filter) => format!("deadlock of {}", spec.filter_text(filter)),
        Property::Pattern(pattern) => spec.pattern_text(pattern),
        Property::Forever(pattern) => format!("forever {}", spec.pattern_text(pattern)),
        Property::Starvation { of, until } => {
            let text = spec.filter_text(until);
            let until = text.strip_prefix(&spec[until.ty].name).unwrap_or(&text);
            format!("starvation of {} until {until}", spec.filter_text(of))
        }
    }
}
