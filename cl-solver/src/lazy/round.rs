//! One round: all summaries under the views learned so far, by size, until a candidate turns up.
//!
//! This is the emptiness check of a tree automaton, bottom-up and in the order of Dijkstra's
//! algorithm. The *summary* of a marked subtree is its key, which says what it contributes to a bad
//! marking, with its *row*, which says how the sets of each view count its tokens.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cl_core::system::{ComponentTypeId, LocalSet};

use super::goal::Keys;
use super::model::Model;
use super::summaries::{Batch, Cost, Origin, Summaries};
use super::views::{Partial, Views};
use crate::budget::{Exhausted, Meter};
use crate::joins::{Edge, Leaf, Plan, ROOT};

pub(super) enum Outcome {
    Paused,
    /// No instance has a bad marking that the views leave unrefuted.
    Empty,
    /// This summary of the root is bad and unrefuted, and no smaller one is.
    Candidate(u32),
}

pub(super) struct Round {
    pub summaries: Vec<Summaries>,
    agenda: BinaryHeap<Reverse<Task>>,
    /// No instance smaller than this has an unrefuted bad marking.
    pub right_below: u64,
    stored: usize,
    /// All memory so far, and the work that the meter has not counted yet.
    cost: Cost,
    meter: Meter,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    partial: Partial,
    row: Vec<u64>,
    destinations: Vec<Destination>,
}

/// Where the joins of one left summary with one group of the right batch go.
#[derive(Clone, Copy)]
struct Destination {
    group: usize,
    bucket: usize,
}

/// Two batches to join. The fields are in the order in which tasks are taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Task {
    /// The size of the smallest instance that the results can be part of.
    due: u64,
    /// The node that gets the results, and their size.
    result: u32,
    size: u64,
    edge: u32,
    batches: [u32; 2],
    /// Where the next summary of the left batch is.
    next_group: u32,
    next_member: u32,
}

impl Task {
    /// The key and the number of the next summary of its left batch.
    fn next_left(&mut self, batch: &Batch) -> Option<(u32, u32)> {
        let (at, member) = (self.next_group, self.next_member);
        let group = batch.groups.get(at as usize)?;
        let last = member as usize + 1 == group.members.len();
        (self.next_group, self.next_member) = if last { (at + 1, 0) } else { (at, member + 1) };
        Some((group.key, group.members[member as usize]))
    }
}

impl Round {
    pub fn new(
        model: &Model<'_>,
        views: &Views,
        keys: &mut Keys,
        meter: Meter,
    ) -> Result<Self, Exhausted> {
        let plan = &model.plan;
        let summaries = plan.nodes.iter().map(|node| Summaries::new(views.words(node.class)));
        let mut round = Self {
            summaries: summaries.collect(),
            agenda: BinaryHeap::new(),
            right_below: 0,
            stored: 0,
            cost: Cost { work: 0, bytes: plan.nodes.len() * size_of::<Summaries>() },
            meter,
            scratch: Scratch::default(),
        };
        round.meter.tick(plan.nodes.len())?;
        for (index, node) in plan.nodes.iter().enumerate() {
            let Some(leaf) = &node.leaf else { continue };
            match *leaf {
                Leaf::Empty => round.seed_vacant(plan, views, keys, index, None)?,
                Leaf::Borrowed(ty) => round.seed_vacant(plan, views, keys, index, Some(ty))?,
                Leaf::Placed(ty, ref starts) => {
                    round.seed(model, views, keys, index, (ty, starts))?
                }
            }
            round.close(plan, index, leaf.size())?;
        }
        Ok(round)
    }

    pub fn work(&self) -> u64 {
        self.meter.work()
    }

    /// Goes on for about `fuel` units of work.
    pub fn advance(
        &mut self,
        plan: &Plan<'_>,
        views: &Views,
        keys: &mut Keys,
        fuel: u64,
    ) -> Result<Outcome, Exhausted> {
        let stop = (self.work() + keys.work()).saturating_add(fuel);
        while let Some(Reverse(mut task)) = self.agenda.pop() {
            self.right_below = task.due;
            let edge = &plan.edges[task.edge as usize];
            let (lefts, batch) = (edge.sides[0], task.batches[0] as usize);
            let mut destinations_of: Option<u32> = None;
            while let Some((key, summary)) = task.next_left(&self.summaries[lefts].batches[batch]) {
                // The summaries of one key follow each other, and have the same destinations.
                if destinations_of.replace(key) != Some(key) {
                    self.find_destinations(plan, keys, &task, key)?;
                }
                self.join(plan, views, keys, &task, summary)?;
                if self.work() + keys.work() >= stop {
                    self.agenda.push(Reverse(task));
                    return Ok(Outcome::Paused);
                }
            }
            let (node, next) = (task.result as usize, self.agenda.peek());
            let more =
                next.is_some_and(|Reverse(t)| (t.result, t.size) == (task.result, task.size));
            if !more && self.close(plan, node, task.size)? && node == ROOT {
                let mut groups =
                    self.summaries[ROOT].batches.iter().flat_map(|batch| &batch.groups);
                if let Some(bad) = groups.find(|group| keys.is_bad(group.key)) {
                    return Ok(Outcome::Candidate(bad.members[0]));
                }
            }
        }
        Ok(Outcome::Empty)
    }

    /// Gives its summaries to a leaf that places nothing.
    fn seed_vacant(
        &mut self,
        plan: &Plan<'_>,
        views: &Views,
        keys: &mut Keys,
        node: usize,
        borrowed: Option<ComponentTypeId>,
    ) -> Result<(), Exhausted> {
        views.vacant(plan.nodes[node].class, &mut self.scratch.row);
        for key in keys.vacant(borrowed)? {
            let bucket = self.summaries[node].bucket(key, &mut self.cost);
            self.offer(keys, node, bucket, Origin::Vacant)?;
        }
        Ok(())
    }

