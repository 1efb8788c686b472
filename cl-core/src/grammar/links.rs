//! Whether every component of a type is in an atom of some interaction.

use super::form::Grammar;
use crate::system::{ComponentTypeId, InteractionTypeId, Var};

impl Grammar {
    /// Whether, in every instance, each component of the type is in some `link` atom.
    #[doc(hidden)]
    pub fn always_in(&self, ty: ComponentTypeId, link: InteractionTypeId) -> bool {
        // For each interface, the parameters that some derivation leaves out of every such atom.
        // Ignoring indices only adds derivations, and so errs towards `false`.
        let mut left_out: Vec<Vec<bool>> =
            self.interfaces().iter().map(|each| vec![false; each.parameters.len()]).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for body in self.bodies().iter().rev() {
                let mut free: Vec<bool> = vec![true; body.variables.len()];
                let linked = body
                    .interactions
                    .iter()
                    .filter(|atom| atom.ty == link)
                    .flat_map(|atom| &atom.args);
                linked.for_each(|var: &Var| free[var.index()] = false);
                for call in &body.calls {
                    call.args
                        .iter()
                        .zip(&left_out[call.interface.index()])
                        .for_each(|(var, may)| free[var.index()] &= may);
                }
                for var in (0..free.len()).filter(|&var| free[var] && body.variables[var] == ty) {
                    match left_out[body.head.index()].get_mut(var) {
                        Some(known) => changed |= !std::mem::replace(known, true),
                        None => return false,
                    }
                }
            }
        }
        true
    }
}
