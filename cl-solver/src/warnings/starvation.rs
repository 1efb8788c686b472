//! What a proof of `deadlock` or `deadlock of` does not show, though its author may think so. Each
//! answer is a clause about the check, and names the liveness check to write.

use cl_core::grammar::Grammar;
use cl_core::lower::Transition;
use cl_core::system::{ComponentTypeId, Filter, LocalId, LocalSet, StateSet, System};

use crate::budget::Budget;
use crate::explicit::{Instances, Listed, Search};

/// The work for each size: a few milliseconds, since every proof of `deadlock of` pays it.
const FUEL: u64 = 100_000;
/// The sizes that are looked at, however many are cross-checked.
const MOST_SIZES: usize = 8;

/// No component that passes the filters can ever be stuck, whatever the others do, though some do
/// wait for others.
pub(super) fn trivial_deadlock(grammar: &Grammar, filters: &[Filter]) -> Option<String> {
    let (system, reachable) = (grammar.system(), grammar.reachable());
    let mut waiting = None;
    for Filter { ty, locals } in filters {
        let watched = &(locals & &reachable[ty.index()]) - system[*ty].behaviour.finals();
        if !watched.is_subset(&Transition::internal(system, *ty).owner().table.changing()) {
            return None;
        }
        waiting = waiting.or(waits_on_a_port(system, *ty, &watched).map(|local| (*ty, local)));
    }
    let (ty, local) = waiting?;
    let name = &system[ty].name;
    Some(format!(
        "holds whatever the interactions do, because wherever a `{name}` waits it also has a step \
         of its own, such as a timeout: to see that the waiting ends, check `never forever` or `{}`",
        starvation_check(system, ty, local)
    ))
}

/// One of these local states in which a move on a port would change the component.
fn waits_on_a_port(system: &System, ty: ComponentTypeId, locals: &LocalSet) -> Option<LocalId> {
    let behaviour = &system[ty].behaviour;
    let internal = Transition::internal(system, ty).owner().table.moves().len();
    let mut on_ports = behaviour.all_moves()[internal..].iter();
    on_ports.find(|m| m.from != m.to && locals.contains(m.from)).map(|m| m.from)
}

/// In an instance of the `sizes` smallest sizes, a component that is never frozen can be left behind.
pub(super) fn left_behind(
    grammar: &Grammar,
    filter: &Filter,
    sizes: usize,
    budget: &Budget,
) -> Option<String> {
    let (system, mut instances) = (grammar.system(), Instances::new(grammar, budget));
    let waiting =
        Filter { ty: filter.ty, locals: &filter.locals - system[filter.ty].behaviour.finals() };
    for _ in 0..sizes.min(MOST_SIZES) {
        let Ok(Listed::Size(size)) = instances.next(FUEL) else { break };
        let limit = budget.work() + FUEL;
        while let Some(fuel) = limit.checked_sub(budget.work()) {
            let Some(instance) = instances.next_of_size(fuel) else { break };
            let mut search = Search::exploring(instance, false, budget).ok()?;
            search.advance(fuel / 2).ok()?;
            // One marking may have countless successors, which the search has only begun to make.
            let Ok(found) = search.left_behind(&waiting, &budget.within_work(FUEL)) else { break };
            if let Some((component, local)) = found {
                return Some(format!(
                    "finds no knot of waiting, but in an instance of size {size}, {} can reach a \
                     point after which it never changes again: `deadlock of` does not rule out \
                     starvation, so check `{}`",
                    search.instance().local_name(&[component], local),
                    starvation_check(system, filter.ty, local)
                ));
            }
        }
        instances.skip_below(size.saturating_add(1));
    }
    None
}

/// The property that says that a component does not wait for ever in this local state.
fn starvation_check(system: &System, ty: ComponentTypeId, local: LocalId) -> String {
    let (written, state) = (&system[ty], system[ty].state_of(local));
    let onward =
        written.moves.iter().filter(|m| m.from == state && m.to != state && m.port.is_some());
    let served: StateSet = onward.map(|m| m.to).collect();
    let name = &written.name;
    if served.is_empty() {
        return format!("never forever {name}{}(_)", system.local_suffix(ty, local));
    }
    let (asking, served) = (&written.states[state.index()], written.state_names(served));
    format!("never starvation of {name}@{asking} until @{served}")
}
