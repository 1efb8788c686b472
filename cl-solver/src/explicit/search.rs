//! Breadth-first search of one instance, for a marking in a goal or for a fair lasso.

use std::sync::Arc;

use cl_core::instance::{Instance, LocalMarking, Witness};
use cl_core::limits::PATTERN_ATOMS;
use cl_core::lower::{Goal, goals};
use cl_core::system::{Filter, LocalId, Property};

use super::compiled::Compiled;
use super::cycles::{close_loop, for_each_scc};
use super::forever::Forever;
use super::frontier::Frontier;
use super::goal::GoalTest;
use super::matcher::Matched;
use super::replay::replay_counterexample;
use super::starts::Starts;
use super::store::{Batch, NO_PARENT, Store};
use super::symmetry::Scratch;
use super::walk::Walk;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::report::Counterexample;
use crate::tuning::explicit::{BATCH_COST, COST_PER_WORK, MARKING_COST, STARTS_AT_ONCE};

/// How a slice of a [`Search`] ended.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "it is returned, and never stored")]
pub(crate) enum Searched {
    /// Its fuel is used up.
    Paused,
    /// The property holds of the instance.
    Safe,
    /// This trace was found and replayed. It makes no claim to be on a smallest instance.
    Violation(Counterexample),
}

/// The markings of the store are its queue: those before the frontier are done.
#[derive(Debug)]
pub(crate) struct Search<'a> {
    net: Arc<Compiled>,
    property: &'a Property,
    /// A marking is bad if it passes one of these. It is tested as soon as it is stored, so a bug
    /// behind a broadcast is seen before all its other outcomes are made.
    tests: Vec<GoalTest>,
    forever: Option<Box<Forever>>,
    /// The first `tested` markings have had all tests, and the next one has had the first `test` of
    /// them.
    tested: usize,
    test: usize,
    /// The start, if the caller gave one.
    only: Option<LocalMarking>,
    starts: Starts,
    /// How many more starts belong to the present group. Starts are searched from in groups, since
    /// there may be too many to list before the first step.
    starts_due: usize,
    store: Store,
    frontier: Frontier,
    /// How many steps from a start the markings are that are being expanded. In the store they end
    /// at `layer_end`.
    depth: usize,
    layer_end: usize,
    deepest: usize,
    most_steps: Option<usize>,
    budget: Budget,
    meter: Meter,
    work: u64,
    failure: Option<Exhausted>,
}

impl<'a> Search<'a> {
    /// A search from one start, or from all. With `symmetry`, it stores one of the markings that
    /// differ only by swaps of symmetric components. This takes time about linear in the instance.
    ///
    /// A starvation must have been turned into `forever` of a flag.
    pub fn new(
        instance: Instance,
        start: Option<&LocalMarking>,
        property: &'a Property,
        symmetry: bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let (mut meter, before) = (budget.meter(Phase::Search, "markings"), budget.work());
        let goals = match property {
            // Counting in a marking is quicker than trying each goal that a count unfolds into.
            Property::Pattern(pattern) | Property::Forever(pattern) => vec![pattern.clone().into()],
            Property::Goal(goal) => vec![Goal::clone(goal)],
            _ => goals(instance.system(), property).expect("a starvation is searched as `forever`"),
        };
        if goals.iter().any(|goal| goal.pattern.components.len() > PATTERN_ATOMS) {
            return Err(meter.out_of_room());
        }
        let only = start.map(|start| &start[..]);
        let mut net = Compiled::new(
            instance,
            only,
            symmetry && !goals.iter().any(|goal| goal.pattern.uses_order()),
            &mut meter,
        )?;
        let starts = Starts::new(&net, only);
        net.bytes += starts.bytes;
        meter.hold(0, net.bytes)?;
        Ok(Self {
            property,
            tests: goals.into_iter().map(|goal| GoalTest::new(&net, goal)).collect(),
            forever: matches!(property, Property::Forever(_)).then(|| Forever::new(&net).into()),
            tested: 0,
            test: 0,
            only: start.cloned(),
            starts,
            starts_due: STARTS_AT_ONCE,
            store: Store::new(net.layout.width),
            frontier: Frontier::new(&net),
            depth: 0,
            layer_end: 0,
            deepest: 0,
            most_steps: None,
            budget: budget.clone(),
            meter,
            work: budget.work() - before,
            failure: None,
            net: Arc::new(net),
        })
    }

