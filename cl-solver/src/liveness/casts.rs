//! The ways in which the variables of a pattern can coincide.

use cl_core::instance::all_distinct;
use cl_core::system::{ComponentTypeId, InteractionAtom, InteractionTypeId, Pattern, Var};

use super::certificate::Cast;
use crate::tuning::liveness as tuning;

/// Each cast under which the interaction atoms stay distinct, unless there are too many casts.
pub(super) fn casts(pattern: &Pattern) -> Option<Vec<Cast>> {
    let placed: Vec<ComponentTypeId> = pattern.components.iter().map(|atom| atom.ty).collect();
    // Each has a component for the variables so far, and the type of each pinned component.
    let mut casts: Vec<(Cast, Vec<ComponentTypeId>)> = vec![(Vec::new(), placed)];
    for var in (0..pattern.variables.len()).map(Var::new) {
        let (ty, atom) =
            (pattern.type_of(var), pattern.components.iter().position(|a| a.var == var));
        let mut longer = Vec::new();
        for (cast, types) in &casts {
            let known =
                (0..types.len()).filter(|&at| types[at] == ty && atom.is_none_or(|own| own == at));
            longer.extend(known.map(|at| ([&cast[..], &[at]].concat(), types.clone())));
            if atom.is_none() {
                longer.push(([&cast[..], &[types.len()]].concat(), [&types[..], &[ty]].concat()));
            }
            if longer.len() > tuning::CASTS {
                return None;
            }
        }
        casts = longer;
    }
    let casts = casts.into_iter().map(|(cast, _)| cast);
    Some(casts.filter(|cast| all_distinct(&atoms(pattern, cast))).collect())
}

/// The interaction atoms, on the pinned components.
pub(super) fn atoms(pattern: &Pattern, cast: &Cast) -> Vec<(InteractionTypeId, Vec<usize>)> {
    let on_pinned =
        |atom: &InteractionAtom| atom.args.iter().map(|var| cast[var.index()]).collect();
    pattern.interactions.iter().map(|atom| (atom.ty, on_pinned(atom))).collect()
}
