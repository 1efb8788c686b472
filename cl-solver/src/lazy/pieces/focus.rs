//! The part of a candidate that matters to a piece.
//!
//! A candidate's other components are in arbitrary local states. Lemmas that were asked to exclude the
//! whole marking would mostly seize on those, and prove things that the piece has no use for.

use cl_core::system::{
    ComponentTypeId, Condition, Filter, InteractionAtom, InteractionTypeId, LocalSet, Pattern, Var,
};

use crate::candidate::Candidate;

/// A pattern of part of the bad marking. It has the components that are in no atom, those in an
/// atom of a `focus` interaction, and all that atoms connect to those. `None` if that leaves nobody
/// out.
pub(crate) fn focused(
    candidate: &Candidate,
    focus: &[InteractionTypeId],
    is_ordered: bool,
) -> Option<Pattern> {
    let Candidate { instance, bad, .. } = candidate;
    let mut is_kept = vec![true; instance.size()];
    instance
        .interactions()
        .iter()
        .flat_map(|atom| &atom.components)
        .for_each(|&c| is_kept[c] = false);
    let mut others =
        Vec::from_iter(instance.interactions().iter().filter(|atom| !atom.components.is_empty()));
    let mut atoms = Vec::new();
    while let Some(at) = others
        .iter()
        .position(|a| focus.contains(&a.ty) || a.components.iter().any(|&c| is_kept[c]))
    {
        others[at].components.iter().for_each(|&c| is_kept[c] = true);
        atoms.push(others.remove(at));
    }
    if focus.is_empty() || others.is_empty() {
        return None;
    }

    let kept = Vec::from_iter((0..instance.size()).filter(|&c| is_kept[c]));
    let mut pattern = Pattern::default();
    for &component in &kept {
        pattern.add_component(instance.components()[component].ty, LocalSet::of(bad[component]));
    }
    for atom in atoms {
        let args = atom.components.iter().map(|&c| Var::new(kept.partition_point(|&k| k < c)));
        pattern.interactions.push(InteractionAtom { ty: atom.ty, args: args.collect() });
    }
    for ty in (0..instance.system().component_types().len()).map(ComponentTypeId::new) {
        if instance.components().iter().zip(&is_kept).all(|(c, &kept)| kept || c.ty != ty) {
            pattern.rest.push(Filter { ty, locals: LocalSet::default() });
        }
    }
    let order =
        (1..kept.len()).map(|later| Condition::Before(Var::new(later - 1), Var::new(later)));
    pattern.condition = Condition::All(order.filter(|_| is_ordered).collect());
    Some(pattern)
}
