//! Keys for deadlock.
//!
//! A key is a flag, set while every component is in a final state, then a set of ports for each
//! variable. For a placed variable those are the ports that its state offers; for a borrowed one,
//! those that it must not offer. Either way, fewer bits deadlock in more contexts.

use cl_core::system::{ComponentTypeId, InteractionAtom, StateId, System};

use super::live_ports::LivePorts;
use super::{Goal, Key};
use crate::budget::{Exhausted, Meter};
use crate::joins::{Plan, Step};
use crate::lazy::summaries::is_subset;

pub(super) struct Deadlock<'a> {
    system: &'a System,
    /// The words in a set of ports.
    words: usize,
    /// By type and state, the ports offered. `None` for a state that an internal step can leave.
    offers: Vec<Vec<Option<Vec<u64>>>>,
    live: LivePorts,
}

impl<'a> Deadlock<'a> {
    pub fn new(plan: &Plan<'a>) -> Self {
        let system = plan.grammar.system();
        let types = system.component_types();
        let words = types.iter().map(|ty| ty.ports.len().div_ceil(64)).max().unwrap_or(0);
        let offers = types.iter().map(|ty| {
            let mut offers: Vec<Option<Vec<u64>>> = vec![Some(vec![0; words]); ty.states.len()];
            for m in &ty.moves {
                match (m.port, &mut offers[m.from.index()]) {
                    (None, offer) => *offer = None,
                    (Some(port), Some(ports)) => {
                        ports[port.index() / 64] |= 1 << (port.index() % 64)
                    }
                    (Some(_), None) => {}
                }
            }
            offers
        });
        Self { system, words, offers: offers.collect(), live: LivePorts::new(plan, words) }
    }

    fn ports(&self, variable: usize) -> std::ops::Range<usize> {
        1 + variable * self.words..1 + (variable + 1) * self.words
    }

    /// Both sides' keys over the step's variables, unless one offers what the other forbids.
    fn merge(&self, step: &Step, keys: [&Key; 2]) -> Option<Key> {
        let mut offered = self.vacant(step.variables.len());
        let mut forbidden = offered.clone();
        for (side, key) in step.sides.iter().zip(keys) {
            for (position, &(variable, placed)) in side.iter().enumerate() {
                let into = if placed { &mut offered } else { &mut forbidden };
                let words = into[self.ports(variable)].iter_mut().zip(&key[self.ports(position)]);
                words.for_each(|(word, ports)| *word |= ports);
            }
        }
        if offered.iter().zip(&forbidden).skip(1).any(|(a, b)| a & b != 0) {
            return None;
        }
        for ports in (0..step.variables.len()).filter(|&v| !step.places(v)).map(|v| self.ports(v)) {
            offered[ports.clone()].copy_from_slice(&forbidden[ports]);
        }
        offered[0] = keys[0][0] & keys[1][0];
        Some(offered)
    }

    /// Adds to `keys` the weakest strengthenings of `key` under which the interaction is disabled.
    fn disable(&self, step: &Step, atom: &InteractionAtom, key: Key, keys: &mut Vec<Key>) {
        let participants =
            atom.args.iter().zip(&self.system[atom.ty].ports).map(|(var, (_, port))| {
                let word = self.ports(var.index()).start + port.index() / 64;
                (var.index(), word, 1u64 << (port.index() % 64))
            });
        if participants.clone().any(|(v, word, bit)| step.places(v) == (key[word] & bit == 0)) {
            return keep_minimal(keys, key);
        }
        for (variable, word, bit) in participants.filter(|&(v, ..)| !step.places(v)) {
            let mut stronger = key.clone();
            stronger[word] |= bit;
            if self.close(step.types[variable], &mut stronger[self.ports(variable)]) {
                keep_minimal(keys, stronger);
            }
        }
    }

    /// The key over the step's result, without the offers that nothing can take up any more.
    fn project(&self, step: &Step, key: &Key) -> Key {
        let mut projected: Key = Vec::with_capacity(1 + step.kept.len() * self.words);
        projected.push(key[0]);
        for (position, &variable) in step.kept.iter().enumerate() {
            let ports =
                key[self.ports(variable)].iter().zip(self.live.outside(step.classes[2], position));
            let placed = step.places(variable);
            projected.extend(ports.map(|(&ports, live)| if placed { ports & live } else { ports }));
        }
        projected
    }

    /// Forbids too each port that only the excluded states offer. Says whether any state is left.
    fn close(&self, ty: ComponentTypeId, forbidden: &mut [u64]) -> bool {
        let mut possible: Option<Vec<u64>> = None;
        for offer in self.offers[ty.index()].iter().flatten() {
            if offer.iter().zip(&*forbidden).all(|(a, b)| a & b == 0) {
                let words = possible.get_or_insert_with(|| vec![0; self.words]);
                words.iter_mut().zip(offer).for_each(|(word, ports)| *word |= ports);
            }
        }
        let Some(possible) = possible else { return false };
        forbidden.iter_mut().zip(possible).for_each(|(word, ports)| *word = !ports);
        true
    }
}

fn keep_minimal(keys: &mut Vec<Key>, key: Key) {
    if !keys.iter().any(|kept| is_subset(kept, &key)) {
        keys.retain(|kept| !is_subset(&key, kept));
        keys.push(key);
    }
}

impl Goal for Deadlock<'_> {
    fn vacant(&self, variables: usize) -> Key {
        let mut key = vec![0; 1 + variables * self.words];
        key[0] = 1;
        key
    }

    fn placed(&self, ty: ComponentTypeId, state: StateId) -> Vec<Key> {
        let finished = u64::from(self.system[ty].finals.contains(state));
        let offer = self.offers[ty.index()][state.index()].iter();
        offer.map(|ports| [&[finished], &ports[..]].concat()).collect()
    }

    fn join(
        &self,
        step: &Step,
        sides: [&Key; 2],
        meter: &mut Meter,
    ) -> Result<Vec<Key>, Exhausted> {
        let mut keys: Vec<Key> = self.merge(step, sides).into_iter().collect();
        for atom in step.firing() {
            for key in std::mem::take(&mut keys) {
                meter.tick(10 + keys.len() * atom.args.len())?;
                self.disable(step, atom, key, &mut keys);
            }
        }
        let mut results: Vec<Key> = Vec::new();
        for key in keys {
            meter.tick(5 + results.len())?;
            keep_minimal(&mut results, self.project(step, &key));
        }
        Ok(results)
    }

    fn covers(&self, key: &Key, other: &Key) -> bool {
        is_subset(key, other)
    }

    fn is_bad(&self, key: &Key) -> bool {
        key[0] == 0
    }
}
