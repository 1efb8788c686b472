//! A counterexample: its instance, its trace, and what is wrong at the end.

use cl_core::instance::{Instance, Transition};
use cl_core::system::Property;

use super::instance;
use super::page::{Page, abridge, count, grouped, separated};
use crate::report::culprits::Culprit;
use crate::report::{Counterexample, Report};

/// Steps past which the middle of a trace is left out.
const STEPS: usize = 150;
/// Stuck components past which only the first few of each type and state are explained.
const STUCK: usize = 12;
const ALIKE: usize = 2;
/// Reasons given for one component.
const REASONS: usize = 6;

pub(super) fn write(page: &mut Page, report: &Report, bug: &Counterexample) {
    let size = count(bug.instance.size(), "component");
    let claim = match bug.smallest {
        true => "the smallest that goes wrong",
        false => "a budget ran out before all smaller ones were ruled out",
    };
    page.paragraph(1, &format!("instance of {size} ({claim}):"));
    instance::write(page, &bug.instance, &bug.start);
    trace(page, bug);

    let culprits = report.culprits();
    match report.property {
        Property::Deadlock => page.paragraph(1, "deadlock:"),
        Property::DeadlockOf(_) => unimplemented!(),
        Property::Pattern(_) if culprits.is_empty() => page.paragraph(1, "the pattern matches"),
        Property::Pattern(_) => page.paragraph(1, "the pattern matches:"),
    }
    let abridged = report.property == Property::Deadlock && culprits.len() > STUCK;
    let rows = match abridged {
        true => alike_rows(&bug.instance, &culprits),
        false => culprits.iter().flat_map(|culprit| rows(&bug.instance, culprit)).collect(),
    };
    page.table(2, &rows);
}

fn trace(page: &mut Page, bug: &Counterexample) {
    if bug.steps.is_empty() {
        return page.paragraph(1, "trace: none, it starts that way");
    }
    page.paragraph(1, &format!("trace of {}:", count(bug.steps.len(), "step")));
    let digits = bug.steps.len().to_string().len();
    let row = |&(i, step): &(usize, &Transition)| {
        let actor =
            step.interaction.map_or("(internal)".into(), |i| bug.instance.interaction_name(i));
        (format!("{:digits$}. {actor}", i + 1), moves(&bug.instance, step))
    };
    let steps: Vec<_> = bug.steps.iter().enumerate().collect();
    page.table(2, &abridge(&steps, STEPS, row, |n| (format!("... {n} more steps ..."), vec![])));
}

fn moves(instance: &Instance, step: &Transition) -> Vec<String> {
    let moved = step.pre().zip(step.post()).filter(|(from, to)| from != to).map(|(from, to)| {
        let name = instance.component_name(from.component);
        format!("{name} {} -> {}", instance.state_name(from), instance.state_name(to))
    });
    separated(moved.collect(), ",")
}

/// One row for each thing that is said of the component.
fn rows(instance: &Instance, culprit: &Culprit) -> Vec<(String, Vec<String>)> {
    let place = culprit.place;
    let name = instance.component_name(place.component);
    let mut label = format!("{name} ({})", instance.state_name(place));
    let notes = abridge(&culprit.notes, REASONS, String::clone, |n| format!("... {n} more ..."));
    let words = |note: &String| note.split(' ').map(str::to_owned).collect();
    notes.iter().map(|note| (std::mem::take(&mut label), words(note))).collect()
}

fn alike_rows(instance: &Instance, culprits: &[Culprit]) -> Vec<(String, Vec<String>)> {
    let kind = |c: &Culprit| (instance.components()[c.place.component].ty, c.place.state);
    let mut all = Vec::new();
    for ((ty, _), alike) in grouped(culprits.iter().map(|culprit| (kind(culprit), culprit))) {
        let shown = if alike.len() > ALIKE + 1 { ALIKE } else { alike.len() };
        all.extend(alike[..shown].iter().flat_map(|culprit| rows(instance, culprit)));
        if let rest @ [first, ..] = &alike[shown..] {
            let (ty, state) = (&instance.system()[ty].name, instance.state_name(first.place));
            all.push((format!("... and {} more of {ty}@{state}", rest.len()), vec![]));
        }
    }
    all
}
