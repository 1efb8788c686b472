//! From a bad marking in the store back to the trace that led there.
//!
//! Stored markings are sorted, so the trace keeps track of which component of the instance each
//! position stands for.

use cl_core::instance::{LocalShift, Step, Witness};
use cl_core::system::InteractionTypeId;
use rustc_hash::FxHashMap;

use super::compiled::Compiled;
use super::firing::Firing;
use super::rules::{Rest, Rule, named};
use super::singles::Next;
use super::starts::Starts;
use super::store::Store;
use super::symmetry::Scratch;
use crate::budget::{Exhausted, Meter};
use crate::report::Counterexample;

struct Tracer<'a> {
    net: &'a Compiled,
    meter: Meter,
    /// The component that each position of the present stored marking stands for.
    real: Vec<usize>,
    /// The position of each interaction, if some components are alike.
    atoms: FxHashMap<(InteractionTypeId, &'a [usize]), usize>,
    enabled: Vec<u32>,
    /// The marking that was tried last, before it was sorted and after.
    tried: Vec<u64>,
    sorted: Vec<u64>,
    scratch: Scratch,
}

/// The trace from one of `starts` to a stored marking, in which the pattern has this witness.
pub(super) fn trace(
    net: &Compiled,
    store: &Store,
    mut starts: Starts,
    end: usize,
    witness: Option<Witness>,
    meter: Meter,
) -> Result<Counterexample, Exhausted> {
    let marking = |number| store.get(number, net.layout.width);
    let mut path: Vec<usize> = std::iter::successors(Some(end), |&at| store.parent(at)).collect();
    path.reverse();
    let mut tracer = Tracer::new(net, meter);
    let mut bytes = path.len() * 2 * size_of::<Step>();
    tracer.meter.hold(path.len() - 1, bytes)?;

    tracer.tried.copy_from_slice(marking(path[0]));
    while !net.symmetry.is_trivial() {
        tracer.tried.copy_from_slice(starts.peek().expect("a marking without a parent is a start"));
        if tracer.sorts_to(marking(path[0])) {
            break;
        }
        starts.advance();
    }
    let start = net.layout.unpack(&tracer.tried);
    let mut steps = Vec::with_capacity(path.len() - 1);
    net.symmetry.follow(&tracer.tried, &mut tracer.real);
    for pair in path.windows(2) {
        let step = tracer.step(marking(pair[0]), marking(pair[1]));
        bytes += 32 + 2 * step.shifts.capacity() * size_of::<LocalShift>();
        tracer.meter.hold(path.len() - 1, bytes)?;
        steps.push(tracer.real_step(step));
        net.symmetry.follow(&tracer.tried, &mut tracer.real);
    }
    let witness = witness.map(|at| Witness {
        components: at.components.iter().map(|&c| tracer.real[c]).collect(),
        interactions: at.interactions.iter().map(|&i| tracer.real_interaction(i)).collect(),
    });
    Ok(Counterexample::new(net.instance.clone(), start, steps, witness))
}

impl<'a> Tracer<'a> {
    fn new(net: &'a Compiled, meter: Meter) -> Self {
        let atoms = net.instance.interactions().iter().filter(|_| !net.symmetry.is_trivial());
        Self {
            net,
            meter,
            real: (0..net.instance.size()).collect(),
            atoms: atoms.zip(0..).map(|(atom, at)| ((atom.ty, &atom.components[..]), at)).collect(),
            enabled: vec![0; net.rules.rules.len()],
            tried: vec![0; net.layout.width],
            sorted: vec![0; net.layout.width],
            scratch: Scratch::default(),
        }
    }

    fn sorts_to(&mut self, stored: &[u64]) -> bool {
        self.sorted.copy_from_slice(&self.tried);
        self.net.symmetry.sort(&mut self.sorted, &mut self.scratch);
        self.sorted == stored
    }

    /// A step between two stored markings. It tries them in the order of the search, which has
    /// therefore paid for this already.
    fn step(&mut self, before: &[u64], after: &[u64]) -> Step {
        let net = self.net;
        let (count, _) = net.rules.enabled(&net.layout, before, &mut self.enabled);
        let found = (0..count).find_map(|at| {
            let rule = &net.rules.rules[self.enabled[at] as usize];
            match rule.rest {
                _ if net.repeats(rule.source as usize, before) => None,
                Rest::Firing => self.fired_step(rule.source as usize, before, after),
                _ => self.compiled_step(rule, before, after),
            }
        });
        found.expect("a marking is a successor of its parent")
    }

    fn compiled_step(&mut self, rule: &Rule, before: &[u64], after: &[u64]) -> Option<Step> {
        let (net, mut digits) = (self.net, Vec::new());
        loop {
            self.tried.copy_from_slice(before);
            let more = net.rules.fire(rule, &mut digits, &mut self.tried);
            if self.sorts_to(after) {
                break;
            }
            more.then_some(())?;
        }
        let (source, case) = (rule.source as usize, rule.case as usize);
        let shifts =
            named(&net.instance, source, case).enumerate().map(|(part, (component, _))| {
                let field = net.layout.fields[component];
                LocalShift { component, part, from: field.get(before), to: field.get(&self.tried) }
            });
        let interaction = (source < net.instance.interactions().len()).then_some(source);
        Some(Step { interaction, case, shifts: shifts.collect() })
    }

    fn fired_step(&mut self, interaction: usize, before: &[u64], after: &[u64]) -> Option<Step> {
        let mut firing = Firing::default();
        firing.start(self.net, interaction, before);
        while firing.next(self.net, before, &mut 0, usize::MAX) == Next::Found {
            self.tried.copy_from_slice(before);
            firing.apply(self.net, &mut self.tried);
            if self.sorts_to(after) {
                let (case, shifts) = (firing.singles.case, firing.shifts().collect());
                return Some(Step { interaction: Some(interaction), case, shifts });
            }
        }
        None
    }

    fn real_step(&self, mut step: Step) -> Step {
        step.interaction = step.interaction.map(|at| self.real_interaction(at));
        step.shifts.iter_mut().for_each(|shift| shift.component = self.real[shift.component]);
        step.shifts.sort_unstable_by_key(|shift| (shift.part, shift.component));
        step
    }

    fn real_interaction(&self, at: usize) -> usize {
        let atom = &self.net.instance.interactions()[at];
        let real: Vec<usize> = atom.components.iter().map(|&c| self.real[c]).collect();
        if real == atom.components { at } else { self.atoms[&(atom.ty, &real[..])] }
    }
}
