//! Whether every component of a type is in an atom of some interaction.

use super::form::Grammar;
use crate::system::{ComponentTypeId, InteractionTypeId};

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
                let mut unlinked: Vec<bool> = vec![true; body.variables.len()];
                for atom in body.interactions.iter().filter(|atom| atom.ty == link) {
                    atom.args.iter().for_each(|var| unlinked[var.index()] = false);
                }
                for call in &body.calls {
                    for (var, may) in call.args.iter().zip(&left_out[call.interface.index()]) {
                        unlinked[var.index()] &= may;
                    }
                }
                for var in
                    (0..unlinked.len()).filter(|&var| unlinked[var] && body.variables[var] == ty)
                {
                    match left_out[body.head.index()].get_mut(var) {
                        Some(known) => changed |= !std::mem::replace(known, true),
                        // It is no parameter, so no caller can link it.
                        None => return false,
                    }
                }
            }
        }
        true
    }
}
