//! Counterexamples that something left out of the spec would explain. Each answer is a clause
//! about the check.

use cl_core::instance::Instance;
use cl_core::system::Property;

use crate::report::Counterexample;

/// The start is bad already, and a component that is to blame was given no start.
pub(super) fn open_start(bug: &Counterexample, property: &Property) -> Option<String> {
    if !bug.local_steps().is_empty() {
        return None;
    }
    let instance = bug.instance();
    let is_blamed = |&c: &usize| match property {
        Property::Goal(_) => false,
        Property::Starvation { .. } => bug.stayers().contains(&c),
        Property::Deadlock | Property::DeadlockOf(_) => true,
        Property::Pattern(pattern) | Property::Forever(pattern) => {
            bug.witness().is_some_and(|at| at.components.contains(&c))
                || pattern.counting.is_some() && pattern.variables.is_empty()
                || pattern.rest.iter().any(|all| all.ty == instance.components()[c].ty)
        }
    };
    let (c, what) =
        (0..instance.size()).filter(is_blamed).find_map(|c| Some((c, left_open(instance, c)?)))?;
    let start = instance.local_name(&[c], bug.local_start()[c]);
    Some(format!("is violated before any step, by a start with {start}: {what}"))
}

/// What the spec leaves open about the start of the component, if anything.
fn left_open(instance: &Instance, component: usize) -> Option<String> {
    let (ty, starts) = (instance.type_of(component), instance.local_starts(component));
    let name = &ty.name;
    if ty.states.len() > 1 && instance.components()[component].starts == ty.all_states() {
        return Some(format!("without `@`, `{name}` may start in any state"));
    }
    let values = |at| starts.iter().map(move |local| ty.value_of(local, at));
    let (_, field) = ty.fields.iter().enumerate().find(|&(at, field)| {
        let ends = [field.domain.low, field.domain.high];
        field.start.is_none()
            && ends[0] < ends[1]
            && ends.iter().all(|&end| values(at).any(|v| v == end))
    })?;
    Some(format!("without `=`, the `{}` of `{name}` may start at any value", field.name))
}

/// In the deadlock, some component has run to its end, and only those without final states have not.
pub(super) fn no_final(bug: &Counterexample, property: &Property) -> Option<String> {
    let (instance, end) = (bug.instance(), bug.local_end());
    let finals = |c: usize| instance.type_of(c).behaviour.finals();
    let (stuck, done): (Vec<usize>, Vec<usize>) =
        (0..instance.size()).partition(|&c| !finals(c).contains(end[c]));
    let has_ended = |&c: &usize| {
        end[c] != bug.local_start()[c] && !instance.local_starts(c).is_subset(finals(c))
    };
    let lacks_final = matches!(property, Property::Deadlock)
        && done.iter().any(has_ended)
        && stuck.iter().all(|&c| finals(c).is_empty());
    let name = &instance.type_of(*stuck.first().filter(|_| lacks_final)?).name;
    Some(format!(
        "ends in a deadlock in which everyone who has final states is in one: `{name}` may just \
         lack a `final` line"
    ))
}
