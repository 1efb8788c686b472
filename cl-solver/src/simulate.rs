//! Takes random steps in one instance, until its marking is bad or nothing is enabled.

use cl_core::instance::{Instance, LocalShift, Semantics, Step, Witness};
use cl_core::system::{LabelId, LocalId, Property};

use crate::explicit::{Matched, find};
use crate::report::{Counterexample, Ending, Simulation};

/// The work of matching the pattern in one marking: about a second.
const MATCHING: usize = 100_000_000;

/// A run of at most `most` steps. Each choice is `below(n)`, a random number less than n.
pub fn simulate(
    instance: Instance,
    property: &Property,
    most: usize,
    below: &mut impl FnMut(usize) -> usize,
) -> Simulation {
    let semantics = Semantics::new(&instance);
    let starts = (0..instance.size()).map(|c| instance.local_starts(c));
    let start: Vec<LocalId> = starts.filter_map(|all| all.iter().nth(below(all.len()))).collect();
    let mut actors: Vec<usize> = (0..instance.interactions().len() + instance.size()).collect();
    let (mut marking, mut steps) = (start.clone(), Vec::new());
    let (judged, is_stuck) = loop {
        let judged = judge(&semantics, property, &marking);
        if !matches!(judged, Judged::Harmless) {
            break (judged, false);
        }
        match random_step(&semantics, &marking, &mut actors, below) {
            Some(step) if steps.len() < most => {
                step.apply(&mut marking);
                steps.push(step);
            }
            step => break (judged, step.is_none()),
        }
    };
    let is_deadlock = is_stuck && (0..marking.len()).any(|c| !semantics.is_final(&marking, c));
    let witness = if let Judged::Bad(witness) = &judged { witness.clone() } else { None };
    let run = Counterexample::new(instance, start, steps, witness);
    let ending = match judged {
        Judged::Bad(_) => Ending::Violation(run.diagnosis(property)),
        Judged::Undecided => Ending::Undecided,
        Judged::Harmless if is_deadlock => Ending::Deadlock(run.diagnosis(&Property::Deadlock)),
        Judged::Harmless if is_stuck => Ending::Finished,
        Judged::Harmless => Ending::Stopped,
    };
    Simulation { run, ending }
}

enum Judged {
    Bad(Option<Witness>),
    Harmless,
    Undecided,
}

fn judge(semantics: &Semantics<'_>, property: &Property, marking: &[LocalId]) -> Judged {
    let is_bad = match property {
        Property::Forever(_) | Property::Starvation { .. } | Property::Goal(_) => todo!(),
        Property::Deadlock => semantics.is_deadlock(marking),
        Property::DeadlockOf(filter) => {
            !semantics.victims(filter, marking, &semantics.frozen(marking)).is_empty()
        }
        Property::Pattern(pattern) => {
            match find(semantics.instance(), pattern, marking, MATCHING) {
                Matched::Yes(witness) => return Judged::Bad(Some(witness)),
                Matched::No => false,
                Matched::Paused => return Judged::Undecided,
            }
        }
    };
    if is_bad { Judged::Bad(None) } else { Judged::Harmless }
}

/// Tries the `actors`, each an interaction or a component's internal moves, in a random order. So
/// each that is enabled is as likely, however many steps it has.
fn random_step(
    semantics: &Semantics<'_>,
    marking: &[LocalId],
    actors: &mut [usize],
    below: &mut impl FnMut(usize) -> usize,
) -> Option<Step> {
    let instance = semantics.instance();
    (0..actors.len()).find_map(|tried| {
        actors.swap(tried, tried + below(actors.len() - tried));
        let Some(component) = actors[tried].checked_sub(instance.interactions().len()) else {
            return semantics.random_step_of(actors[tried], marking, below);
        };
        let behaviour = &instance.type_of(component).behaviour;
        let moves = behaviour.moves_from(LabelId::INTERNAL, marking[component]);
        let taken = (!moves.is_empty()).then(|| moves[below(moves.len())])?;
        let shift = LocalShift { component, part: 0, from: taken.from, to: taken.to };
        Some(Step { interaction: None, case: 0, shifts: vec![shift] })
    })
}
