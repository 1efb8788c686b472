//! Steps that are disabled, and components that are frozen.
//!
//! Both say that no step of some kind exists. So it is sound to name only some of those steps: the
//! ones among the members, whose participants need no wiring, and with a few likely values.

use super::{Encoder, Member};
use crate::arithmetic::{Formula, Formulas};
use crate::budget::{Exhausted, Meter};
use crate::numbers::abstraction::{Move, Obstacle, Party, Share, Transition};
use crate::numbers::claim::{Disabled, Steps, Who};

/// A kind of step of one transition.
struct Wanted<'a> {
    /// The party that one of the `takers` must take.
    pinned: usize,
    /// For each member, whether it may take that part.
    takers: &'a [Formula],
    /// The move that it must take there, as it is written.
    written: Option<usize>,
    is_due: bool,
    /// For each member, whether it is frozen. If this is given, the pinned one must change, and
    /// only a frozen component needs a move.
    frozen: Option<&'a [Formula]>,
}

impl Encoder<'_> {
    /// Requires that no such step is enabled. The first `atoms` members are the matched components.
    pub(super) fn require_disabled(
        &mut self,
        disabled: &Disabled,
        atoms: usize,
        meter: &mut Meter,
    ) -> Result<(), Obstacle> {
        let mut takers = Vec::new();
        for (at, member) in self.members.clone().iter().enumerate() {
            takers.push(match &disabled.who {
                Who::Matched(atom) => Formula::from(at == *atom),
                Who::Unmatched(_) if at < atoms => Formula::FALSE,
                Who::Unmatched(filter) => self.passes(member, filter)?,
            });
        }
        let ty = match &disabled.who {
            Who::Matched(atom) => self.members[*atom].ty,
            Who::Unmatched(filter) => filter.ty,
        };
        let written = if let Steps::DueTaking(at) = disabled.steps { Some(at) } else { None };
        let is_due = disabled.steps != Steps::Owned;
        for transition in &self.abstraction.transitions {
            let parts = if written.is_some() { transition.singles().len() } else { 1 };
            for pinned in (0..parts).filter(|&part| transition.parties[part].ty == ty) {
                let wanted = Wanted { pinned, takers: &takers, written, is_due, frozen: None };
                let exists = self.step_exists(transition, &wanted, meter)?;
                self.facts.push(!exists);
            }
        }
        Ok(())
    }

    /// Requires the first member to be frozen. Each representative stands for a frozen component,
    /// if its class has one left.
    pub(super) fn require_frozen(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let flag = |at| if at == 0 { Formula::TRUE } else { self.f.boolean() };
        let frozen: Vec<Formula> = (0..self.members.len()).map(flag).collect();
        for transition in &self.abstraction.transitions {
            for pinned in 0..transition.parties.len() {
                let wanted = Wanted {
                    pinned,
                    takers: &frozen,
                    written: None,
                    is_due: false,
                    frozen: Some(&frozen),
                };
                let exists = self.step_exists(transition, &wanted, meter)?;
                self.facts.push(!exists);
            }
        }
        Ok(())
    }

    /// A formula that holds only if there is such a step.
    fn step_exists(
        &mut self,
        transition: &Transition,
        wanted: &Wanted,
        meter: &mut Meter,
    ) -> Result<Formula, Exhausted> {
        let is_taken_by_one = |at: usize| at == wanted.pinned || at < transition.singles().len();
        let parties = || transition.parties.iter().enumerate();
        if parties().any(|(at, party)| party.is_wired && is_taken_by_one(at)) {
            return Ok(Formula::FALSE);
        }
        let mut by_type = Vec::new();
        for ty in
            self.abstraction.type_ids().filter(|&ty| parties().any(|(_, party)| party.ty == ty))
        {
            let members: Vec<usize> =
                (0..self.members.len()).filter(|&m| self.members[m].ty == ty).collect();
            let (mut takes, mut lets_pass) = (Vec::new(), vec![Formula::TRUE; members.len()]);
            for (at, party) in parties().filter(|(_, party)| party.ty == ty) {
                meter.tick(30 * members.len() * (1 + party.moves.len()))?;
                if is_taken_by_one(at) {
                    takes.push(self.takers(party, at, &members, wanted));
                }
                if party.share == Share::All {
                    by_type.push(self.unnamed_let_pass(party, wanted.frozen));
                    for (passes, &m) in lets_pass.iter_mut().zip(&members) {
                        let member = self.members[m].clone();
                        let is_frozen = wanted.frozen.map_or(Formula::TRUE, |frozen| frozen[m]);
                        let cases = [
                            !member.is_in(self.f, |_| true),
                            !is_frozen,
                            self.can(&member, party, |_| true, false),
                        ];
                        let more = self.f.or(cases);
                        *passes = self.f.and([*passes, more]);
                    }
                }
            }
            by_type.push(distinct(self.f, &takes, &mut lets_pass, &mut Vec::new(), meter)?);
        }
        let step = self.f.and(by_type);
        Ok(self.f.exists(transition.open.iter().copied(), step))
    }

    /// For each of these members, whether it can be the one that takes a part.
    fn takers(
        &mut self,
        party: &Party,
        at: usize,
        members: &[usize],
        wanted: &Wanted,
    ) -> Vec<Formula> {
        let is_pinned = at == wanted.pinned;
        let is_allowed = |m: &Move| {
            !(wanted.is_due && m.is_optional)
                && (!is_pinned || wanted.written.is_none_or(|w| w == m.written))
        };
        let ever =
            wanted.frozen.filter(|_| !is_pinned).map(|frozen| (frozen, self.can_ever(party)));
        let mut takers = Vec::new();
        for &m in members {
            let member = self.members[m].clone();
            let can = self.can(&member, party, is_allowed, is_pinned && wanted.frozen.is_some());
            takers.push(match ever {
                _ if is_pinned => self.f.and([can, wanted.takers[m]]),
                Some((frozen, ever)) => {
                    let parts = [member.is_in(self.f, |_| true), !frozen[m], ever];
                    let blocks_nothing = self.f.and(parts);
                    self.f.or([can, blocks_nothing])
                }
                None => can,
            });
        }
        takers
    }

    /// That the member is present, and has one of the allowed moves.
    fn can(
        &mut self,
        member: &Member,
        party: &Party,
        is_allowed: impl Fn(&Move) -> bool,
        must_change: bool,
    ) -> Formula {
        let ty = &self.abstraction[party.ty];
        let (mut own, mut cases) = (ty.with_numbers(&member.numbers), Vec::new());
        for place in &member.places {
            for m in party.moves.iter().filter(|m| m.from == place.class && is_allowed(m)) {
                let mut template = m.guard;
                if must_change && m.from == m.to {
                    let differs: Vec<Formula> = ty
                        .numbers
                        .iter()
                        .zip(&m.updates)
                        .map(|(old, new)| self.f.ne(old.var, new))
                        .collect();
                    let changes = self.f.or(differs);
                    template = self.f.and([template, changes]);
                }
                let holds = self.f.substitute(template, &mut own);
                cases.push(self.f.and([place.is_taken, holds]));
            }
        }
        self.f.or(cases)
    }

    /// That some local state of the type has a move for the part.
    fn can_ever(&mut self, party: &Party) -> Formula {
        let (ty, mut cases) = (&self.abstraction[party.ty], Vec::new());
        for m in &party.moves {
            let has_move = self.f.and([m.guard, ty.in_range, ty.classes[m.from].condition]);
            cases.push(self.f.exists(ty.numbers.iter().map(|number| number.var), has_move));
        }
        self.f.or(cases)
    }

    /// That no component but a member blocks an `all` part.
    fn unnamed_let_pass(&mut self, party: &Party, frozen: Option<&[Formula]>) -> Formula {
        let (ty, mut classes) = (&self.abstraction[party.ty], Vec::new());
        let mut renamed = ty.with_numbers(&ty.new_numbers(self.f));
        for class in 0..ty.classes.len() {
            let unnamed = self.unnamed(party.ty, class).count;
            let mut cases = vec![self.f.le(unnamed, 0)];
            for m in party.moves.iter().filter(|m| m.from == class) {
                // A guard that is the same for another component holds of all of them or of none.
                if self.f.substitute(m.guard, &mut renamed) == m.guard {
                    cases.push(m.guard);
                }
            }
            // Representatives come last, and are taken from the frozen components while there are
            // any. So if the last is not frozen, no unnamed component of the class is.
            let is_of_class = |member: &Member| {
                member.ty == party.ty && member.places.iter().any(|p| p.class == class)
            };
            let last = self.members.iter().rposition(is_of_class);
            cases.extend(frozen.zip(last).map(|(frozen, last)| !frozen[last]));
            classes.push(self.f.or(cases));
        }
        self.f.and(classes)
    }
}

/// That distinct members take the parts, and that each other one lets the step pass.
fn distinct(
    f: &mut Formulas,
    takes: &[Vec<Formula>],
    lets_pass: &mut [Formula],
    busy: &mut Vec<usize>,
    meter: &mut Meter,
) -> Result<Formula, Exhausted> {
    meter.tick(10 + lets_pass.len())?;
    let Some((takers, later)) = takes.split_first() else {
        return Ok(f.and(lets_pass.iter().copied()));
    };
    let mut cases = Vec::new();
    for (member, &can) in takers.iter().enumerate() {
        if can != Formula::FALSE && !busy.contains(&member) {
            let passes = std::mem::replace(&mut lets_pass[member], Formula::TRUE);
            busy.push(member);
            let others = distinct(f, later, lets_pass, busy, meter)?;
            busy.pop();
            lets_pass[member] = passes;
            cases.push(f.and([can, others]));
        }
    }
    Ok(f.or(cases))
}
