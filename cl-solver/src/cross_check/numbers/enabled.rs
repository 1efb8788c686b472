//! That some step is enabled, which a claim of a deadlock or of a frozen set denies.
//!
//! Each formula here implies that there is such a step, and may fail although there is one. So its
//! negation says less than the claim does, which is sound.

use cl_core::system::symbolic::{Fairness, Move};
use cl_core::system::{Kind, Role, Scope};

use super::marking::{Local, Marking, Single};
use super::step::{Action, ActionPart};
use super::{Checker, Refusal};
use crate::arithmetic::{Formula, Substitution};
use crate::numbers::claim::Steps;

/// So many combinations of `bool`s and enums are written out, as many as the prover tells apart.
const MOST_LISTED: usize = 64;

/// The steps of an action in which one of some singles takes a certain part.
pub(super) struct Query<'a> {
    pub part: usize,
    /// By single, whether it may be the one.
    pub candidates: &'a [Formula],
    /// For a frozen set, whether each single is in it, and then whether each bulk may have
    /// a member.
    pub frozen: Option<&'a [Formula]>,
    pub steps: Steps,
}

impl Checker<'_> {
    /// A formula that holds only if there is such a step. With a frozen set, that is a step that
    /// would change the candidate, and that no member blocks.
    pub(super) fn has_step(
        &mut self,
        action: &Action,
        query: &Query,
        marking: &Marking,
    ) -> Result<Formula, Refusal> {
        let is_one = |at: usize| at == query.part || action.parts[at].role.is_single();
        let is_wired = |part: &ActionPart| !action.joins_any || part.scope != Scope::Everywhere;
        let is_candidate = |(single, &is): (&Single, &Formula)| {
            is != Formula::FALSE && single.local.ty == action.parts[query.part].ty
        };
        if action.parts.iter().enumerate().any(|(at, part)| is_one(at) && is_wired(part))
            || !marking.singles.iter().zip(query.candidates).any(is_candidate)
        {
            return Ok(Formula::FALSE);
        }
        // Distinct singles for the parts so far, each list with the condition that they can take them.
        let mut assignments: Vec<(Vec<usize>, Formula)> = vec![(Vec::new(), Formula::TRUE)];
        for at in (0..action.parts.len()).filter(|&at| is_one(at)) {
            let mut larger = Vec::new();
            for (single, takes) in self.takers(action, at, query, marking)? {
                self.meter.tick(20 * assignments.len())?;
                for (assignment, so_far) in
                    assignments.iter().filter(|(assignment, _)| !assignment.contains(&single))
                {
                    larger.push((
                        [&assignment[..], &[single]].concat(),
                        self.f.and([*so_far, takes]),
                    ));
                }
            }
            assignments = larger;
        }
        for part in action.parts.iter().filter(|part| part.role == Role::All) {
            let blockers = self.blockers(part, query, marking)?;
            for (assignment, so_far) in &mut assignments {
                self.meter.tick(5 * blockers.len())?;
                let others = blockers
                    .iter()
                    .filter(|(at, _)| !assignment.contains(at))
                    .map(|&(_, blocks)| !blocks);
                *so_far = self.f.and(others.chain([*so_far]));
            }
        }
        let step = self.f.or(assignments.into_iter().map(|(_, formula)| formula));
        Ok(self.for_some_values(action, step))
    }

    /// The singles that might be the one to take a part, each with the condition for that.
    fn takers(
        &mut self,
        action: &Action,
        at: usize,
        query: &Query,
        marking: &Marking,
    ) -> Result<Vec<(usize, Formula)>, Refusal> {
        let (part, is_asked) = (&action.parts[at], at == query.part);
        let is_allowed = |position: usize, written: &Move| match query.steps {
            Steps::Owned => true,
            Steps::DueTaking(wanted) if is_asked && position != wanted => false,
            Steps::DueOwned | Steps::DueTaking(_) => written.fairness != Fairness::May,
        };
        let type_can =
            if query.frozen.is_some() && !is_asked { self.type_can(part)? } else { Formula::FALSE };
        let mut takers = Vec::new();
        for (at, single) in marking.singles_of(part.ty) {
            let can =
                self.can(&single.local, part, is_allowed, is_asked && query.frozen.is_some())?;
            // Outside a frozen set, a component blocks nothing as long as its type has such a move.
            let is_excused =
                self.f.and([type_can, query.frozen.map_or(Formula::FALSE, |frozen| !frozen[at])]);
            let parts = [
                single.is_present,
                self.f.or([can, is_excused]),
                if is_asked { query.candidates[at] } else { Formula::TRUE },
            ];
            takers.push((at, self.f.and(parts)));
        }
        takers.retain(|&(_, takes)| takes != Formula::FALSE);
        Ok(takers)
    }

    /// For the singles and then the bulks of the type of an `all` part, that they might block it.
    fn blockers(
        &mut self,
        part: &ActionPart,
        query: &Query,
        marking: &Marking,
    ) -> Result<Vec<(usize, Formula)>, Refusal> {
        let mut blockers = Vec::new();
        for (at, single) in marking.singles_of(part.ty) {
            blockers.push((
                at,
                [single.is_present, !self.can(&single.local, part, |_, _| true, false)?],
            ));
        }
        for (at, bulk) in marking.bulks.iter().enumerate().filter(|(_, bulk)| bulk.ty == part.ty) {
            // A condition that is the same for two unknown components of the cell is so for all.
            let ((one, _), (other, _)) =
                (self.any_local_in(bulk.ty, bulk.cell)?, self.any_local_in(bulk.ty, bulk.cell)?);
            let mut sure = Vec::new();
            for (_, written) in &part.moves {
                let (can, _) = self.effect(&one, written, &part.carried)?;
                if self.effect(&other, written, &part.carried)?.0 == can {
                    sure.push(can);
                }
            }
            blockers
                .push((marking.singles.len() + at, [self.f.ge(&bulk.size, 1), !self.f.or(sure)]));
        }
        let is_frozen = |at: usize| query.frozen.map_or(Formula::TRUE, |frozen| frozen[at]);
        Ok(blockers
            .into_iter()
            .map(|(at, [is_there, is_stuck])| (at, self.f.and([is_there, is_stuck, is_frozen(at)])))
            .collect())
    }

    /// That a component has one of the allowed moves for the part.
    fn can(
        &mut self,
        local: &Local,
        part: &ActionPart,
        is_allowed: impl Fn(usize, &Move) -> bool,
        must_change: bool,
    ) -> Result<Formula, Refusal> {
        let mut cases = Vec::new();
        for (_, written) in part.moves.iter().filter(|(at, written)| is_allowed(*at, written)) {
            let (can, after) = self.effect(local, written, &part.carried)?;
            let pairs =
                local.fields.iter().zip(&after.fields).chain([(&local.state, &after.state)]);
            let differences: Vec<Formula> = pairs.map(|(old, new)| self.f.ne(old, new)).collect();
            let changes = self.f.or(differences.into_iter().chain([(!must_change).into()]));
            cases.push(self.f.and([can, changes]));
        }
        Ok(self.f.or(cases))
    }

    /// A formula that holds only if some local state has a move for the part.
    fn type_can(&mut self, part: &ActionPart) -> Result<Formula, Refusal> {
        let mut cases = Vec::new();
        for cell in 0..self.layouts[part.ty.index()].cells.len() {
            let (one, is_there) = self.any_local_in(part.ty, cell)?;
            for (_, written) in &part.moves {
                let can = [is_there, self.effect(&one, written, &part.carried)?.0];
                let can = self.f.and(can);
                cases.push(self.f.exists(
                    one.fields.iter().filter_map(|field| Some(field.terms().first()?.0)),
                    can,
                ));
            }
        }
        Ok(self.f.or(cases))
    }

    /// A formula that holds only if this one does for some values of the interaction.
    fn for_some_values(&mut self, action: &Action, mut formula: Formula) -> Formula {
        let Some(interaction) = action.interaction else { return formula };
        let (mut numbers, mut room) = (Vec::new(), MOST_LISTED);
        for ((value, (_, kind)), _) in action
            .values
            .iter()
            .zip(&interaction.values)
            .zip(&interaction.fixed)
            .filter(|(_, fixed)| fixed.is_none())
        {
            let variable = value.terms()[0].0;
            let count = match kind {
                Kind::Bool => 2,
                Kind::Enum(id) => self.spec.enums[id.index()].values.len(),
                Kind::Number => usize::MAX,
            };
            if count > room {
                numbers.push(variable);
                continue;
            }
            room /= count;
            let instances = (0..count).map(|value| {
                let mut substitution = Substitution::default();
                substitution.set(variable, value as i64);
                self.f.substitute(formula, &mut substitution)
            });
            let instances: Vec<Formula> = instances.collect();
            formula = self.f.or(instances);
        }
        self.f.exists(numbers.into_iter(), formula)
    }
}
