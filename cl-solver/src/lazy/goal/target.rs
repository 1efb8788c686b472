//! The markings that the engine is to exclude, as queries on components with tags.
//!
//! A goal says things of particular components: the one that an atom matches owns no enabled step,
//! or some set is frozen. The automaton guesses for each component a [`Tag`] that says which of those
//! things hold of it. All that is left to say is then which queries have a match.

use cl_core::grammar::Grammar;
use cl_core::lower::{self, Goal, Guard, Steps};
use cl_core::system::{ComponentTypeId, Filter, InteractionTypeId, LocalSet};

use super::frozen::Frozen;
use super::letter::Test;
use super::query::{Demand, Party, Query};
use super::tag::{Requirement, Tag};
use crate::budget::{Exhausted, Meter};

/// The markings whose components can be given tags such that all of this holds.
pub(crate) struct Target {
    /// By component type.
    tags: Vec<Vec<Tag>>,
    /// For each type, the local states that go with each tag.
    letters: Vec<Test>,
    /// Of each list, some query has a match.
    pub(super) wanted: Vec<Vec<Query>>,
    /// None of these has a match.
    pub(super) forbidden: Vec<Query>,
    pub(super) demands: Vec<Demand>,
    bytes: usize,
    meter: Meter,
}

impl Target {
    /// A target with every marking of the goals, and perhaps more: it ignores their counts and
    /// sums, and a `somebody` or `frozen` that they do not all share.
    pub fn new(grammar: &Grammar, goals: &[Goal], meter: Meter) -> Result<Self, Exhausted> {
        let reachable = grammar.reachable();
        if let Some(victim) = shared(goals, |goal| &goal.frozen) {
            let frozen = Frozen { victim, members: &reachable, held: &reachable };
            return frozen.target(grammar, goals, meter);
        }
        Self::with_guesses(grammar, goals, 0, |ty, _| vec![reachable[ty.index()].clone()], meter)
    }

    /// Like [`new`](Self::new), but it ignores `frozen`, and a tag also carries a guess of the
    /// caller's, such as "is in the frozen set". The caller gives those their meaning by what it
    /// [forbids](Self::forbid_step) and [demands](Self::demand).
    ///
    /// The components that match the first `pins` component atoms of a goal are *pinned*: their
    /// tags say which atom they match. For a type and a pin or none, `guesses` gives the local
    /// states that go with each guess.
    pub fn with_guesses(
        grammar: &Grammar,
        goals: &[Goal],
        pins: usize,
        guesses: impl Fn(ComponentTypeId, Option<usize>) -> Vec<LocalSet>,
        meter: Meter,
    ) -> Result<Self, Exhausted> {
        let types = grammar.system().component_types().len();
        let (tags, letters, wanted, forbidden, demands) = Default::default();
        let mut target = Self { tags, letters, wanted, forbidden, demands, bytes: 0, meter };

        let requirements =
            Vec::from_iter(goals.iter().map(|goal| Requirement::all_of(goal, pins, types)));
        for ty in (0..types).map(ComponentTypeId::new) {
            let (mut tags, mut letters): (Vec<Tag>, Vec<LocalSet>) = Default::default();
            for requirement in requirements.iter().flatten().filter(|r| r.ty == ty) {
                target.meter.tick(5 + tags.len())?;
                if tags.iter().any(|tag| tag.fits(requirement)) {
                    continue;
                }
                for (guess, locals) in guesses(ty, requirement.pin).into_iter().enumerate() {
                    tags.push(Tag::new(tags.len(), requirement, guess));
                    letters.push(locals);
                }
            }
            target.tags.push(tags);
            target.letters.push(Test::by_tag(letters));
        }

        let patterns = goals
            .iter()
            .zip(&requirements)
            .map(|(goal, requirements)| target.pattern(goal, requirements));
        let patterns: Vec<Query> = patterns.collect();
        target.hold(patterns.iter().map(Query::bytes).sum())?;
        // The empty query matches every marking.
        if !patterns.contains(&Query::default()) {
            target.wanted.push(patterns);
        }
        if let Some(filters) = shared(goals, |goal| &goal.somebody) {
            target.want_one_of(filters, |_| true);
        }
        target.forbid_disabled(grammar)?;
        Ok(target)
    }

