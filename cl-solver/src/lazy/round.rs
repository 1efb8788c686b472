//! One round: all summaries under the views learned so far, by size, until a candidate turns up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::goal::Keys;
use super::summaries::{Origin, Summaries};
use super::views::{Partial, Views};
use crate::budget::{Exhausted, Meter};
use crate::joins::{Leaf, Plan};

pub(super) const ROOT: usize = 0;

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
    pub due: u64,
    stored: usize,
    bytes: usize,
    meter: Meter,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    partial: Partial,
    row: Vec<u64>,
    /// For each key of a result, a group of the right side and a bucket.
    targets: Vec<(usize, usize)>,
}

/// Two batches to join. The fields are in the order in which tasks are taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Task {
    /// The size of the smallest instance that the results can be part of.
    due: u64,
    result: u32,
    size: u64,
    edge: u32,
    batches: [u32; 2],
    /// The next summary of the left batch, as a group and a member.
    cursor: [u32; 2],
}

impl Round {
    pub fn new(
        plan: &Plan<'_>,
        views: &Views,
        keys: &mut Keys<'_>,
        meter: Meter,
    ) -> Result<Self, Exhausted> {
        let summaries = plan.nodes.iter().map(|node| Summaries::new(views.words(node.class)));
        let mut round = Self {
            summaries: summaries.collect(),
            agenda: BinaryHeap::new(),
            due: 0,
            stored: 0,
            bytes: plan.nodes.len() * size_of::<Summaries>(),
            meter,
            scratch: Scratch::default(),
        };
        round.meter.tick(plan.nodes.len())?;
        for (index, node) in plan.nodes.iter().enumerate() {
            if let Some(leaf) = node.leaf {
                round.seed(plan, views, keys, index, leaf)?;
                round.close(plan, index, leaf.size())?;
            }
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
        keys: &mut Keys<'_>,
        fuel: u64,
    ) -> Result<Outcome, Exhausted> {
        let stop = (self.work() + keys.work()).saturating_add(fuel);
        while let Some(Reverse(mut task)) = self.agenda.pop() {
            self.due = task.due;
            while self.join_next(plan, views, keys, &mut task)? {
                if self.work() + keys.work() >= stop {
                    self.agenda.push(Reverse(task));
                    return Ok(Outcome::Paused);
                }
            }
            let (node, next) = (task.result as usize, self.agenda.peek());
            let more =
                next.is_some_and(|Reverse(t)| (t.result, t.size) == (task.result, task.size));
            if !more && self.close(plan, node, task.size)? && node == ROOT {
                let groups = self.summaries[ROOT].batches.iter().flat_map(|batch| &batch.groups);
                if let Some(bad) = groups.into_iter().find(|group| keys.is_bad(group.key)) {
                    return Ok(Outcome::Candidate(bad.members[0]));
                }
            }
        }
        Ok(Outcome::Empty)
    }

    /// Gives a leaf its summaries.
    fn seed(
        &mut self,
        plan: &Plan<'_>,
        views: &Views,
        keys: &mut Keys<'_>,
        node: usize,
        leaf: Leaf,
    ) -> Result<(), Exhausted> {
        let class = plan.nodes[node].class;
        let Leaf::Placed(id, starts) = leaf else {
            views.leaf(class, None, &mut self.scratch.row);
            let bucket = self.bucket(node, keys.vacant(plan.widths[class]), keys)?;
            return self.offer(node, bucket, Origin::Vacant);
        };
        let ty = &plan.grammar.system()[id];
        for start in starts.iter() {
            // What a component can reach from its start is a trap, so no other state can be bad.
            for bad in plan.reachable[id.index()][start.index()].iter() {
                views.leaf(class, Some((ty, [start, bad])), &mut self.scratch.row);
                self.meter.tick(10 + (10 + ty.moves.len()) * self.scratch.row.len())?;
                if views.refuted(class, &self.scratch.row) {
                    continue;
                }
                for key in keys.placed(id, bad) {
                    let bucket = self.bucket(node, key, keys)?;
                    self.offer(node, bucket, Origin::Placed([start, bad]))?;
                }
            }
        }
        Ok(())
    }

    /// Joins the task's next left summary with its whole right batch. Says whether there was one.
    fn join_next(
        &mut self,
        plan: &Plan<'_>,
        views: &Views,
        keys: &mut Keys<'_>,
        task: &mut Task,
    ) -> Result<bool, Exhausted> {
        let edge = &plan.edges[task.edge as usize];
        let ([left, right], batches) = (edge.sides, task.batches.map(|batch| batch as usize));
        let [group, member] = task.cursor;
        let Some(lefts) = self.summaries[left].batches[batches[0]].groups.get(group as usize)
        else {
            return Ok(false);
        };
        let (key, summary) = (lefts.key, lefts.members[member as usize]);
        let last = member as usize + 1 == lefts.members.len();
        task.cursor = if last { [group + 1, 0] } else { [group, member + 1] };

        self.scratch.targets.clear();
        for index in 0..self.summaries[right].batches[batches[1]].groups.len() {
            let other = self.summaries[right].batches[batches[1]].groups[index].key;
            for position in keys.join(edge.step, &plan.steps[edge.step], [key, other])? {
                let bucket = self.bucket(edge.result, keys.result(position), keys)?;
                self.scratch.targets.push((index, bucket));
            }
            self.meter.tick(1)?;
        }
        if self.scratch.targets.is_empty() {
            return Ok(true);
        }

        let class = plan.nodes[edge.result].class;
        let work =
            views.prepare(edge.step, self.summaries[left].row(summary), &mut self.scratch.partial);
        self.scratch.row.resize(views.words(class), 0);
        self.meter.tick(work)?;
        for target in 0..self.scratch.targets.len() {
            let (index, bucket) = self.scratch.targets[target];
            for at in 0..self.summaries[right].batches[batches[1]].groups[index].members.len() {
                let rights = &self.summaries[right];
                let other = rights.batches[batches[1]].groups[index].members[at];
                views.join(&self.scratch.partial, rights.row(other), &mut self.scratch.row);
                self.meter.tick(work)?;
                if !views.refuted(class, &self.scratch.row) {
                    self.offer(edge.result, bucket, Origin::Joined(task.edge, [summary, other]))?;
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn bucket(&mut self, node: usize, key: u32, keys: &Keys<'_>) -> Result<usize, Exhausted> {
        let (bucket, work) = self.summaries[node].bucket(key, keys, &mut self.bytes);
        self.meter.tick(work).map(|()| bucket)
    }

    /// Keeps the scratch row as a summary of the node, unless another covers it.
    #[inline]
    fn offer(&mut self, node: usize, bucket: usize, origin: Origin) -> Result<(), Exhausted> {
        let (summaries, row, mut work) = (&mut self.summaries[node], &self.scratch.row, 1);
        if !summaries.covers(bucket, row, &mut work) {
            self.stored += 1;
            self.bytes += 96 + 32 * row.len();
            self.meter.hold(self.stored, self.bytes + 2 * self.agenda.len() * size_of::<Task>())?;
            summaries.insert(bucket, row, origin, &mut work);
            work += 10;
        }
        self.meter.tick(work)
    }

    /// Ends the node's batch, and pairs it with every batch that it can be joined to.
    fn close(&mut self, plan: &Plan<'_>, node: usize, size: u64) -> Result<bool, Exhausted> {
        if !self.summaries[node].close(size, &mut self.bytes) {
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
                    cursor: [0, 0],
                }));
            }
            self.meter.tick(5 + 10 * count)?;
        }
        Ok(true)
    }
}
