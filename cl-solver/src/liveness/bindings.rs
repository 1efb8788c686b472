//! The ways in which the variables of a pattern can coincide.

use cl_core::instance::all_distinct;
use cl_core::system::{ComponentTypeId, InteractionAtom, InteractionTypeId, Pattern, Var};

use super::certificate::Binding;
use crate::tuning::liveness as tuning;

/// Each binding under which the interaction atoms stay distinct, unless there are too many bindings.
pub(super) fn bindings(pattern: &Pattern) -> Option<Vec<Binding>> {
    let placed: Vec<ComponentTypeId> = pattern.components.iter().map(|atom| atom.ty).collect();
    // Each entry binds the variables so far, and has the type of each component that it pins.
    let mut bindings: Vec<(Binding, Vec<ComponentTypeId>)> = vec![(Vec::new(), placed)];
    for var in (0..pattern.variables.len()).map(Var::new) {
        let (ty, atom) =
            (pattern.type_of(var), pattern.components.iter().position(|a| a.var == var));
        let mut longer = Vec::new();
        for (binding, types) in &bindings {
            let known =
                (0..types.len()).filter(|&at| types[at] == ty && atom.is_none_or(|own| own == at));
            longer.extend(known.map(|at| ([&binding[..], &[at]].concat(), types.clone())));
            if atom.is_none() {
                longer
                    .push(([&binding[..], &[types.len()]].concat(), [&types[..], &[ty]].concat()));
            }
            if longer.len() > tuning::BINDINGS {
                return None;
            }
        }
        bindings = longer;
    }
    let bindings = bindings.into_iter().map(|(binding, _)| binding);
    Some(bindings.filter(|binding| all_distinct(&atoms(pattern, binding))).collect())
}

/// The interaction atoms, on the pinned components.
pub(super) fn atoms(pattern: &Pattern, binding: &Binding) -> Vec<(InteractionTypeId, Vec<usize>)> {
    let on_pinned =
        |atom: &InteractionAtom| atom.args.iter().map(|var| binding[var.index()]).collect();
    pattern.interactions.iter().map(|atom| (atom.ty, on_pinned(atom))).collect()
}