    pub fn tags(&self, ty: ComponentTypeId) -> &[Tag] {
        &self.tags[ty.index()]
    }

    /// The test that these local states pass, given a component's tag.
    pub fn test(&self, ty: ComponentTypeId, locals: impl Fn(&Tag) -> LocalSet) -> Test {
        let tags = self.tags[ty.index()].iter();
        Test::by_tag(tags.zip(self.letters(ty)).map(|(tag, letters)| &locals(tag) & letters))
    }

    /// The test that a component passes in any local state, if its tag does.
    pub fn test_of_tags(&self, ty: ComponentTypeId, passes: impl Fn(&Tag) -> bool) -> Test {
        let tags = self.tags[ty.index()].iter().zip(self.letters(ty));
        Test::by_tag(
            tags.map(|(tag, all)| if passes(tag) { all.clone() } else { LocalSet::default() }),
        )
    }

    /// The query for a step with these participants, unless no component can be one of the singles.
    /// The first of those is the owner.
    pub fn step(
        &self,
        atom: Option<InteractionTypeId>,
        singles: Vec<Party>,
        mut crowds: Vec<Party>,
    ) -> Option<Query> {
        crowds.retain(|crowd| !self.letters[crowd.ty.index()].is_subset(&crowd.test));
        let is_possible = singles.iter().all(|single| !single.test.never_passes());
        is_possible.then(|| Query::of_step(atom, singles, crowds))
    }

    /// Forbids a step with the shape of the guard, and these parties for its singles and then its crowds.
    pub fn forbid_step(&mut self, guard: &Guard, mut parties: Vec<Party>) -> Result<(), Exhausted> {
        let crowds = parties.split_off(guard.singles.len());
        self.step(guard.atom, parties, crowds).map_or(Ok(()), |query| self.forbid(query))
    }

    fn forbid(&mut self, query: Query) -> Result<(), Exhausted> {
        // Forbidding one component atom needs no automaton: its letters just cease to exist.
        if let Some((ty, test)) = query.lone_atom() {
            self.letters[ty.index()] = self.letters[ty.index()].zip(test, |all, gone| all - gone);
            return Ok(());
        }
        self.hold(query.bytes())?;
        self.forbidden.push(query);
        Ok(())
    }

    pub fn demand(&mut self, mut demand: Demand) -> Result<(), Exhausted> {
        // A query on the subject alone is met or not whatever the other components are.
        for (_, met) in demand.queries.iter().filter_map(Query::lone_atom) {
            demand.who = demand.who.zip(met, |who, met| who - met);
        }
        demand.queries.retain(|query| query.lone_atom().is_none());
        if demand.queries.is_empty() || demand.who.never_passes() {
            return self.forbid(Query::of_atom(demand.ty, demand.who));
        }
        self.hold(demand.queries.iter().map(Query::bytes).sum())?;
        self.demands.push(demand);
        Ok(())
    }

    /// Whether it says only what a marking has, and not what it lacks.
    pub fn forbids_nothing(&self) -> bool {
        self.forbidden.is_empty()
    }

    /// The local states that go with each tag of the type.
    pub(super) fn letters(&self, ty: ComponentTypeId) -> impl Iterator<Item = &LocalSet> {
        (0..self.tags[ty.index()].len()).map(move |tag| self.letters[ty.index()].locals(tag))
    }

    fn hold(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.bytes += bytes;
        self.meter.tick(bytes / 16)?;
        self.meter.hold(self.forbidden.len(), self.bytes)
    }

