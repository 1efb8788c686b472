//! A counterexample to step through. `page.js` does the stepping.

use cl_core::instance::{Instance, Transition};
use cl_core::system::{ComponentTypeId, Property};
use cl_solver::{Counterexample, Report};
use maud::{Markup, html};
use serde_json::{Value, json};

use super::figures;
use crate::drawing::shortened;

/// Components whose part in the bad marking is spelled out. All of them are ringed.
const EXPLAINED: usize = 40;
/// Things said of one of them.
const NOTES: usize = 6;

pub fn section(report: &Report, bug: &Counterexample) -> Markup {
    let (instance, culprits) = (bug.instance(), report.culprits());
    let blamed: Vec<usize> = culprits.iter().map(|culprit| culprit.place.component).collect();
    let ending =
        if *report.property() == Property::Deadlock { "Deadlock" } else { "The pattern matches" };
    html! {
        .viewer.stepper data-trace=(trace(bug, &blamed)) {
            (super::canvas(&figures::marked(instance, bug.start())))
            aside {
                .controls {
                    button data-go="first" title="Start (Home)" aria-label="Start" { "«" }
                    button data-go="back" title="Back (←)" { "‹ Back" }
                    button.main data-go="next" title="Next (→)" { "Next ›" }
                    button data-go="last" title="End (End)" aria-label="End" { "»" }
                    output aria-live="polite" {}
                }
                ol.choices {
                    li { button { b { "Start" } span { (size(bug)) } } }
                    @for (i, step) in bug.steps().iter().enumerate() {
                        li { button { (describe(instance, i, step)) } }
                    }
                }
                .ending {
                    h3 { (ending) }
                    @for culprit in culprits.iter().take(EXPLAINED) {
                        p {
                            b { (instance.component_name(culprit.place.component)) } " "
                            @for note in culprit.notes.iter().take(NOTES) { span { (note) } }
                            @if culprit.notes.len() > NOTES { span { "and " (culprit.notes.len() - NOTES) " more" } }
                        }
                    }
                    @if culprits.len() > EXPLAINED { p { "and " (culprits.len() - EXPLAINED) " more" } }
                }
            }
        }
    }
}

fn size(bug: &Counterexample) -> String {
    let claim =
        if bug.is_smallest() { "the smallest that goes wrong" } else { "perhaps not the smallest" };
    format!("size {}, {claim}", bug.instance().size())
}

fn describe(instance: &Instance, index: usize, step: &Transition) -> Markup {
    html! {
        b { (index + 1) ". " (step.interaction.map_or("internal step".into(), |i| instance.interaction_name(i))) }
        @for (from, to) in step.pre().zip(step.post()).filter(|(from, to)| from != to) {
            span {
                (instance.component_name(from.component)) " "
                (instance.state_name(from)) " → " (instance.state_name(to))
            }
        }
    }
}

/// The `Trace` of `page.js`.
fn trace(bug: &Counterexample, culprits: &[usize]) -> Value {
    let (instance, system) = (bug.instance(), bug.instance().system());
    let looks = system.component_types().iter().enumerate().map(|(id, ty)| -> Value {
        let tone = |state| figures::tone(system, ComponentTypeId::new(id), state);
        let states = ty.all_states().iter().zip(&ty.states);
        states
            .map(|(state, name)| json!({ "name": shortened(name), "tone": tone(state) }))
            .collect()
    });
    let steps = bug.steps().iter().map(|step| {
        let moves: Value = step.post().map(|to| json!([to.component, to.state.index()])).collect();
        json!({ "link": step.interaction, "moves": moves })
    });
    json!({
        "looks": looks.collect::<Value>(),
        "types": instance.components().iter().map(|each| each.ty.index()).collect::<Value>(),
        "start": bug.start().iter().map(|state| state.index()).collect::<Value>(),
        "steps": steps.collect::<Value>(),
        "culprits": culprits,
    })
}
