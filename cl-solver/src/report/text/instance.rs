//! An instance and its markings in a few lines, however large it is.

use cl_core::instance::{Instance, Place};
use cl_core::system::{ComponentTypeId, StateId};

use cl_core::wording::{MOST, positions};

use super::page::{Page, abridge, grouped};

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