    /// The query for the goal's pattern. It also asks that each component has a tag that fits what
    /// the goal requires of it.
    fn pattern(&self, goal: &Goal, requirements: &[Requirement]) -> Query {
        let Goal { pattern, .. } = goal;
        let mut query = Query { rests: Vec::new(), ..Query::from(pattern) };
        let test = |requirement: &Requirement, locals: &LocalSet| {
            self.test(requirement.ty, |tag| {
                if tag.fits(requirement) { locals.clone() } else { LocalSet::default() }
            })
        };
        let (matched, unmatched) = requirements.split_at(pattern.components.len());
        for (atom, requirement) in pattern.components.iter().zip(matched) {
            query.variables[atom.var.index()].atom = Some(test(requirement, &atom.locals));
        }
        for requirement @ &Requirement { ty, .. } in unmatched {
            let test = match pattern.rest.iter().find(|rest| rest.ty == ty) {
                Some(rest) => test(requirement, &rest.locals),
                None => self.test_of_tags(ty, |tag| tag.fits(requirement)),
            };
            if !self.letters[ty.index()].is_subset(&test) {
                query.rests.push(Party { ty, among: lower::Among::All, test });
            }
        }
        query
    }

    /// Asks for a component that passes one of the filters, and whose tag passes `with`.
    pub(super) fn want_one_of(&mut self, filters: &[Filter], with: fn(&Tag) -> bool) {
        let atoms = filters.iter().map(|Filter { ty, locals }| {
            let locals = |tag: &Tag| if with(tag) { locals.clone() } else { LocalSet::default() };
            Query::of_atom(*ty, self.test(*ty, locals))
        });
        self.wanted.push(atoms.collect());
    }

    /// Forbids each step that a tag says its component does not have.
    fn forbid_disabled(&mut self, grammar: &Grammar) -> Result<(), Exhausted> {
        let mut kinds: Vec<(ComponentTypeId, Steps)> = Vec::new();
        for (ty, tags) in self.tags.iter().enumerate() {
            for steps in tags.iter().flat_map(Tag::disabled_steps) {
                let kind = (ComponentTypeId::new(ty), steps);
                if !kinds.contains(&kind) {
                    kinds.push(kind);
                }
            }
        }
        if kinds.is_empty() {
            return Ok(());
        }
        let (system, present) = (grammar.system(), lower::interactions_in(grammar));
        for origin in lower::origins(system, |ty| present[ty.index()]) {
            self.meter.tick(10 * kinds.len())?;
            for &(ty, steps) in &kinds {
                for guard in Guard::of_steps(system, origin, ty, steps) {
                    self.forbid_guard(&guard, |tag, is_subject, lower::Test { locals, .. }| {
                        if is_subject { &tag.disabled_in(steps) & locals } else { locals.clone() }
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Forbids the steps of a guard. For each participant, `passing` gives the local states in
    /// which it can take part. It is given a tag, whether the participant is the guard's subject,
    /// and the guard's own test of it.
    pub(super) fn forbid_guard(
        &mut self,
        guard: &Guard,
        passing: impl Fn(&Tag, bool, &lower::Test) -> LocalSet,
    ) -> Result<(), Exhausted> {
        let mut parties: Vec<Party> = Vec::new();
        for (at, given) in guard.tests().enumerate() {
            let test = self.test(given.ty, |tag| passing(tag, at == guard.subject, given));
            self.meter.tick(10 + given.locals.len() + test.bytes() / 8)?;
            parties.push(Party { ty: given.ty, among: given.among, test });
        }
        self.forbid_step(guard, parties)
    }
}

/// A field of the goals, if all have the same.
fn shared<T: PartialEq>(goals: &[Goal], field: fn(&Goal) -> &Option<T>) -> Option<&T> {
    let first = field(goals.first()?);
    first.as_ref().filter(|_| goals.iter().all(|goal| field(goal) == first))
}
