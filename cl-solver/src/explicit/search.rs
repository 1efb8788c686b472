//! Breadth-first search of one instance.

use cl_core::instance::{Instance, LocalMarking, Witness};
use cl_core::system::{LocalId, Property};

use super::compiled::Compiled;
use super::expansion::{BATCH_COST, MARKING_COST, Wanted};
use super::frontier::Frontier;
use super::frozen::Frozen;
use super::matcher::{Matched, Matcher};
use super::replay::replay;
use super::starts::Starts;
use super::store::{Batch, NO_PARENT, Store};
use super::symmetry::Scratch;
use super::trace::trace;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::report::Counterexample;

/// Starts are searched from in groups of this many, so that countless ones do not keep the search
/// at depth 0. A trace is a shortest one from any start of its group.
const STARTS_AT_ONCE: usize = 1 << 12;

/// How a slice of a [`Search`] ended.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "it is returned, and never stored")]
pub(crate) enum Searched {
    /// Its fuel is used up.
    Paused,
    /// No bad marking is reachable.
    Safe,
    /// This trace was found and replayed. It makes no claim to be on a smallest instance.
    Violation(Counterexample),
}

/// What each stored marking is put to. A global deadlock shows when the marking is expanded.
#[derive(Debug)]
enum Test<'a> {
    Pattern(Box<Matcher<'a>>),
    Frozen(Box<Frozen>),
}

/// The markings of the store are its queue: those before the frontier are done.
#[derive(Debug)]
pub(crate) struct Search<'a> {
    net: Compiled,
    property: &'a Property,
    stops_at_deadlock: bool,
    test: Option<Test<'a>>,
    /// The markings before this one have passed it.
    tested: usize,
    /// The start, if there is only one.
    only: Option<LocalMarking>,
    starts: Starts,
    /// How many more starts belong to the present group.
    starts_due: usize,
    store: Store,
    frontier: Frontier,
    /// The distance from the starts of the markings that are being expanded, and where those end.
    depth: usize,
    layer_end: usize,
    deepest: usize,
    most_steps: Option<usize>,
    meter: Meter,
    failure: Option<Exhausted>,
}

impl<'a> Search<'a> {
    /// A search from one start, or from all. With `symmetry`, it stores one of the markings that
    /// differ only by swaps of like components. This takes time about linear in the instance.
    pub fn new(
        instance: Instance,
        start: Option<&LocalMarking>,
        property: &'a Property,
        symmetry: bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut meter = budget.meter(Phase::Search, "markings");
        let only = start.map(|start| &start[..]);
        let mut net =
            Compiled::new(instance, only, symmetry && !property.uses_order(), &mut meter)?;
        let starts = Starts::new(&net, only);
        net.bytes += starts.bytes;
        meter.hold(0, net.bytes)?;
        let test = match property {
            Property::Forever(_) | Property::Starvation { .. } | Property::Goal(_) => todo!(),
            Property::Deadlock => None,
            Property::DeadlockOf(filter) => Some(Test::Frozen(Frozen::new(&net, filter).into())),
            Property::Pattern(pattern) => {
                Some(Test::Pattern(Matcher::new(&net.instance, net.layout.clone(), pattern).into()))
            }
        };
        Ok(Self {
            property,
            stops_at_deadlock: test.is_none(),
            test,
            tested: 0,
            only: start.cloned(),
            starts,
            starts_due: STARTS_AT_ONCE,
            store: Store::new(net.layout.width),
            frontier: Frontier::new(&net),
            depth: 0,
            layer_end: 0,
            deepest: 0,
            most_steps: None,
            meter,
            failure: None,
            net,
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
            stops_at_deadlock: false,
            ..Self::new(instance, None, &Property::Deadlock, symmetry, budget)?
        })
    }

    /// The local state of a component in one of the stored markings.
    pub fn local(&self, marking: usize, component: usize) -> LocalId {
        self.net.layout.fields[component].get(self.store.get(marking, self.net.layout.width))
    }

    pub fn instance(&self) -> &Instance {
        &self.net.instance
    }

    /// How many markings it has stored.
    pub fn markings(&self) -> u64 {
        self.store.len() as u64
    }

    pub fn work(&self) -> u64 {
        self.meter.work()
    }

    /// Once it is safe, a number of steps within which every reachable marking is reached, up to
    /// swaps of like components.
    pub fn deepest(&self) -> usize {
        self.deepest
    }

    /// Goes on for about `fuel` units of work. An error is final.
    pub fn advance(&mut self, fuel: u64) -> Result<Searched, Exhausted> {
        let limit = self.work().saturating_add(fuel);
        while self.failure.is_none() {
            match self.step(limit.saturating_sub(self.work())) {
                Ok(Searched::Paused) if self.work() < limit => {}
                Ok(searched) => return Ok(searched),
                Err(exhausted) => self.failure = Some(exhausted),
            }
        }
        Err(self.failure.clone().expect("the loop ended on it"))
    }

    fn step(&mut self, fuel: u64) -> Result<Searched, Exhausted> {
        if self.test.is_some() && self.tested < self.store.len() {
            return self.test_markings();
        } else if self.starts_due > 0 && self.starts.peek().is_some() {
            self.add_starts()?;
        } else if self.frontier.at() < self.layer_end {
            return self.expand(fuel);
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
        self.store.absorb(&mut batch, &mut self.meter, self.net.bytes)?;
        self.layer_end = self.store.len();
        self.meter.tick(cost / 10)
    }

    fn expand(&mut self, fuel: u64) -> Result<Searched, Exhausted> {
        let successors = self.most_steps != Some(self.depth);
        let wanted = Wanted { deadlock: self.stops_at_deadlock, successors };
        if let Some(stuck) =
            self.frontier.expand(&self.net, &self.store, self.layer_end, wanted, fuel)
        {
            return self.violation(stuck, None);
        }
        self.frontier
            .store(&mut self.store, &mut self.meter, self.net.bytes)
            .map(|()| Searched::Paused)
    }

    fn test_markings(&mut self) -> Result<Searched, Exhausted> {
        let Some(test) = &mut self.test else { return Ok(Searched::Paused) };
        let mut cost = 0;
        while self.tested < self.store.len() && cost < BATCH_COST {
            let marking = self.store.get(self.tested, self.net.layout.width);
            match test {
                Test::Pattern(matcher) => {
                    match matcher.run(&self.net.instance, marking, &mut cost, BATCH_COST) {
                        Matched::Yes(witness) => return self.violation(self.tested, Some(witness)),
                        Matched::No => self.tested += 1,
                        Matched::Paused => break,
                    }
                }
                Test::Frozen(frozen) => match frozen.run(&self.net, marking, &mut cost, BATCH_COST)
                {
                    Some(true) => return self.violation(self.tested, None),
                    Some(false) => self.tested += 1,
                    None => break,
                },
            }
        }
        self.meter.tick(1 + cost / 10).map(|()| Searched::Paused)
    }

    fn violation(&self, number: usize, witness: Option<Witness>) -> Result<Searched, Exhausted> {
        let meter = self.meter.sibling("steps of a trace to a bad marking");
        let starts = Starts::new(&self.net, self.only.as_deref());
        let found = trace(&self.net, &self.store, starts, number, witness, meter)?;
        let (start, steps) = (found.local_start(), found.local_steps());
        if let Err(fault) = replay(found.instance(), start, steps, self.property, found.witness()) {
            panic!("internal error: the explicit search found a trace, but on replay {fault}");
        }
        Ok(Searched::Violation(found))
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
