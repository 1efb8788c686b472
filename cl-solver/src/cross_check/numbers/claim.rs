//! No marking that keeps the lemmas is of the kind that a claim describes.
//!
//! What the claim says of all components or all steps is used only for the singles, and for steps
//! among them that need no wiring. That says less, so it is sound.

use cl_core::system::symbolic::{Fairness, Move, Pattern};
use cl_core::system::{Kind, Role, Scope};

use super::marking::{Local, Marking, Single};
use super::step::{Action, Taking};
use super::{Checker, Refusal};
use crate::arithmetic::{Formula, Linear, Substitution};
use crate::numbers::claim::{Claim, Disabled, Steps, Who};
use crate::numbers::scene::exists;

/// The steps of an action in which one of some singles takes a certain part.
struct Query<'a> {
    part: usize,
    /// By single.
    candidates: &'a [Formula],
    /// For a frozen set, whether each single is in it, and then whether each bulk may have a member.
    frozen: Option<&'a [Formula]>,
    steps: Steps,
}

impl Checker<'_> {
    pub(super) fn check_claim(
        &mut self,
        number: usize,
        claim: &Claim,
        lemmas: &[Pattern],
    ) -> Result<(), Refusal> {
        let (mut marking, mut matched) = (self.any_marking()?, Vec::new());
        for atom in &claim.pattern.components {
            let only_state =
                atom.filter.states.iter().next().filter(|_| atom.filter.states.len() == 1);
            matched.push(self.single_out(&mut marking, atom.filter.ty, only_state, &matched)?);
        }
        let last_of_bulks = self.add_representatives(number, claim.is_frozen, &mut marking)?;
        let mut facts = vec![self.matches_at(&claim.pattern, &marking, &matched)?];
        facts.push(self.keeps(lemmas, &marking)?);
        for filter in &claim.pattern.rest {
            let unmatched =
                marking.singles.iter().enumerate().filter(|(at, _)| !matched.contains(at));
            let mut others: Vec<Single> = unmatched.map(|(_, single)| single.clone()).collect();
            for bulk in marking.bulks.iter().filter(|bulk| bulk.ty == filter.ty) {
                others.push(Single {
                    is_present: self.f.ge(&bulk.size, 1),
                    local: self.someone_in(bulk.ty, bulk.cell)?.0,
                });
            }
            for single in others.iter().filter(|single| single.local.ty == filter.ty) {
                let passes = self.passes(&single.local, filter)?;
                facts.push(self.f.implies(single.is_present, passes));
            }
        }
        let actions = if claim.is_frozen || !claim.disabled.is_empty() {
            self.actions()?
        } else {
            Vec::new()
        };
        for Disabled { who, steps } in &claim.disabled {
            let mut candidates = Vec::new();
            for (at, single) in marking.singles.iter().enumerate() {
                candidates.push(match who {
                    Who::Matched(atom) => (matched[*atom] == at).into(),
                    Who::Unmatched(filter)
                        if filter.ty == single.local.ty && !matched.contains(&at) =>
                    {
                        self.passes(&single.local, filter)?
                    }
                    Who::Unmatched(_) => Formula::FALSE,
                });
            }
            for (action, values) in &actions {
                let parts =
                    if matches!(steps, Steps::DueTaking(_)) { action.parts.len() } else { 1 };
                for part in (0..parts).filter(|&part| action.parts[part].role.is_single()) {
                    let query =
                        Query { part, candidates: &candidates, frozen: None, steps: *steps };
                    facts.push(!self.has_step(action, values, &query, &marking)?);
                }
            }
        }
        if claim.is_frozen {
            let mut frozen: Vec<Formula> =
                marking.singles.iter().map(|_| self.f.boolean()).collect();
            facts.push(frozen[matched[0]]);
            // Representatives are taken from the frozen components of their cell while those last.
            frozen.extend(
                last_of_bulks
                    .iter()
                    .map(|last| last.map_or(Formula::TRUE, |at| frozen[at]))
                    .collect::<Vec<_>>(),
            );
            for (action, values) in &actions {
                for part in 0..action.parts.len() {
                    let query = Query {
                        part,
                        candidates: &frozen,
                        frozen: Some(&frozen),
                        steps: Steps::Owned,
                    };
                    facts.push(!self.has_step(action, values, &query, &marking)?);
                }
            }
        }
        facts.append(&mut marking.facts);
        self.show_impossible(&facts, || "the lemmas exclude each bad marking".to_owned())
    }

    /// Takes the first few components out of each bulk, and gives the last single of each.
    fn add_representatives(
        &mut self,
        claim: usize,
        has_frozen: bool,
        marking: &mut Marking,
    ) -> Result<Vec<Option<usize>>, Refusal> {
        let mut lasts = Vec::new();
        for bulk in &marking.bulks {
            let wanted =
                self.layouts[bulk.ty.index()].representatives.get(claim).copied().unwrap_or(0);
            let mut earlier = Formula::TRUE;
            let values = &self.layouts[bulk.ty.index()].cells[bulk.cell].values;
            let mut numbers =
                (0..values.len()).filter(|&field| values[field].is_none() && !has_frozen);
            for _ in 0..wanted {
                let ((local, is_there), is_present) =
                    (self.someone_in(bulk.ty, bulk.cell)?, self.f.boolean());
                let follows = self.f.and([earlier, is_there]);
                marking.facts.push(self.f.implies(is_present, follows));
                // Where the choice is free, each is one with the most of some number.
                if let Some(field) = numbers.next() {
                    let either =
                        [self.f.ge(&local.fields[field], 1), self.f.le(&bulk.sums[field], 0)];
                    marking.facts.push(self.f.or(either));
                }
                marking.singles.push(Single { is_present, local });
                earlier = is_present;
            }
            let is_used = self.f.ge(&bulk.size, 1);
            marking.facts.push(self.f.implies(is_used, earlier));
            lasts.push((wanted > 0).then(|| marking.singles.len() - 1));
        }
        Ok(lasts)
    }

    /// A formula that holds only if there is such a step. With a frozen set, that is a step that
    /// would change the candidate, and that no member blocks.
    fn has_step(
        &mut self,
        action: &Action,
        values: &[Linear],
        query: &Query,
        marking: &Marking,
    ) -> Result<Formula, Refusal> {
        let is_one = |at: usize| at == query.part || action.parts[at].role.is_single();
        let is_wired = |part: &Taking| !action.joins_any || part.scope != Scope::Everywhere;
        let is_candidate = |(single, &is): (&Single, &Formula)| {
            is != Formula::FALSE && single.local.ty == action.parts[query.part].ty
        };
        if action.parts.iter().enumerate().any(|(at, part)| is_one(at) && is_wired(part))
            || !marking.singles.iter().zip(query.candidates).any(is_candidate)
        {
            return Ok(Formula::FALSE);
        }
        let mut teams: Vec<(Vec<usize>, Formula)> = vec![(Vec::new(), Formula::TRUE)];
        for at in (0..action.parts.len()).filter(|&at| is_one(at)) {
            let mut larger = Vec::new();
            for (single, takes) in self.takers(action, at, query, marking)? {
                self.meter.tick(20 * teams.len())?;
                for (team, so_far) in teams.iter().filter(|(team, _)| !team.contains(&single)) {
                    larger.push(([&team[..], &[single]].concat(), self.f.and([*so_far, takes])));
                }
            }
            teams = larger;
        }
        for part in action.parts.iter().filter(|part| part.role == Role::All) {
            let blockers = self.blockers(part, query, marking)?;
            for (team, so_far) in &mut teams {
                self.meter.tick(5 * blockers.len())?;
                let others = blockers
                    .iter()
                    .filter(|(at, _)| !team.contains(at))
                    .map(|&(_, blocks)| !blocks);
                *so_far = self.f.and(others.chain([*so_far]));
            }
        }
        let step = self.f.or(teams.into_iter().map(|(_, formula)| formula));
        Ok(self.for_some_values(action, values, step))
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
        for (at, single) in
            marking.singles.iter().enumerate().filter(|(_, single)| single.local.ty == part.ty)
        {
            let can =
                self.can(&single.local, part, is_allowed, is_asked && query.frozen.is_some())?;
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
        part: &Taking,
        query: &Query,
        marking: &Marking,
    ) -> Result<Vec<(usize, Formula)>, Refusal> {
        let mut blockers = Vec::new();
        for (at, single) in
            marking.singles.iter().enumerate().filter(|(_, single)| single.local.ty == part.ty)
        {
            blockers.push((
                at,
                [single.is_present, !self.can(&single.local, part, |_, _| true, false)?],
            ));
        }
        for (at, bulk) in marking.bulks.iter().enumerate().filter(|(_, bulk)| bulk.ty == part.ty) {
            // A condition that is the same for two unknown components of the cell is so for all.
            let ((one, _), (other, _)) =
                (self.someone_in(bulk.ty, bulk.cell)?, self.someone_in(bulk.ty, bulk.cell)?);
            let mut sure = Vec::new();
            for (_, written) in &part.moves {
                let (can, _) = self.effect(&one, written, &part.carried)?;
                sure.extend((self.effect(&other, written, &part.carried)?.0 == can).then_some(can));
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

    fn can(
        &mut self,
        local: &Local,
        part: &Taking,
        is_allowed: impl Fn(usize, &Move) -> bool,
        must_change: bool,
    ) -> Result<Formula, Refusal> {
        let mut ways = Vec::new();
        for (_, written) in part.moves.iter().filter(|(at, written)| is_allowed(*at, written)) {
            let (can, after) = self.effect(local, written, &part.carried)?;
            let pairs =
                local.fields.iter().zip(&after.fields).chain([(&local.state, &after.state)]);
            let differences: Vec<Formula> = pairs.map(|(old, new)| self.f.ne(old, new)).collect();
            let changes = self.f.or(differences.into_iter().chain([(!must_change).into()]));
            ways.push(self.f.and([can, changes]));
        }
        Ok(self.f.or(ways))
    }

    /// A formula that holds only if some local state has a move for the part.
    fn type_can(&mut self, part: &Taking) -> Result<Formula, Refusal> {
        let mut ways = Vec::new();
        for cell in 0..self.layouts[part.ty.index()].cells.len() {
            let (one, is_there) = self.someone_in(part.ty, cell)?;
            for (_, written) in &part.moves {
                let can = [is_there, self.effect(&one, written, &part.carried)?.0];
                let can = self.f.and(can);
                ways.push(exists(
                    &mut self.f,
                    one.fields.iter().filter_map(|field| Some(field.terms().first()?.0)),
                    can,
                ));
            }
        }
        Ok(self.f.or(ways))
    }

    /// A formula that holds only if this one does for some values of the interaction.
    fn for_some_values(
        &mut self,
        action: &Action,
        values: &[Linear],
        mut formula: Formula,
    ) -> Formula {
        let Some(interaction) = action.interaction else { return formula };
        let (mut numbers, mut room) = (Vec::new(), MOST_LISTED);
        for ((value, (_, kind)), _) in values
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
        exists(&mut self.f, numbers.into_iter(), formula)
    }
}

/// So many combinations of `bool`s and enums are written out, as many as the prover tells apart.
const MOST_LISTED: usize = 64;
