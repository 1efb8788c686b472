//! A run of the instance's own components along stored markings, from which a counterexample is made.
//!
//! Stored markings are sorted, so a *position* in one may stand for any component of its orbit. The
//! walk keeps track of the *real* component that each position stands for.

use std::ops::ControlFlow;
use std::sync::Arc;

use cl_core::instance::{Instance, LocalMarking, LocalShift, Step, Witness};
use cl_core::lower::Steps;
use cl_core::system::InteractionTypeId;
use rustc_hash::FxHashMap;

use super::compiled::Compiled;
use super::enabled::Enabled;
use super::firing::Firing;
use super::starts::Starts;
use super::store::Store;
use super::symmetry::Scratch;
use crate::budget::{Exhausted, Meter};
use crate::report::Counterexample;

pub(super) struct Walk {
    instance: Arc<Instance>,
    /// The position of each interaction, if some components are symmetric.
    atoms: FxHashMap<(InteractionTypeId, Vec<usize>), usize>,
    start: LocalMarking,
    pub steps: Vec<Step>,
    /// Where the walk is, and the component that each position of that marking stands for.
    pub marking: Vec<u64>,
    pub real: Vec<usize>,
    enabled: Enabled,
    scratch: Scratch,
    bytes: usize,
    pub meter: Meter,
}

impl Walk {
    /// The walk from one of `starts` to a stored marking.
    pub fn to(
        net: &Compiled,
        store: &Store,
        mut starts: Starts,
        end: usize,
        meter: Meter,
    ) -> Result<Self, Exhausted> {
        let (path, mut scratch) = (store.path_to(end), Scratch::default());
        let first = store.get(path[0], net.layout.width);
        let mut start = first.to_vec();
        // Sorting may have turned the start into a marking that is none, so it is sought again.
        while !net.symmetry.is_trivial() {
            start.copy_from_slice(starts.peek().expect("a marking without a parent is a start"));
            let mut sorted = start.clone();
            net.symmetry.sort(&mut sorted, &mut scratch);
            if sorted == first {
                break;
            }
            starts.advance();
        }
        let atoms = net.instance.interactions().iter().filter(|_| !net.symmetry.is_trivial());
        let mut walk = Self {
            instance: Arc::clone(&net.instance),
            atoms: atoms
                .zip(0..)
                .map(|(atom, at)| ((atom.ty, atom.components.clone()), at))
                .collect(),
            start: net.layout.unpack(&start),
            steps: Vec::new(),
            marking: start,
            real: (0..net.instance.size()).collect(),
            enabled: Enabled::default(),
            scratch,
            bytes: 0,
            meter,
        };
        walk.sort(net);
        for &next in &path[1..] {
            walk.step_to(net, store.get(next, net.layout.width), |_| true)?;
        }
        Ok(walk)
    }

    /// Takes a `wanted` step after which the sorted marking is `after`, and there must be one.
    /// Returns whom it [serves](Firing::for_each_served), as the instance's own components.
    pub fn step_to(
        &mut self,
        net: &Compiled,
        after: &[u64],
        wanted: impl Fn(&Firing) -> bool,
    ) -> Result<Vec<(usize, Steps)>, Exhausted> {
        let (mut sorted, mut served) = (after.to_vec(), Vec::new());
        let found =
            self.enabled.for_each_step(net, &self.marking, &mut self.meter, |firing, next| {
                sorted.copy_from_slice(next);
                net.symmetry.sort(&mut sorted, &mut self.scratch);
                if sorted != after || !wanted(firing) {
                    return ControlFlow::Continue(());
                }
                firing.for_each_served(net, |c, steps| served.push((self.real[c], steps)));
                ControlFlow::Break((firing.step(net), next.to_vec()))
            })?;
        let (step, next) = found.expect("a marking is a successor of its parent");
        self.push(self.renamed(&step, &self.real))?;
        self.marking = next;
        self.sort(net);
        Ok(served)
    }

    /// Adds a step of the instance's own components, and leaves the marking as it is.
    pub fn push(&mut self, step: Step) -> Result<(), Exhausted> {
        self.bytes += 2 * (size_of::<Step>() + 16 + step.shifts.len() * size_of::<LocalShift>());
        self.meter.hold(self.steps.len(), self.bytes)?;
        self.steps.push(step);
        self.meter.tick(10)
    }

    /// Sorts the marking, which changes only what its positions stand for.
    pub fn sort(&mut self, net: &Compiled) {
        let members = net.symmetry.members();
        let mut real: Vec<u32> = members.iter().map(|&c| self.real[c] as u32).collect();
        net.symmetry.sort_with(&mut self.marking, &mut real, &mut self.scratch);
        members.iter().zip(real).for_each(|(&c, real)| self.real[c] = real as usize);
    }

    /// Swaps symmetric positions so that the marking becomes this one.
    pub fn rearrange(&mut self, net: &Compiled, marking: &[u64]) {
        let (from, to) = (net.layout.unpack(marking), net.layout.unpack(&self.marking));
        self.real = net.symmetry.permutation(&from, &to).iter().map(|&c| self.real[c]).collect();
        self.marking = marking.to_vec();
    }

    /// The step, with each component replaced by the symmetric one that `image` has for it.
    pub fn renamed(&self, step: &Step, image: &[usize]) -> Step {
        let rename =
            |shift: &LocalShift| LocalShift { component: image[shift.component], ..*shift };
        let mut shifts: Vec<LocalShift> = step.shifts.iter().map(rename).collect();
        shifts.sort_unstable_by_key(|shift| (shift.part, shift.component));
        let interaction = step.interaction.map(|at| self.renamed_atom(at, image));
        Step { interaction, case: step.case, shifts }
    }

    fn renamed_atom(&self, at: usize, image: &[usize]) -> usize {
        let atom = &self.instance.interactions()[at];
        let components: Vec<usize> = atom.components.iter().map(|&c| image[c]).collect();
        if components == atom.components { at } else { self.atoms[&(atom.ty, components)] }
    }

    /// A witness in the walk's marking, as one among the instance's own components.
    pub fn real_witness(&self, at: &Witness) -> Witness {
        Witness {
            components: at.components.iter().map(|&c| self.real[c]).collect(),
            interactions: at
                .interactions
                .iter()
                .map(|&i| self.renamed_atom(i, &self.real))
                .collect(),
        }
    }

    pub fn into_counterexample(self, witness: Option<Witness>) -> Counterexample {
        Counterexample::new(Instance::clone(&self.instance), self.start, self.steps, witness)
    }
}