    /// Gives its summaries to a component with these starts.
    fn seed(
        &mut self,
        model: &Model<'_>,
        views: &Views,
        keys: &Keys,
        node: usize,
        (ty, starts): (ComponentTypeId, &LocalSet),
    ) -> Result<(), Exhausted> {
        let class = model.plan.nodes[node].class;
        let component = views.component(&model.net, class, ty, &mut self.meter)?;
        for starts in component.group_by_weights(starts, &mut self.meter)? {
            // What a component can reach from its start is a trap, so nothing else can be bad.
            for locals in model.reached(ty, &starts, &mut self.meter)? {
                let own = keys.placed(ty, locals.bad);
                self.meter.tick(2 + std::mem::take(&mut self.cost.work))?;
                if own.is_empty() {
                    continue;
                }
                self.meter.tick(component.summary(locals, &mut self.scratch.row))?;
                if views.refuted(class, &self.scratch.row) {
                    continue;
                }
                for key in own {
                    let bucket = self.summaries[node].bucket(key, &mut self.cost);
                    self.offer(keys, node, bucket, Origin::Placed(locals))?;
                }
            }
        }
        Ok(())
    }

    /// Joins a key of the task's left side with the key of each group of its right batch, and notes
    /// the buckets of the results.
    fn find_destinations(
        &mut self,
        plan: &Plan<'_>,
        keys: &mut Keys,
        task: &Task,
        key: u32,
    ) -> Result<(), Exhausted> {
        let Edge { step, sides: [_, right], result, .. } = plan.edges[task.edge as usize];
        self.scratch.destinations.clear();
        self.meter.tick(self.summaries[right].batches[task.batches[1] as usize].groups.len())?;
        for group in 0..self.summaries[right].batches[task.batches[1] as usize].groups.len() {
            let other = self.summaries[right].batches[task.batches[1] as usize].groups[group].key;
            let joined = keys.join(plan, step, [key, other])?;
            for &key in keys.results(joined) {
                let bucket = self.summaries[result].bucket(key, &mut self.cost);
                self.scratch.destinations.push(Destination { group, bucket });
            }
        }
        self.hold()
    }

    /// Joins a summary of the task's left side with the members of the destinations' groups.
    fn join(
        &mut self,
        plan: &Plan<'_>,
        views: &Views,
        keys: &Keys,
        task: &Task,
        summary: u32,
    ) -> Result<(), Exhausted> {
        if self.scratch.destinations.is_empty() {
            return Ok(());
        }
        let Edge { step, sides: [left, right], result, .. } = plan.edges[task.edge as usize];
        let (class, batch) = (plan.nodes[result].class, task.batches[1] as usize);
        let work =
            views.prepare(step, self.summaries[left].row(summary), &mut self.scratch.partial);
        self.scratch.row.resize(views.words(class), 0);
        self.meter.tick(work)?;
        for destination in 0..self.scratch.destinations.len() {
            let (Destination { group, bucket }, mut at) =
                (self.scratch.destinations[destination], 0);
            while let Some(other) = self.summaries[right].member(batch, group, at) {
                views.join(
                    &self.scratch.partial,
                    self.summaries[right].row(other),
                    &mut self.scratch.row,
                );
                if !views.refuted(class, &self.scratch.row) {
                    self.offer(keys, result, bucket, Origin::Joined(task.edge, [summary, other]))?;
                }
                at += 1;
            }
            self.meter.tick(at * work + std::mem::take(&mut self.cost.work))?;
        }
        Ok(())
    }

    /// Keeps the scratch row as a summary of the node, unless another covers it.
    #[inline]
    fn offer(
        &mut self,
        keys: &Keys,
        node: usize,
        bucket: usize,
        origin: Origin,
    ) -> Result<(), Exhausted> {
        let (summaries, row) = (&mut self.summaries[node], &self.scratch.row);
        if !summaries.covers(bucket, row, keys, &mut self.cost) {
            summaries.insert(bucket, row, origin, keys, &mut self.cost);
            self.stored += 1;
            self.hold()?;
        }
        self.cost.work += 1;
        Ok(())
    }

    fn hold(&mut self) -> Result<(), Exhausted> {
        self.meter.hold(self.stored, self.cost.bytes + 2 * self.agenda.len() * size_of::<Task>())
    }

    /// Ends the node's batch, and pairs it with every batch that it can be joined to. Says whether
    /// the batch has any summary.
    fn close(&mut self, plan: &Plan<'_>, node: usize, size: u64) -> Result<bool, Exhausted> {
        if !self.summaries[node].close(size, &mut self.cost) {
            return Ok(false);
        }
        let new = self.summaries[node].batches.len() - 1;
        for &(index, side) in &plan.nodes[node].uses {
            let edge = &plan.edges[index];
            let partners = &self.summaries[edge.sides[1 - side]].batches;
            // A batch meets itself once, not once from each side.
            let count = if side == 1 && edge.sides[0] == node { new } else { partners.len() };
            for (other, partner) in partners[..count].iter().enumerate() {
                let size = size.saturating_add(partner.size);
                self.agenda.push(Reverse(Task {
                    due: size.saturating_add(plan.nodes[edge.result].context),
                    result: edge.result as u32,
                    size,
                    edge: index as u32,
                    batches: if side == 0 { [new, other] } else { [other, new] }.map(|b| b as u32),
                    next_group: 0,
                    next_member: 0,
                }));
            }
            self.meter.tick(5 + 10 * count)?;
        }
        Ok(true)
    }
}
