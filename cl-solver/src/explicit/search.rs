//! Breadth-first search of one instance.

use cl_core::instance::{Component, Instance, Interaction, LocalMarking, Witness};
use cl_core::system::Property;

use super::expansion::{BATCH_COST, Compiled, MARKING_COST, Wanted};
use super::frontier::Frontier;
use super::layout::Layout;
use super::matcher::{Matched, Matcher};
use super::replay::replay;
use super::rules::Rules;
use super::starts::Starts;
use super::store::{Batch, NO_PARENT, Store};
use super::trace::trace;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::report::Counterexample;

/// Starts are searched from in groups of this many, so that countless ones do not keep the search
/// at depth 0. A trace is a shortest one from any start of its group.
const STARTS_AT_ONCE: usize = 1 << 12;

/// How a slice of a [`Search`] ended.
#[derive(Debug)]
pub(crate) enum Searched {
    /// Its fuel is used up.
    Paused,
    /// No bad marking is reachable.
    Safe,
    /// This trace was found and replayed. It makes no claim to be on a smallest instance.
    Violation(Counterexample),
}

/// The markings of the store are its queue: those before the frontier are done.
#[derive(Debug)]
pub(crate) struct Search<'a> {
    net: Compiled,
    property: &'a Property,
    matcher: Option<Matcher<'a>>,
    /// The markings before this one do not contain the pattern.
    matched: usize,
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
    /// The memory of what does not grow.
    bytes: usize,
    failure: Option<Exhausted>,
}

impl<'a> Search<'a> {
    /// A search from one start, or from all. This takes time linear in the instance.
    pub fn new(
        instance: Instance,
        start: Option<&LocalMarking>,
        property: &'a Property,
        _symmetry: bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let mut meter = budget.meter(Phase::Search, "markings");
        let (size, interactions) = (instance.size(), instance.interactions());
        let ports: usize = interactions.iter().map(|i| i.components.len()).sum();
        let bytes = size * 3 * size_of::<Component>()
            + interactions.len() * 2 * size_of::<Interaction>()
            + ports * 16;
        meter.hold(0, bytes + Rules::most_bytes(&instance))?;
        meter.tick(100 + 3 * (size + ports))?;
        let layout = Layout::new(&instance);
        let starts =
            Starts::new(&instance, &layout, start.map(|start| instance.states(start)).as_ref());
        let first = starts.peek().expect("every instance has a start");
        let rules = Rules::new(&instance, &layout, first);
        let matcher = match property {
            Property::Deadlock => None,
            Property::DeadlockOf(_) => unimplemented!(),
            Property::Pattern(pattern) => Some(Matcher::new(&instance, &layout, pattern, first)),
        };
        let net = Compiled { instance, layout, rules };
        Ok(Self {
            property,
            matcher,
            matched: 0,
            starts,
            starts_due: STARTS_AT_ONCE,
            store: Store::new(net.layout.width),
            frontier: Frontier::new(&net),
            depth: 0,
            layer_end: 0,
            deepest: 0,
            most_steps: None,
            meter,
            bytes: bytes + net.rules.bytes(),
            failure: None,
            net,
        })
    }

    /// Looks only for traces of at most `steps` steps, and from all starts at once.
    pub(super) fn within(self, steps: usize) -> Self {
        Self { most_steps: Some(steps), starts_due: usize::MAX, ..self }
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

    /// Once it is safe, a number of steps within which every reachable marking is reached.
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
        if self.matcher.is_some() && self.matched < self.store.len() {
            return self.match_pattern();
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
        let (mut batch, mut cost) = (Batch::default(), 0);
        while let Some(start) =
            self.starts.peek().filter(|_| self.starts_due > 0 && cost < BATCH_COST)
        {
            cost += 2 * (MARKING_COST + start.len());
            batch.push(start, NO_PARENT);
            self.starts.advance();
            self.starts_due -= 1;
        }
        self.store.absorb(&mut batch, &mut self.meter, self.bytes)?;
        self.layer_end = self.store.len();
        self.meter.tick(cost / 10)
    }

    fn expand(&mut self, fuel: u64) -> Result<Searched, Exhausted> {
        let successors = self.most_steps != Some(self.depth);
        let wanted = Wanted { deadlock: self.matcher.is_none(), successors };
        if let Some(stuck) =
            self.frontier.expand(&self.net, &self.store, self.layer_end, wanted, fuel)
        {
            return self.violation(stuck, None);
        }
        self.frontier.store(&mut self.store, &mut self.meter, self.bytes).map(|()| Searched::Paused)
    }

    fn match_pattern(&mut self) -> Result<Searched, Exhausted> {
        let Some(matcher) = &mut self.matcher else { return Ok(Searched::Paused) };
        let Compiled { instance, layout, .. } = &self.net;
        while self.matched < self.store.len() && matcher.cost() < BATCH_COST {
            match matcher.run(
                instance,
                layout,
                self.store.get(self.matched, layout.width),
                BATCH_COST,
            ) {
                Matched::Yes(witness) => return self.violation(self.matched, Some(&witness)),
                Matched::No => self.matched += 1,
                Matched::Paused => break,
            }
        }
        self.meter.tick(1 + matcher.take_cost() / 10).map(|()| Searched::Paused)
    }

    fn violation(&self, number: usize, witness: Option<&Witness>) -> Result<Searched, Exhausted> {
        let mut meter = self.meter.sibling("steps of a trace to a bad marking");
        let (start, steps) = trace(&self.net, &self.store, number, &mut meter)?;
        let instance = self.net.instance.clone();
        let (start, steps) = super::replay::localised(&start, &steps);
        if let Err(fault) = replay(&instance, &start, &steps, self.property, witness) {
            panic!("internal error: the explicit search found a trace, but on replay {fault}");
        }
        Ok(Searched::Violation(Counterexample::new(instance, start, steps, witness.cloned())))
    }
}
