//! Checks a counterexample against the definitions, with none of the code that found it.

use cl_core::instance::{Instance, Transition, all_distinct};
use cl_core::system::{Pattern, PortId, Property, StateId};

use super::Witness;

/// Whether the steps lead from an allowed start to a bad marking, and if not, what is wrong.
///
/// A pattern comes with a witness, which is checked rather than searched for.
pub(crate) fn replay(
    instance: &Instance,
    start: &[StateId],
    steps: &[Transition],
    property: &Property,
    witness: Option<&Witness>,
) -> Result<(), String> {
    let allowed = instance.components().iter().zip(start).all(|(c, &s)| c.starts.contains(s));
    if !allowed || start.len() != instance.size() {
        return Err("its start is not allowed".into());
    }
    let mut marking = start.to_vec();
    for (number, step) in (1..).zip(steps) {
        if !is_enabled(instance, &marking, step) {
            return Err(format!("its step {number} is not enabled"));
        }
        step.shifts.iter().for_each(|shift| marking[shift.component] = shift.to);
    }
    match (property, witness) {
        (Property::Deadlock, _) if is_deadlock(instance, &marking) => Ok(()),
        (Property::Deadlock, _) => Err("it does not end in a deadlock".into()),
        (Property::Pattern(pattern), Some(at)) if contains(instance, &marking, pattern, at) => {
            Ok(())
        }
        (Property::DeadlockOf(_), _) => unimplemented!(),
        (Property::Pattern(_), _) => Err("it does not end in the pattern".into()),
    }
}

/// The participants of an interaction that can fire, each with its port.
fn ports(instance: &Instance, index: usize) -> Option<Vec<(usize, Option<PortId>)>> {
    let interaction = instance.interactions().get(index).filter(|i| i.can_fire())?;
    let ports = instance.system()[interaction.ty].ports.iter().map(|&(_, port)| Some(port));
    Some(interaction.components.iter().copied().zip(ports).collect())
}

fn is_enabled(instance: &Instance, marking: &[StateId], step: &Transition) -> bool {
    let ports = match step.interaction {
        Some(index) => ports(instance, index),
        None => step.shifts.first().map(|shift| vec![(shift.component, None)]),
    };
    let Some(ports) = ports.filter(|ports| ports.len() == step.shifts.len()) else { return false };
    ports.into_iter().zip(&step.shifts).all(|((component, port), shift)| {
        shift.component == component
            && marking.get(component) == Some(&shift.from)
            && instance.type_of(component).moves_from(shift.from, port).any(|m| m.to == shift.to)
    })
}

fn is_deadlock(instance: &Instance, marking: &[StateId]) -> bool {
    let offers = |(component, port): (usize, Option<PortId>)| {
        instance.type_of(component).moves_from(marking[component], port).next().is_some()
    };
    let mut interactions = (0..instance.interactions().len()).filter_map(|i| ports(instance, i));
    !interactions.any(|ports| ports.into_iter().all(offers))
        && !(0..instance.size()).any(|component| offers((component, None)))
        && (0..instance.size()).any(|c| !instance.type_of(c).finals.contains(marking[c]))
}

fn contains(instance: &Instance, marking: &[StateId], pattern: &Pattern, at: &Witness) -> bool {
    let components: Vec<usize> =
        pattern.components.iter().map(|a| at.components[a.var.index()]).collect();
    let placed = pattern.components.iter().zip(&components).all(|(atom, &component)| {
        instance.components()[component].ty == atom.ty && atom.states.contains(marking[component])
    });
    let joined = pattern.interactions.iter().enumerate().all(|(index, atom)| {
        let interaction = &instance.interactions()[at.interactions[index]];
        let args = atom.args.iter().map(|var| &at.components[var.index()]);
        interaction.ty == atom.ty && args.eq(&interaction.components)
    });
    placed && joined && all_distinct(&components) && all_distinct(&at.interactions)
}
