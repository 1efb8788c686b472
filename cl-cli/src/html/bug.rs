//! A counterexample to step through. `page.js` does the stepping.

use std::collections::BTreeMap;

use cl_core::instance::{Instance, LocalShift, Step};
use cl_core::system::LocalId;
use cl_core::wording::{MOST, abridge, count};
use cl_solver::{Counterexample, Finding, Report};
use maud::{Markup, html};
use serde_json::{Value, json};

use super::figures::{self, Look};
use crate::drawing::{Figure, Link, shortened};

/// Arrows to participants that no atom names, past which none is drawn. Who moves is still lit.
const ARROWS: usize = 300;

pub fn section(report: &Report, bug: &Counterexample) -> Markup {
    let (instance, diagnosis) = (bug.instance(), bug.diagnosis(report.property()));
    let mut figure = figures::marked(instance, bug.local_start());
    let mut trace = trace(bug, &mut figure);
    trace["culprits"] = json!(diagnosis.culprits);
    trace["loopFrom"] = json!(bug.loop_from());
    let constants = bug.constants().iter().map(|(name, value)| format!("{name} = {value}"));
    let constants = Vec::from_iter(constants).join(", ");
    let (steps, loop_from) = (bug.local_steps(), bug.loop_from());
    let (stem, cycle) = steps.split_at(loop_from.unwrap_or(steps.len()));
    let items = |from: usize, steps: &[Step]| {
        html! {
            @for (i, step) in (from..).zip(steps) { li { button { (describe(instance, i, step)) } } }
        }
    };
    html! {
        @if !constants.is_empty() { p.chosen { "It goes wrong with " code { (constants) } "." } }
        .viewer.stepper tabindex="0" data-trace=(trace) {
            .stage { (figures::canvas(&figure)) ul.changes {} }
            aside {
                .controls {
                    button data-go="first" title="Start (Home)" aria-label="Start" { "«" }
                    button data-go="back" title="Back (←)" { "‹ Back" }
                    button.main data-go="next" title="Next (→)" { "Next ›" }
                    button data-go="last" title="End (End)" aria-label="End" { "»" }
                    output aria-live="polite" {}
                }
                .choices {
                    ol.trace {
                        li { button { b { "Start" } span { (size(bug)) } } }
                        (items(0, stem))
                    }
                    @if !cycle.is_empty() {
                        .loop { h3 { "↻ Then this loop, for ever" } ol { (items(stem.len(), cycle)) } }
                    } @else if loop_from.is_some() {
                        .loop { h3 { "Then nothing is due, and the run rests for ever" } }
                    }
                }
                .ending { @for each in &diagnosis.findings { (finding(each)) } }
            }
        }
    }
}

fn size(bug: &Counterexample) -> String {
    let claim =
        if bug.is_smallest() { "the smallest that goes wrong" } else { "perhaps not the smallest" };
    format!("{}, {claim}", count(bug.instance().size(), "component"))
}

fn describe(instance: &Instance, index: usize, step: &Step) -> Markup {
    let name = step.interaction.map_or("internal step".into(), |_| instance.step_name(step));
    let arrowed = |change: &String| change.replace(" -> ", " → ");
    let changes = instance.step_changes(step).concat();
    html! {
        b { (index + 1) ". " (name) }
        @for change in abridge(&changes, MOST, arrowed, |n| format!("… {n} more …")) { span { (change) } }
        @for part in untaken_parts(instance, step) { span.nobody { (part) } }
    }
}

/// For each part of the step's interaction that nobody took, a sentence that says so.
fn untaken_parts<'a>(instance: &'a Instance, step: &'a Step) -> impl Iterator<Item = String> + 'a {
    let system = instance.system();
    let parts = step.interaction.map_or(&[][..], |i| &system[instance.interactions()[i].ty].parts);
    let untaken =
        parts.iter().enumerate().filter(|(at, _)| step.shifts.iter().all(|s| s.part != *at));
    untaken.map(|(_, part)| {
        let ty = &system[part.ty];
        format!("{}.{} reaches nobody", ty.name, ty.ports[part.port.index()])
    })
}