    /// Looks only for traces of at most `steps` steps, and from all starts at once.
    pub(super) fn within(self, steps: usize) -> Self {
        Self { most_steps: Some(steps), starts_due: usize::MAX, ..self }
    }

    /// A search that goes through every reachable marking, and calls none bad.
    pub fn exploring(
        instance: Instance,
        symmetry: bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        Ok(Self {
            tests: Vec::new(),
            ..Self::new(instance, None, &Property::Deadlock, symmetry, budget)?
        })
    }

    /// The local state of a component in one of the stored markings.
    pub fn local(&self, marking: usize, component: usize) -> LocalId {
        self.net.local(component, self.store.get(marking, self.net.layout.width))
    }

    pub fn instance(&self) -> &Instance {
        &self.net.instance
    }

    /// How many markings it has stored.
    pub fn markings(&self) -> u64 {
        self.store.len() as u64
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Once it is safe, a number of steps within which every reachable marking is reached, up to
    /// swaps of symmetric components.
    pub fn deepest(&self) -> usize {
        self.deepest
    }

    /// Among the markings stored so far, a component that passes the filter in one from which no run
    /// changes it again, with its local state. The search must not use symmetry.
    pub fn left_behind(
        &self,
        filter: &Filter,
        budget: &Budget,
    ) -> Result<Option<(usize, LocalId)>, Exhausted> {
        let (typed, mut found) = (self.net.sources.ranges.of_type(filter.ty), None);
        // Every run can go on into an SCC without an exit, so it is enough to look at those.
        for_each_scc(
            &self.net,
            &self.store,
            &budget.meter(Phase::CrossCheck, "markings"),
            |scc| {
                let stays = |&(c, local): &(usize, LocalId)| {
                    filter.locals.contains(local)
                        && scc.members.iter().all(|&member| self.local(member as usize, c) == local)
                };
                if !scc.has_exit && found.is_none() {
                    found = typed
                        .iter()
                        .map(|&c| (c, self.local(scc.members[0] as usize, c)))
                        .find(stays);
                }
            },
        )?;
        Ok(found)
    }

    /// Goes on for about `fuel` units of work. An error is final.
    ///
    /// A task of the search for cycles is not cut short, so a slice can overrun by a few times the
    /// work that has been done before it.
    pub fn advance(&mut self, fuel: u64) -> Result<Searched, Exhausted> {
        let limit = self.work.saturating_add(fuel);
        while self.failure.is_none() {
            let before = self.budget.work();
            let searched = self.step(limit.saturating_sub(self.work));
            self.work += self.budget.work() - before;
            match searched {
                Ok(Searched::Paused) if self.work < limit => {}
                Ok(searched) => return Ok(searched),
                Err(exhausted) => self.failure = Some(exhausted),
            }
        }
        Err(self.failure.clone().expect("the loop ended on it"))
    }

    fn step(&mut self, fuel: u64) -> Result<Searched, Exhausted> {
        let is_complete = self.frontier.at() == self.store.len() && self.starts.peek().is_none();
        if !self.tests.is_empty() && self.tested < self.store.len() {
            return self.test_markings();
        } else if self.forever.as_ref().is_some_and(|forever| !forever.cycles.is_done()) {
            return self.seek_cycle();
        } else if let Some(forever) = &mut self.forever
            && forever.is_due(self.frontier.at(), is_complete)
        {
            forever.start_cycles(&self.net, &self.store, self.frontier.at(), &self.meter)?;
        } else if self.starts_due > 0 && self.starts.peek().is_some() {
            self.add_starts()?;
        } else if self.most_steps == Some(self.depth) {
            return Ok(Searched::Safe);
        } else if self.frontier.at() < self.layer_end {
            self.frontier.expand(&self.net, &self.store, self.layer_end, fuel);
            let beside = self.bytes_beside_store();
            self.frontier.store(&mut self.store, &mut self.meter, beside)?;
        } else if self.layer_end < self.store.len() {
            (self.depth, self.layer_end) = (self.depth + 1, self.store.len());
            self.deepest = self.deepest.max(self.depth);
        } else if self.starts.peek().is_some() {
            // Nothing stored leads to a bad marking, so no trace from a later start needs it.
            (self.depth, self.starts_due) = (0, STARTS_AT_ONCE);
        } else {
            return Ok(Searched::Safe);
        }
        Ok(Searched::Paused)
    }

    fn bytes_beside_store(&self) -> usize {
        self.net.bytes + self.forever.as_ref().map_or(0, |forever| forever.bytes())
    }

    fn add_starts(&mut self) -> Result<(), Exhausted> {
        let (mut batch, mut scratch, mut cost) = (Batch::default(), Scratch::default(), 0);
        while let Some(start) =
            self.starts.peek().filter(|_| self.starts_due > 0 && cost < BATCH_COST)
        {
            cost += 2 * (MARKING_COST + start.len());
            cost += self.net.symmetry.sort(batch.push(start, NO_PARENT), &mut scratch);
            self.starts.advance();
            self.starts_due -= 1;
        }
        let beside = self.bytes_beside_store();
        self.store.absorb(&mut batch, &mut self.meter, beside)?;
        self.layer_end = self.store.len();
        self.meter.tick(cost / COST_PER_WORK)
    }

    fn test_markings(&mut self) -> Result<Searched, Exhausted> {
        let (net, mut cost) = (&*self.net, 0);
        let mut found = None;
        while self.tested < self.store.len() && cost < BATCH_COST && found.is_none() {
            let (marking, test) =
                (self.store.get(self.tested, net.layout.width), &mut self.tests[self.test]);
            let matched = match &mut self.forever {
                Some(forever) => forever.rests(test, net, marking, self.tested, &mut cost),
                None => test.run(net, marking, &mut cost, BATCH_COST),
            };
            match matched {
                Matched::Yes(witness) => found = Some(witness),
                Matched::No if self.test + 1 < self.tests.len() => self.test += 1,
                Matched::No => (self.tested, self.test) = (self.tested + 1, 0),
                Matched::Paused => break,
            }
        }
        self.meter.tick(1 + cost / COST_PER_WORK)?;
        let Some(witness) = found else { return Ok(Searched::Paused) };
        let walk = self.walk_to(self.tested)?;
        let (witness, rests_from) = (walk.real_witness(&witness), walk.steps.len());
        Ok(self.violation(walk, witness, self.forever.as_ref().map(|_| rests_from)))
    }

    fn seek_cycle(&mut self) -> Result<Searched, Exhausted> {
        let Some(forever) = &mut self.forever else { return Ok(Searched::Paused) };
        let Some((scc, witness)) = forever.cycles.step(&self.tests[0].goal.pattern)? else {
            return Ok(Searched::Paused);
        };
        let mut walk = self.walk_to(scc.origin(0))?;
        walk.rearrange(&self.net, scc.marking(0));
        let (witness, loop_from) = (walk.real_witness(&witness), walk.steps.len());
        close_loop(&mut walk, &scc)?;
        Ok(self.violation(walk, witness, Some(loop_from)))
    }

    fn walk_to(&self, number: usize) -> Result<Walk, Exhausted> {
        let meter = self.meter.sibling("steps of a trace to a bad marking");
        Walk::to(
            &self.net,
            &self.store,
            Starts::new(&self.net, self.only.as_deref()),
            number,
            meter,
        )
    }

    fn violation(&self, walk: Walk, witness: Witness, loop_from: Option<usize>) -> Searched {
        let has_pattern = !matches!(self.property, Property::Deadlock | Property::DeadlockOf(_));
        let found = walk.into_counterexample(has_pattern.then_some(witness));
        let found = Counterexample { loop_from, ..found };
        if let Err(fault) = replay_counterexample(&found, self.property) {
            panic!("internal error: the explicit search found a trace, but on replay {fault}");
        }
        Searched::Violation(found)
    }
}

#[cfg(test)]
mod tests {
    use super::{Budget, Search, Searched};
    use crate::explicit::tests::first_check;

    #[test]
    fn only_long_layers_get_a_second_thread() {
        let counters = "component C { var n: 0..=15 = 0; on up { n = (n + 1) % 16 } }
            interaction One(C.up); interaction All(C.up, C.up, C.up);
            rule Three() <- exists a, b, c. C(a) * C(b) * C(c) * One(a) * One(b) * One(c) * All(a, b, c);
            prove it: Three() never deadlock;";
        let bits = "component C { states a, b; a -> b; b -> a; }
            prove it: repeat 15 { C@a(_) } never deadlock;";
        for (text, long) in [(counters, false), (bits, true)] {
            let (grammar, property) = first_check(text);
            let instance = grammar.smallest_instance().unwrap();
            let mut search =
                Search::new(instance, None, &property, false, &Budget::default()).unwrap();
            assert!(matches!(search.advance(u64::MAX), Ok(Searched::Safe)));
            assert_eq!(search.frontier.has_used_two_cores(), long);
        }
    }
}
