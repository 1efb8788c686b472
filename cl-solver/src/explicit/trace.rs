//! From a bad marking in the store back to the trace that led there.

use cl_core::instance::{Marking, Shift, Transition};

use super::expansion::Compiled;
use super::rules::participants;
use super::store::Store;
use crate::budget::{Exhausted, Meter};

/// The start from which this marking was found, and the steps.
pub(super) fn trace(
    net: &Compiled,
    store: &Store,
    mut number: usize,
    meter: &mut Meter,
) -> Result<(Marking, Vec<Transition>), Exhausted> {
    let marking = |number| store.get(number, net.layout.width);
    let mut enabled = vec![0; net.rules.rules.len()];
    let length = std::iter::successors(store.parent(number), |&at| store.parent(at)).count();
    let mut bytes = length * size_of::<Transition>();
    meter.hold(length, bytes)?;
    let mut steps = Vec::with_capacity(length);
    while let Some(parent) = store.parent(number) {
        let (before, after) = (marking(parent), marking(number));
        let mut moved = 0;
        net.layout.differences(before, after, |_| moved += 1);
        let (count, _) = net.rules.enabled(&net.layout, before, &mut enabled);
        let mut sources =
            enabled[..count].iter().map(|&rule| net.rules.rules[rule as usize].source);
        let step = sources.find_map(|source| step(net, source, before, after, moved));
        let step = step.expect("a marking is a successor of its parent");
        bytes += 16 + step.shifts.capacity() * size_of::<Shift>();
        meter.hold(length, bytes)?;
        steps.push(step);
        number = parent;
    }
    steps.reverse();
    Ok((net.layout.unpack(marking(number)), steps))
}

/// The source's transition between two markings that differ in `moved` components, if it has one.
fn step(
    net: &Compiled,
    source: usize,
    before: &[u64],
    after: &[u64],
    moved: usize,
) -> Option<Transition> {
    let shifts = participants(&net.instance, source).map(|(component, port)| {
        let field = net.layout.fields[component];
        (port, Shift { component, from: field.get(before), to: field.get(after) })
    });
    let fits = shifts.clone().filter(|(_, shift)| shift.from != shift.to).count() == moved
        && shifts.clone().all(|(port, Shift { component, from, to })| {
            net.instance.type_of(component).moves_from(from, port).any(|m| m.to == to)
        });
    let interaction = (source < net.instance.interactions().len()).then_some(source);
    fits.then(|| Transition { interaction, shifts: shifts.map(|(_, shift)| shift).collect() })
}
