//! An instance and its markings in a few lines, however large it is.

use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, LocalId};
use cl_core::wording::{MOST, positions};

use super::page::{Page, abridge, grouped};

/// Rows of a marking, past which their middle is left out.
const ROWS: usize = 60;

/// The components in their local states, and then the atoms of the interactions.
pub(super) fn write(page: &mut Page, instance: &Instance, start: &[LocalId]) {
    let mut rows = marking_rows(instance, start);
    let all = instance.interactions();
    let mut order: Vec<usize> = (0..all.len()).filter(|&i| !all[i].components.is_empty()).collect();
    order.sort_by_key(|&i| (all[i].ty, &all[i].components));
    for interactions in order.chunk_by(|&a, &b| all[a].ty == all[b].ty) {
        let name = &instance.system()[all[interactions[0]].ty].name;
        let participants = |&i: &usize| instance.interaction_name(i)[name.len()..].to_owned();
        let items = abridge(interactions, MOST, participants, |n| format!("... {n} more ..."));
        rows.push((name.clone(), items));
    }
    page.table(2, &rows);
}

/// A row for each type and local state, with the components that are in it.
pub(super) fn marking_rows(instance: &Instance, marking: &[LocalId]) -> Vec<(String, Vec<String>)> {
    let system = instance.system();
    let keyed = marking.iter().enumerate().map(|(c, &q)| ((instance.components()[c].ty, q), c));
    let mut groups = grouped(keyed);
    groups.sort_by_key(|group| group.0.0);
    let row = |&((ty, local), ref components): &((ComponentTypeId, LocalId), Vec<usize>)| {
        (format!("{}{}", system[ty].name, system.local_suffix(ty, local)), positions(components))
    };
    abridge(&groups, ROWS, row, |n| (format!("... {n} more ..."), Vec::new()))
}
