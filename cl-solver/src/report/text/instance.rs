//! An instance and its markings in a few lines, however large it is.

use cl_core::instance::{Instance, Place};
use cl_core::system::{ComponentTypeId, StateId};

use super::page::{Page, abridge, grouped, separated};

/// Entries in one row, past which its middle is left out.
const MOST: usize = 18;

/// The components in their states, and then the interactions.
pub(super) fn write(page: &mut Page, instance: &Instance, start: &[StateId]) {
    let mut rows = marking_rows(instance, start);
    let all = instance.interactions();
    let mut order: Vec<usize> = (0..all.len()).collect();
    order.sort_by_key(|&i| (all[i].ty, &all[i].components));
    for interactions in order.chunk_by(|&a, &b| all[a].ty == all[b].ty) {
        let name = &instance.system()[all[interactions[0]].ty].name;
        let participants = |&i: &usize| instance.interaction_name(i)[name.len()..].to_owned();
        let items = abridge(interactions, MOST, participants, |n| format!("... {n} more ..."));
        rows.push((name.clone(), items));
    }
    page.table(2, &rows);
}

/// A row for each type and state, with the components that are in it.
pub(super) fn marking_rows(instance: &Instance, marking: &[StateId]) -> Vec<(String, Vec<String>)> {
    let keyed = marking.iter().enumerate().map(|(c, &q)| ((instance.components()[c].ty, q), c));
    let mut groups = grouped(keyed);
    groups.sort_by_key(|group| group.0.0);
    let row = |((ty, state), components): ((ComponentTypeId, StateId), Vec<usize>)| {
        let state = instance.state_name(Place { component: components[0], state });
        (format!("{}@{state}", instance.system()[ty].name), positions(&components))
    };
    groups.into_iter().map(row).collect()
}

/// Ascending positions, with each run of four or more as a range.
fn positions(components: &[usize]) -> Vec<String> {
    let runs = components.chunk_by(|a, b| a + 1 == *b);
    let runs: Vec<&[usize]> =
        runs.flat_map(|run| run.chunks(if run.len() < 4 { 1 } else { run.len() })).collect();
    let show = |run: &&[usize]| match run {
        [first, .., last] => format!("#{first} to #{last}"),
        _ => format!("#{}", run[0]),
    };
    let mut items = separated(abridge(&runs, MOST, show, |_| "...".to_owned()), ",");
    if runs.len() > MOST {
        items.push(format!("({} in all)", components.len()));
    }
    items
}
