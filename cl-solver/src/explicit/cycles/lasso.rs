//! Makes a short fair loop in a fair SCC.
//!
//! The loop grows by a shortest path for each obligation of fairness that it has not met yet, and
//! then by one back to its first marking, which may bring new obligations. That marking is a sorted
//! one, so symmetric components may have traded places by then. In that case the loop is unrolled:
//! it is taken again, with each in its new role, until all are back. Each round is as fair as the
//! first.

use std::ops::ControlFlow;

use cl_core::lower::Steps;
use cl_core::system::LocalId;

use super::fairness::Obligations;
use super::region::Region;
use crate::budget::Exhausted;
use crate::explicit::compiled::Compiled;
use crate::explicit::enabled::Enabled;
use crate::explicit::firing::Firing;
use crate::explicit::store::{Batch, NO_PARENT, Store};
use crate::explicit::symmetry::Scratch;
use crate::explicit::walk::Walk;

/// Adds a fair loop to a walk that has come to the first marking of the SCC.
pub(in crate::explicit) fn close_loop(walk: &mut Walk, scc: &Region) -> Result<(), Exhausted> {
    let (net, loop_from) = (&scc.net, walk.steps.len());
    let (real, mut obligations) = (walk.real.clone(), Obligations::new(net.instance.size()));
    obligations.note_marking(net, &walk.marking, |c| walk.real[c], &mut walk.meter)?;
    loop {
        let owed = obligations.first_unmet().map(|(component, steps)| {
            (walk.real.iter().position(|&c| c == component).expect("it is a permutation"), steps)
        });
        if owed.is_none() && walk.marking == scc.marking(0) {
            break;
        }
        let apart = owed.map_or(net.clone(), |(position, _)| net.keeping_apart(position));
        let (path, last_step_serves) = shortest_path(walk, &apart, scc, owed)?;
        for (at, after) in path.iter().enumerate() {
            let must_serve = last_step_serves && at + 1 == path.len();
            let wanted = |firing: &Firing| !must_serve || serves(firing, &apart, owed);
            for (component, steps) in walk.step_to(&apart, after, wanted)? {
                obligations.note_served(component, steps);
            }
            obligations.note_marking(&apart, &walk.marking, |c| walk.real[c], &mut walk.meter)?;
        }
        walk.sort(net);
    }
    unroll(walk, net, &real, loop_from)
}

/// Repeats the steps from `loop_from` on, with symmetric components in each other's roles, until all
/// are back in the local states that they had then. `real` is what the positions stood for then.
fn unroll(
    walk: &mut Walk,
    net: &Compiled,
    real: &[usize],
    loop_from: usize,
) -> Result<(), Exhausted> {
    let (locals, round) = (net.layout.unpack(&walk.marking), walk.steps.len() - loop_from);
    let (mut first, mut marking, mut image) = (locals.clone(), locals.clone(), real.to_vec());
    for (position, &local) in locals.iter().enumerate() {
        (first[real[position]], marking[walk.real[position]]) = (local, local);
    }
    let now: Vec<LocalId> = real.iter().map(|&c| marking[c]).collect();
    for (position, next) in net.symmetry.permutation(&locals, &now).into_iter().enumerate() {
        image[real[position]] = real[next];
    }
    while marking != first {
        for _ in 0..round {
            let step = walk.renamed(&walk.steps[walk.steps.len() - round], &image);
            step.apply(&mut marking);
            walk.push(step)?;
        }
    }
    Ok(())
}

fn serves(firing: &Firing, net: &Compiled, owed: Option<(usize, Steps)>) -> bool {
    let mut serves = false;
    firing.for_each_served(net, |position, steps| serves |= owed == Some((position, steps)));
    serves
}

/// A shortest path from the walk's marking that gives the component at some position what it is
/// `owed`. If nothing is owed, a shortest path back to the SCC's first marking. `net` keeps that
/// position out of the symmetry.
///
/// Returns the marking after each step, and whether the last step itself serves the component. If
/// it does not, the last marking meets the obligation by giving the component no due step.
fn shortest_path(
    walk: &Walk,
    net: &Compiled,
    scc: &Region,
    owed: Option<(usize, Steps)>,
) -> Result<(Vec<Vec<u64>>, bool), Exhausted> {
    let (mut store, mut batch) = (Store::new(net.layout.width), Batch::default());
    let (mut enabled, mut scratch) = (Enabled::default(), Scratch::default());
    let (mut meter, mut sorted) = (walk.meter.sibling("markings on cycles"), Vec::new());
    batch.push(&walk.marking, NO_PARENT);
    for at in 0.. {
        store.absorb(&mut batch, &mut meter, 0)?;
        assert!(at < store.len(), "a fair SCC meets every obligation");
        let marking = |number: usize| store.get(number, net.layout.width);
        let path = || store.path_to(at).into_iter().skip(1).map(|number| marking(number).to_vec());
        // Weak fairness is also satisfied by a marking in which the component owns no due step.
        let mut goes_on = owed.is_some() || marking(at) != scc.marking(0);
        if let Some(weak @ (_, Steps::OwnedAndDue)) = owed {
            goes_on = false;
            enabled
                .for_each_owed(net, marking(at), &mut meter, |c, s| goes_on |= (c, s) == weak)?;
        }
        if !goes_on {
            return Ok((path().collect(), false));
        }
        let last = enabled.for_each_step(net, marking(at), &mut meter, |firing, successor| {
            net.symmetry.sort(successor, &mut scratch);
            successor[..].clone_into(&mut sorted);
            scc.net.symmetry.sort(&mut sorted, &mut scratch);
            if scc.find(&sorted).is_none() {
                return ControlFlow::Continue(());
            } else if serves(firing, net, owed) {
                return ControlFlow::Break(successor.to_vec());
            }
            batch.push(successor, at as u32);
            ControlFlow::Continue(())
        })?;
        if let Some(last) = last {
            return Ok((path().chain([last]).collect(), true));
        }
    }
    unreachable!("the store is finite")
}
