//! Components that are in no knot, and yet can be left behind for good. `deadlock of` does not
//! speak of those, so this looks for one in the smallest instances.

use std::ops::ControlFlow;

use cl_core::grammar::Grammar;
use cl_core::instance::{Instance, LocalMarking, Semantics};
use cl_core::interner::Interner;
use cl_core::system::Filter;

use crate::budget::{Budget, Meter, Phase};
use crate::explicit::{Instances, Listed};

/// The work for each size, and for all of them: a few milliseconds each.
const FUEL: u64 = 200_000;
const MOST_SIZES: usize = 8;
/// The work of one step of the plain semantics, apart from the size of its marking.
const STEP_WORK: usize = 60;

/// A clause about the check, if an instance of the `sizes` smallest sizes has such a component.
pub(super) fn starved(
    grammar: &Grammar,
    filter: &Filter,
    sizes: usize,
    budget: &Budget,
) -> Option<String> {
    let mut instances = Instances::new(grammar, budget);
    for _ in 0..sizes.min(MOST_SIZES) {
        let Ok(Listed::Size(size)) = instances.next(FUEL) else { break };
        let (mut meter, limit) =
            (budget.meter(Phase::CrossCheck, "markings"), instances.work() + FUEL);
        while let Some(fuel) = limit.checked_sub(instances.work() + meter.work()) {
            let Some(instance) = instances.next_of_size(fuel) else { break };
            if let Some(who) = Graph::new(&instance, filter, &mut meter).starved(&instance, filter)
            {
                return Some(format!(
                    "finds no knot of waiting, but in an instance of size {size}, {who} can reach \
                     a point after which it never changes again: `deadlock of` does not rule out \
                     starvation"
                ));
            }
        }
        instances.skip_below(size.saturating_add(1));
    }
    None
}

/// The markings near one start, with the steps between them.
struct Graph {
    /// The first components of the filter's type. A set of them is a word.
    watched: Vec<usize>,
    markings: Interner<LocalMarking>,
    /// For each marking whose steps are all known, the components that one of them changes.
    changing: Vec<u64>,
    /// Each step, as where it ends and where it starts.
    steps: Vec<(usize, usize)>,
}

impl Graph {
    fn new(instance: &Instance, filter: &Filter, meter: &mut Meter) -> Self {
        let (semantics, size) = (Semantics::new(instance), instance.size());
        let watched = (0..size).filter(|&c| instance.components()[c].ty == filter.ty).take(64);
        let mut graph = Self {
            watched: watched.collect(),
            markings: Interner::default(),
            changing: Vec::new(),
            steps: Vec::new(),
        };
        graph.markings.intern((0..size).filter_map(|c| instance.local_starts(c).first()).collect());
        let each = instance.interactions().iter().map(|atom| &instance.system()[atom.ty]);
        let looking: usize =
            each.map(|ty| ty.cases.len() * if ty.is_wide() { 8 * size } else { 8 }).sum();
        let mut spend = |work| meter.tick(work).is_ok() && meter.work() <= FUEL;
        while graph.changing.len() < graph.markings.len() && spend(size + looking) {
            let (from, mut changing) = (graph.changing.len(), 0);
            let marking = graph.markings[from].clone();
            let flow = semantics.for_each_step(&marking, |step| {
                let mut next = marking.clone();
                step.apply(&mut next);
                for (bit, &c) in graph.watched.iter().enumerate() {
                    changing |= u64::from(next[c] != marking[c]) << bit;
                }
                graph.steps.push((graph.markings.intern(next), from));
                if spend(STEP_WORK + size) {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
            graph.changing.extend(flow.is_continue().then_some(changing));
        }
        meter.charge(if graph.changing.len() < graph.markings.len() { FUEL as usize } else { 0 });
        graph
    }

    /// A component that passes the filter in a marking from which no run changes it.
    fn starved(mut self, instance: &Instance, filter: &Filter) -> Option<String> {
        // Past the markings that were explored, anything may happen.
        self.changing.resize(self.markings.len(), u64::MAX);
        self.steps.sort_unstable();
        let mut pending: Vec<usize> = (0..self.markings.len()).collect();
        while let Some(to) = pending.pop() {
            let into = &self.steps[self.steps.partition_point(|step| step.0 < to)..];
            for &(_, from) in into.iter().take_while(|step| step.0 == to) {
                let more = self.changing[to] & !self.changing[from];
                self.changing[from] |= more;
                pending.extend((more != 0).then_some(from));
            }
        }
        let waiting = &filter.locals - instance.system()[filter.ty].behaviour.finals();
        self.changing.iter().enumerate().find_map(|(at, changing)| {
            let marking = &self.markings[at];
            let mut watched = self.watched.iter().enumerate();
            let (_, &c) = watched
                .find(|&(bit, &c)| changing >> bit & 1 == 0 && waiting.contains(marking[c]))?;
            Some(instance.local_name(&[c], marking[c]))
        })
    }
}