fn finding(finding: &Finding) -> Markup {
    html! {
        h3 { (super::with_code(finding.heading.trim_end_matches(':'))) }
        @for row in &finding.rows {
            p { b { (row.subject) } " " @for note in &row.notes { span { (super::with_code(note)) } } }
        }
    }
}

/// The `Trace` of `page.js`, without `culprits` and `loopFrom`. This also widens the figure's nodes
/// for every local state of the trace, and adds the arrows that the steps need.
fn trace(bug: &Counterexample, figure: &mut Figure) -> Value {
    let instance = bug.instance();
    // A type may have thousands of local states, so only those of the trace get a look.
    let (mut looks, mut numbers) = (Vec::<Look>::new(), BTreeMap::new());
    let mut look = |component: usize, local: LocalId| {
        let ty = instance.components()[component].ty;
        let number = *numbers.entry((ty, local)).or_insert(looks.len());
        if number == looks.len() {
            looks.push(Look::of(instance.system(), ty, local));
        }
        figure.nodes[component].widest = figure.nodes[component].widest.max(looks[number].width());
        number
    };
    let start: Vec<usize> =
        bug.local_start().iter().enumerate().map(|(c, &q)| look(c, q)).collect();
    let moves = bug.local_steps().iter().map(|step| -> Value {
        step.shifts.iter().map(|s| json!([s.component, look(s.component, s.to)])).collect()
    });
    let moves: Vec<Value> = moves.collect();
    let arrows = add_arrows(bug, figure);
    let steps = bug.local_steps().iter().zip(moves).map(|(step, moves)| {
        let atom = step.interaction.filter(|&i| !instance.interactions()[i].components.is_empty());
        let reached = unnamed_pairs(instance, step).filter_map(|ends| arrows.get(&ends).copied());
        let links: Vec<usize> = atom.into_iter().chain(reached).collect();
        json!({ "links": links, "name": shortened(type_name(instance, step)), "moves": moves })
    });
    let looks = looks.iter().map(|Look { name, values, whole, tone }| {
        json!({ "name": shortened(name), "values": values, "whole": whole, "tone": tone })
    });
    json!({ "looks": looks.collect::<Value>(), "start": start, "steps": steps.collect::<Value>() })
}

/// Adds an arrow, seen only while it is lit, from the first participant of a step to each that no
/// atom names. Gives the position of each among the links.
fn add_arrows(bug: &Counterexample, figure: &mut Figure) -> BTreeMap<[usize; 2], usize> {
    let instance = bug.instance();
    let mut longest: BTreeMap<[usize; 2], &str> = BTreeMap::new();
    for step in bug.local_steps() {
        for ends in unnamed_pairs(instance, step) {
            let label = longest.entry(ends).or_default();
            *label = std::cmp::max_by_key(*label, type_name(instance, step), |name| name.len());
        }
        if longest.len() > ARROWS {
            return BTreeMap::new();
        }
    }
    let kind = instance.system().interaction_types().len();
    let numbered = longest.into_iter().map(|(ends, label)| {
        let (label, title) = (label.to_owned(), String::new());
        figure.links.push(Link { label, title, ends: ends.to_vec(), kind, class: "link fleeting" });
        (ends, figure.links.len() - 1)
    });
    numbered.collect()
}

/// The first participant of a step, paired with each other one that no atom joins to it.
fn unnamed_pairs<'a>(
    instance: &'a Instance,
    step: &'a Step,
) -> impl Iterator<Item = [usize; 2]> + 'a {
    let atom = step.interaction.map_or(&[][..], |i| &instance.interactions()[i].components);
    let joined = move |shift: &LocalShift| atom.contains(&shift.component);
    let others =
        step.shifts[1..].iter().filter(move |shift| !joined(&step.shifts[0]) || !joined(shift));
    others.map(|shift| [step.shifts[0].component, shift.component])
}

fn type_name<'a>(instance: &'a Instance, step: &Step) -> &'a str {
    step.interaction.map_or("", |i| &instance.system()[instance.interactions()[i].ty].name)
}
