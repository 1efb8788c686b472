//! Whether a run that takes every step of an SCC for ever is fair.
//!
//! Fairness is owed to each component, but in sorted markings a component changes its position. So
//! each position of each marking gets a *thread*: the position that its component had in the first
//! marking, along a spanning tree. Another path may bring another component there, and peers can be
//! swapped, so both join threads. The components of one class of threads can then take each other's
//! places within the SCC, and no others can, so a class is treated as one component (Emerson and
//! Sistla's threaded graph). A component that is symmetric to no other is a thread of its own.

use std::ops::ControlFlow;

use cl_core::lower::Steps;
use rustc_hash::FxHashSet;

use super::region::Region;
use crate::budget::{Exhausted, Meter};
use crate::explicit::compiled::Compiled;
use crate::explicit::enabled::Enabled;
use crate::explicit::symmetry::Scratch;
use crate::union_find::UnionFind;

pub(super) enum Fairness {
    Fair,
    /// No cycle in it is fair.
    Unfair,
    /// Every fair cycle in it lies within these markings, which are not all.
    OnlyWithin(Vec<u32>),
}

/// What fairness demands of a run that repeats some markings and steps for ever, and what that run
/// does.
///
/// An *agent* is whom fairness is owed to: a component, a thread, or a class of threads.
pub(super) struct Obligations {
    /// For each agent, whether it takes a due step as owner, or some marking gives it none to take.
    scheduled: Vec<bool>,
    /// The agents with each `fair` move that a due step offers them, and with each that they take.
    offered: FxHashSet<(usize, usize)>,
    taken: FxHashSet<(usize, usize)>,
    /// For each position of the marking at hand, whether it owns an enabled due step.
    owns: Vec<bool>,
    enabled: Enabled,
}

impl Obligations {
    pub fn new(size: usize) -> Self {
        let (offered, taken, enabled) = Default::default();
        Self { scheduled: vec![false; size], offered, taken, owns: vec![false; size], enabled }
    }

    /// Notes a marking. `agent` gives the agent at each of its positions.
    pub fn note_marking(
        &mut self,
        net: &Compiled,
        marking: &[u64],
        agent: impl Fn(usize) -> usize,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        self.owns.fill(false);
        self.enabled.for_each_owed(net, marking, meter, |c, steps| match steps {
            Steps::DueTaking(fair) => _ = self.offered.insert((agent(c), fair)),
            _ => self.owns[c] = true,
        })?;
        (0..self.owns.len()).for_each(|c| self.scheduled[agent(c)] |= !self.owns[c]);
        meter.tick(self.owns.len() / 4)
    }

    /// Notes that a step serves an agent.
    pub fn note_served(&mut self, agent: usize, steps: Steps) {
        match steps {
            Steps::DueTaking(fair) => _ = self.taken.insert((agent, fair)),
            _ => self.scheduled[agent] = true,
        }
    }

    /// Makes each class of agents one agent.
    fn merge(&mut self, class: &[usize]) {
        (0..class.len()).for_each(|agent| self.scheduled[class[agent]] |= self.scheduled[agent]);
        self.scheduled = class.iter().map(|&class| self.scheduled[class]).collect();
        for moves in [&mut self.offered, &mut self.taken] {
            *moves = moves.iter().map(|&(agent, fair)| (class[agent], fair)).collect();
        }
    }

    /// Some agent, with steps that it is owed and has not had. Weak fairness comes first.
    pub fn first_unmet(&self) -> Option<(usize, Steps)> {
        let neglected = self.scheduled.iter().position(|scheduled| !scheduled);
        neglected.map(|agent| (agent, Steps::OwnedAndDue)).or_else(|| {
            let &(agent, fair) = self.offered.difference(&self.taken).min()?;
            Some((agent, Steps::DueTaking(fair)))
        })
    }
}

pub(super) fn judge(scc: &Region) -> Result<Fairness, Exhausted> {
    let (net, symmetry, size) = (&*scc.net, &scc.net.symmetry, scc.net.instance.size());
    let members = symmetry.members();
    let mut meter = scc.meter.sibling("markings on cycles");
    meter.hold(scc.len(), scc.len() * (9 + 4 * members.len()))?;
    meter.tick(20 + size)?;
    // For each marking, the thread of each of the symmetry's members.
    let mut threads: Vec<u32> = vec![0; scc.len() * members.len()];
    let row = |number: usize| number * members.len()..(number + 1) * members.len();
    let thread = |row: &[u32], c: usize| symmetry.rank(c).map_or(c, |rank| row[rank] as usize);
    threads.iter_mut().zip(members).for_each(|(thread, &c)| *thread = c as u32);

    let (mut obligations, mut classes) = (Obligations::new(size), UnionFind::new(size));
    let (mut enabled, mut scratch) = (Enabled::default(), Scratch::default());
    let (mut pending, mut seen) = (vec![0u32], vec![false; scc.len()]);
    let (mut before, mut after) = (Vec::new(), Vec::new());
    seen[0] = true;
    while let Some(number) = pending.pop() {
        let marking = scc.marking(number as usize);
        threads[row(number as usize)].clone_into(&mut before);
        for &c in members {
            if let Some(peer) = symmetry.earlier_peer(c, marking) {
                classes.unite(thread(&before, c), thread(&before, peer));
            }
        }
        obligations.note_marking(net, marking, |c| thread(&before, c), &mut meter)?;
        enabled.for_each_step(net, marking, &mut meter, |firing, successor| {
            after.clone_from(&before);
            symmetry.sort_with(successor, &mut after, &mut scratch);
            if let Some(next) = scc.find(successor) {
                firing.for_each_served(net, |c, steps| {
                    obligations.note_served(thread(&before, c), steps)
                });
                if !std::mem::replace(&mut seen[next], true) {
                    threads[row(next)].copy_from_slice(&after);
                    pending.push(next as u32);
                }
                let pairs = threads[row(next)].iter().zip(&after);
                pairs.for_each(|(&known, &new)| classes.unite(known as usize, new as usize));
            }
            ControlFlow::<()>::Continue(())
        })?;
    }
    let class: Vec<usize> = (0..size).map(|thread| classes.find(thread)).collect();
    obligations.merge(&class);
    match obligations.first_unmet() {
        None => return Ok(Fairness::Fair),
        Some((_, Steps::DueTaking(_))) => {}
        Some(_) => return Ok(Fairness::Unfair),
    }
    // Only strong fairness is broken, so a fair cycle avoids the markings that offer an untaken
    // move.
    let mut kept = Vec::new();
    for number in 0..scc.len() {
        let (threads, mut is_kept) = (&threads[row(number)], true);
        enabled.for_each_owed(net, scc.marking(number), &mut meter, |c, steps| {
            if let Steps::DueTaking(fair) = steps {
                is_kept &= obligations.taken.contains(&(class[thread(threads, c)], fair));
            }
        })?;
        if is_kept {
            kept.push(number as u32);
        }
    }
    Ok(Fairness::OnlyWithin(kept))
}
