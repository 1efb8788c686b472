//! Whether a marking is in a goal.
//!
//! A goal may say that some components have no step of some kind. That narrows where its pattern
//! may lie. If it says so of a variable, a component with such a step is *barred* from being that
//! variable. If it says so of the unmatched components, one with such a step is *required* to be
//! matched.

use cl_core::instance::{Instance, Witness};
use cl_core::lower::{Disabled, Goal, Steps, Who};
use cl_core::system::{ComponentTypeId, Filter, LocalId, Pattern};

use super::compiled::Compiled;
use super::condition::MatchInput;
use super::enabled::Enabled;
use super::frozen::Frozen;
use super::layout::Layout;
use super::matcher::{Matched, Matcher};
use super::singles::Next;
use crate::budget::{Exhausted, Meter};
use crate::tuning::explicit::{BATCH_COST, COST_PER_WORK};

/// The part of a goal that is next to be tested, with the cheaper ones first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Atoms,
    Disabled,
    Frozen,
    Pattern,
}

#[derive(Debug)]
pub(super) struct GoalTest {
    pub goal: Goal,
    /// Whether any enabled step keeps a marking out of the goal, as with a deadlock.
    disables_all: bool,
    stage: Stage,
    matcher: Matcher,
    enabled: Enabled,
    frozen: Option<Frozen>,
}

impl GoalTest {
    pub fn new(net: &Compiled, goal: Goal) -> Self {
        let barrable = Vec::from_iter(goal.disabled.iter().filter_map(|each| match each.who {
            Who::Matched(var) => Some(var),
            Who::Unmatched => None,
        }));
        let system = net.instance.system();
        let is_whole = |each: &&Disabled| {
            (each.who, each.steps) == (Who::Unmatched, Steps::Owned)
                && each.filter.locals.len() == system[each.filter.ty].behaviour.locals()
        };
        let stopped = goal.disabled.iter().filter(is_whole).map(|each| each.filter.ty);
        let types = (0..system.component_types().len()).map(ComponentTypeId::new);
        Self {
            disables_all: goal.pattern.components.is_empty() && stopped.eq(types),
            stage: Stage::Atoms,
            matcher: Matcher::new(&net.instance, net.layout.clone(), &goal.pattern, &barrable),
            enabled: Enabled::default(),
            frozen: goal.frozen.as_ref().map(|filter| Frozen::new(net, filter)),
            goal,
        }
    }

    /// Works until `cost` is `most`. After a pause, it must be given the same marking again.
    #[inline]
    pub fn run(
        &mut self,
        net: &Compiled,
        marking: &[u64],
        cost: &mut usize,
        most: usize,
    ) -> Matched {
        if self.disables_all && self.stage == Stage::Atoms && net.rules.has_obvious_step(marking) {
            *cost += 10;
            return Matched::No;
        }
        let matched = self.run_stages(net, marking, cost, most);
        if !matches!(matched, Matched::Paused) {
            self.stage = Stage::Atoms;
        }
        matched
    }

    fn run_stages(
        &mut self,
        net: &Compiled,
        marking: &[u64],
        cost: &mut usize,
        most: usize,
    ) -> Matched {
        if self.stage == Stage::Atoms {
            if !self.matcher.read(marking, cost) {
                return Matched::No;
            }
            self.stage = Stage::Frozen;
            if !self.goal.disabled.is_empty() {
                *cost += self.enabled.start(net, marking);
                self.stage = Stage::Disabled;
            }
        }
        while self.stage == Stage::Disabled {
            match self.enabled.next_choice(net, marking, cost, most) {
                Next::Found if self.narrow(net, marking, cost) => {}
                Next::Found => return Matched::No,
                Next::Paused => return Matched::Paused,
                Next::Done => self.stage = Stage::Frozen,
            }
        }
        if self.stage == Stage::Frozen {
            match self.frozen.as_mut().map_or(Some(true), |f| f.run(net, marking, cost, most)) {
                Some(true) if self.has_somebody(net, marking, cost) => self.stage = Stage::Pattern,
                Some(_) => return Matched::No,
                None => return Matched::Paused,
            }
        }
        let input = MatchInput { instance: &net.instance, pattern: &self.goal.pattern, marking };
        self.matcher.run(input, cost, most)
    }

    /// Tells the matcher of the enabled steps that were found, and says whether it may still match.
    fn narrow(&mut self, net: &Compiled, marking: &[u64], cost: &mut usize) -> bool {
        let Self { goal, matcher, enabled, .. } = self;
        let mut may_match = !self.disables_all;
        enabled.choice().for_each_subject(net, marking, |subject, steps| {
            *cost += 12 + 2 * goal.disabled.len();
            let applies = |each: &&Disabled| {
                each.steps == steps && passes(net, marking, &each.filter, subject)
            };
            for disabled in goal.disabled.iter().filter(applies) {
                for &peer in net.symmetry.peers(&subject, marking) {
                    match disabled.who {
                        Who::Matched(var) => matcher.bar(var, peer),
                        Who::Unmatched => may_match = may_match && matcher.require(peer),
                    }
                }
            }
        });
        may_match
    }

    fn has_somebody(&self, net: &Compiled, marking: &[u64], cost: &mut usize) -> bool {
        let Some(filters) = &self.goal.somebody else { return true };
        *cost += filters.len() + 3 * net.instance.size();
        filters.iter().any(|filter| {
            net.sources.ranges.of_type(filter.ty).iter().any(|&c| passes(net, marking, filter, c))
        })
    }
}

fn passes(net: &Compiled, marking: &[u64], filter: &Filter, component: usize) -> bool {
    net.instance.components()[component].ty == filter.ty
        && filter.locals.contains(net.local(component, marking))
}

/// Looks for one pattern in markings of one instance, which need not come from a search.
pub(crate) struct Finder<'a> {
    instance: &'a Instance,
    pattern: &'a Pattern,
    layout: Layout,
    matcher: Matcher,
}

impl<'a> Finder<'a> {
    pub fn new(instance: &'a Instance, pattern: &'a Pattern) -> Self {
        let layout = Layout::new(instance);
        let matcher = Matcher::new(instance, layout.clone(), pattern, &[]);
        Self { instance, pattern, layout, matcher }
    }

    /// Where the pattern lies in the marking, if it does. An error is final.
    pub fn find(
        &mut self,
        marking: &[LocalId],
        meter: &mut Meter,
    ) -> Result<Option<Witness>, Exhausted> {
        let (mut cost, marking) = (marking.len(), &self.layout.pack(marking.iter().copied()));
        let input = MatchInput { instance: self.instance, pattern: self.pattern, marking };
        let mut matched =
            if self.matcher.read(marking, &mut cost) { Matched::Paused } else { Matched::No };
        loop {
            meter.tick(1 + std::mem::take(&mut cost) / COST_PER_WORK)?;
            match matched {
                Matched::Yes(witness) => return Ok(Some(witness)),
                Matched::No => return Ok(None),
                Matched::Paused => matched = self.matcher.run(input, &mut cost, BATCH_COST),
            }
        }
    }
}
