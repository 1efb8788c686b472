//! Whether a set that was learned on one instance is a sum over all components of every instance.

use cl_core::family::Family;
use cl_core::instance::Instance;
use cl_core::system::InteractionTypeId;

use super::bits::ones;
use super::model::Model;
use super::weights::{Weights, allow_together};
use crate::joins::{Leaf, ROOT};

/// Whether the set gives all components of a type the same weights, and those weights make an
/// invariant of the family in every instance and from every start. A report can then print it as a
/// bare sum, such as `Lock@free + Client@inside = 1`.
pub(super) fn holds_everywhere(
    model: &Model<'_>,
    family: Family,
    instance: &Instance,
    set: &[Weights],
) -> bool {
    let mut by_type: Vec<Option<&Weights>> = vec![None; model.net.types.len()];
    let mut components = instance.components().iter().zip(set);
    if !components.all(|(c, weights)| *by_type[c.ty.index()].get_or_insert(weights) == weights) {
        return false;
    }
    let nothing = Weights::default();
    let by_type = Vec::from_iter(by_type.into_iter().map(|weights| weights.unwrap_or(&nothing)));
    is_inductive(model, family, &by_type)
        && ones(start_counts(model, family, &by_type)).all(|count| family.holds(count))
}

fn is_inductive(model: &Model<'_>, family: Family, by_type: &[&Weights]) -> bool {
    let mut interactions = model.plan.grammar.system().interaction_types().iter().enumerate();
    by_type
        .iter()
        .zip(&model.net.types)
        .all(|(weights, ty)| weights.allow_each(family, &ty.internal))
        && interactions.all(|(id, interaction)| {
            let weights = interaction.ports.iter().map(|(ty, _)| by_type[ty.index()]);
            let mut cases = model.net.cases(InteractionTypeId::new(id));
            cases.all(|moves| allow_together(family, moves.zip(weights.clone())))
        })
}

/// A bit for each class of counts that the set has in some start of some instance. It is a least
/// fixed point over the plan.
fn start_counts(model: &Model<'_>, family: Family, by_type: &[&Weights]) -> u32 {
    let plan = &model.plan;
    let union = |counts: u32, count: usize| counts | 1 << family.class(count);
    let counts = plan.nodes.iter().map(|node| match &node.leaf {
        None => 0,
        Some(Leaf::Empty | Leaf::Borrowed(_)) => union(0, 0),
        Some(Leaf::Placed(ty, starts)) => {
            let places = starts.iter().map(|l| model.net.types[ty.index()].place_of[l.index()]);
            places.map(|place| by_type[ty.index()].of(place)).fold(0, union)
        }
    });
    let mut counts: Vec<u32> = counts.collect();
    let mut pending: Vec<usize> = (0..counts.len()).filter(|&node| counts[node] != 0).collect();
    while let Some(node) = pending.pop() {
        for edge in plan.nodes[node].uses.iter().map(|&(edge, _)| &plan.edges[edge]) {
            let [left, right] = edge.sides.map(|side| counts[side]);
            let sums = ones(left).flat_map(|a| ones(right).map(move |b| a + b));
            let grown = sums.fold(counts[edge.result], union);
            if std::mem::replace(&mut counts[edge.result], grown) != grown {
                pending.push(edge.result);
            }
        }
    }
    counts[ROOT]
}
