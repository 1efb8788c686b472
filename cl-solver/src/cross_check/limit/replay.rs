//! Follows a certificate rule by rule, and asks for a proof of each thing that a rule takes for
//! granted.

use cl_core::lower::Steps;
use cl_core::system::{ComponentTypeId, LocalSet, Pattern};

use super::model::{Action, Model};
use super::ranking::rank;
use super::state::{Scc, State, Step, end};
use crate::budget::{Exhausted, Meter};
use crate::liveness::certificate::{
    Argument, Binding, Certificate, End, Role, Rule, Side, SlotName, StepName, Subject,
};

/// Markings that a rule needs to be unreachable. They have the check's pattern, whose variables
/// stand for the members that the binding says.
pub(super) struct Situation<'s> {
    pub binding: &'s Binding,
    /// Distinct components: the pinned ones in order, and then others.
    pub members: Vec<Party>,
    /// By type, all other components.
    pub rest: Vec<Party>,
    pub step: Option<AtStep<'s>>,
}

/// A step of this action is about to be taken, or was just taken.
pub(super) struct AtStep<'s> {
    pub action: &'s Action,
    /// Each part that one component takes, with the position of that member. The owner is first.
    pub singles: Vec<(usize, usize)>,
    pub side: Side,
}

/// What is known of one member, or of each component of the rest.
#[derive(Clone)]
pub(super) struct Party {
    pub ty: ComponentTypeId,
    pub locals: LocalSet,
    pub disabled: Vec<(Steps, LocalSet)>,
}

/// What the provers have shown.
pub(super) trait Proofs {
    /// Whether one proved claim has every marking of the situation.
    fn exclude(&self, situation: &Situation) -> bool;

    /// Whether the wiring rule has refuted a limit that has at least this much left.
    fn refute(&self, state: &State, situation: &Situation, waits: &[LocalSet]) -> bool;
}

pub(super) enum Stop {
    Fault(&'static str),
    Exhausted(Exhausted),
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

fn require(holds: bool, fault: &'static str) -> Result<(), Stop> {
    if holds { Ok(()) } else { Err(Stop::Fault(fault)) }
}

/// Only the atoms of the pattern are read.
pub(super) fn replay(
    model: &Model,
    pattern: &Pattern,
    certificate: &Certificate,
    proofs: &dyn Proofs,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let everything = State::new(model, meter)?;
    let placed = pattern.components.iter().map(|atom| atom.ty).collect();
    // Each is a binding of the first variables, with the type of each component that it pins.
    let mut open: Vec<(Binding, Vec<ComponentTypeId>)> = vec![(Vec::new(), placed)];
    while let Some((binding, types)) = open.pop() {
        meter.tick(20 + types.len() * binding.len())?;
        if let Some(variable) = pattern.variables.get(binding.len()) {
            let then = |pinned: usize| binding.iter().copied().chain([pinned]).collect::<Binding>();
            if let Some(own) =
                pattern.components.iter().position(|atom| atom.var.index() == binding.len())
            {
                open.push((then(own), types));
                continue;
            }
            let same = (0..types.len()).filter(|&at| Some(types[at]) == variable.ty);
            open.extend(same.map(|at| (then(at), types.clone())));
            open.push((then(types.len()), types.iter().copied().chain(variable.ty).collect()));
        } else if !repeats_an_atom(pattern, &binding) {
            let argument = certificate.iter().find(|(known, _)| *known == binding);
            let (_, argument) =
                argument.ok_or(Stop::Fault("a way to match the pattern has no argument"))?;
            let mut state = everything.clone();
            for atom in &pattern.components {
                state.pin(atom.ty, &atom.locals, meter)?;
            }
            // An `all` atom speaks of the components of the other variables too.
            for filter in &pattern.rest {
                let rest = &mut state.roles[filter.ty.index()].1;
                *rest = &*rest & &filter.locals;
            }
            for &ty in &types[pattern.components.len()..] {
                state.pin(ty, &model.locals[ty.index()], meter)?;
            }
            Replay { binding: &binding, proofs, meter }.argument(state, argument)?;
        }
    }
    Ok(())
}

/// Whether two interaction atoms would have to match the same one.
fn repeats_an_atom(pattern: &Pattern, binding: &Binding) -> bool {
    let mut atoms: Vec<_> = (pattern.interactions.iter())
        .map(|atom| (atom.ty, Vec::from_iter(atom.args.iter().map(|var| binding[var.index()]))))
        .collect();
    atoms.sort_unstable();
    atoms.windows(2).any(|pair| pair[0] == pair[1])
}

struct Replay<'r> {
    binding: &'r Binding,
    proofs: &'r dyn Proofs,
    meter: &'r mut Meter,
}

impl<'r> Replay<'r> {
    fn argument(&mut self, mut state: State<'r>, argument: &Argument) -> Result<(), Stop> {
        let is_absurd = |state: &State| {
            state.roles[state.model.locals.len()..].iter().any(|role| role.1.is_empty())
        };
        state.settle(self.meter)?;
        for rule in &argument.rules {
            if is_absurd(&state) {
                break;
            }
            self.rule(&mut state, rule)?;
            state.settle(self.meter)?;
        }
        match &argument.end {
            _ if is_absurd(&state) => Ok(()),
            End::Unreached => {
                let situation = self.situation(&state)?;
                require(
                    self.proofs.exclude(&situation),
                    "the markings that are left are not proved unreachable",
                )
            }
            End::Split(role, cases) => {
                require(
                    state.is_pinned(*role) && *role < state.roles.len(),
                    "it splits on a role that is not pinned",
                )?;
                let has_case = |scc: &Scc| cases.iter().any(|case| scc.is_subset(&case.0));
                require(state.sccs[*role].iter().all(has_case), "a split misses a case")?;
                cases.iter().try_for_each(|(locals, argument)| {
                    let mut case = state.clone();
                    case.roles[*role].1 = &case.roles[*role].1 & locals;
                    self.argument(case, argument)
                })
            }
            End::Wiring(waits) => {
                require(
                    waits.len() == state.roles.len(),
                    "it does not say of each role who waits",
                )?;
                for (role, waits) in waits.iter().enumerate() {
                    self.never_waits(&state, role, &(&state.roles[role].1 - waits))?;
                }
                let situation = self.situation(&state)?;
                require(
                    self.proofs.refute(&state, &situation, waits),
                    "the wiring rule was given less than is left",
                )
            }
        }
    }

    fn rule(&mut self, state: &mut State<'r>, rule: &Rule) -> Result<(), Stop> {
        let (role, gone) = match rule {
            Rule::Unreached(Subject::Member(role) | Subject::Waiting(role), _)
                if *role >= state.roles.len() =>
            {
                return Err(Stop::Fault("a claim is about no role"));
            }
            &Rule::Unreached(Subject::Member(role), ref locals) => {
                let mut situation = self.situation(state)?;
                let member = situation.member(role);
                self.unreached(situation, member, locals)?;
                (role, locals.clone())
            }
            &Rule::Unreached(Subject::Waiting(role), ref locals) => {
                let unserved = state.unserved(role).into_iter().filter(|scc| scc.is_subset(locals));
                let unserved: LocalSet = unserved.flat_map(Scc::iter).collect();
                self.never_waits(state, role, &unserved)?;
                (role, unserved)
            }
            Rule::Unreached(Subject::In(name, slot_name, side), locals) => {
                return self.untaken(state, (name, *slot_name, *side), locals);
            }
            Rule::Ranking(weights) => {
                self.meter.tick(state.steps.len() * 50)?;
                return rank(state, weights)
                    .ok_or(Stop::Fault("a step can raise a ranking function"));
            }
            Rule::Pin(ty, argument) => {
                require(!state.is_pinned(ty.index()), "it pins a component of no type")?;
                let (mut case, all) = (state.clone(), state.roles[ty.index()].1.clone());
                case.pin(*ty, &all, self.meter)?;
                self.argument(case, argument)?;
                (ty.index(), all)
            }
        };
        state.roles[role].1 = &state.roles[role].1 - &gone;
        Ok(())
    }

    /// Requires a proof that a component of the role in these local states owns an enabled due step.
    fn never_waits(&mut self, state: &State, role: Role, locals: &LocalSet) -> Result<(), Stop> {
        let mut situation = self.situation(state)?;
        let member = situation.member(role);
        situation.members[member].disabled.push((Steps::OwnedAndDue, locals.clone()));
        self.unreached(situation, member, locals)
    }

    /// Requires a proof that no participant in this slot is in these local states, and drops its
    /// moves there.
    fn untaken(
        &mut self,
        state: &mut State<'r>,
        (name, slot_name, side): (&StepName, SlotName, Side),
        locals: &LocalSet,
    ) -> Result<(), Stop> {
        let mut situation = self.situation(state)?;
        let Some(step) = state.steps.iter_mut().find(|step| has_name(step, name)) else {
            return Ok(());
        };
        let (mut singles, mut subject) = (Vec::new(), None);
        for slot in &step.slots {
            if let SlotName::Single(part) = slot.name {
                let member = situation.member(slot.role);
                situation.members[member].narrow(&slot.locals(side));
                singles.push((part, member));
                subject = subject.or((slot.name == slot_name).then_some(member));
            }
        }
        for slot in step.slots.iter().filter(|slot| matches!(slot.name, SlotName::Crowd(_))) {
            match slot.role.checked_sub(situation.rest.len()) {
                Some(pinned) => situation.members[pinned].narrow(&slot.locals(side)),
                None => situation.rest[slot.role].narrow(&slot.locals(side)),
            }
            if slot.name == slot_name {
                subject = Some(situation.member(slot.role));
            }
        }
        situation.step = Some(AtStep { action: step.action, singles, side });
        self.unreached(
            situation,
            subject.ok_or(Stop::Fault("a claim is about no participant"))?,
            locals,
        )?;
        for slot in step.slots.iter_mut().filter(|slot| slot.name == slot_name) {
            slot.edges.retain(|edge| !locals.contains(end(edge, side)));
            slot.idle = &slot.idle - locals;
        }
        Ok(())
    }

    /// Requires a proof that no marking of the situation has the member in these local states.
    fn unreached(
        &self,
        mut situation: Situation,
        member: usize,
        locals: &LocalSet,
    ) -> Result<(), Stop> {
        situation.members[member].narrow(locals);
        let is_void = situation.members[member].locals.is_empty();
        require(
            is_void || self.proofs.exclude(&situation),
            "a claim is not among those that were proved",
        )
    }

    /// What holds of every marking of the limit.
    fn situation(&mut self, state: &State) -> Result<Situation<'r>, Stop> {
        let mut rest = Vec::new();
        for (role, (ty, locals)) in state.roles.iter().enumerate() {
            rest.push(Party {
                ty: *ty,
                locals: locals.clone(),
                disabled: state.disabled(role, self.meter)?,
            });
        }
        let members = rest.split_off(state.model.locals.len());
        Ok(Situation { binding: self.binding, members, rest, step: None })
    }
}

fn has_name(step: &Step, name: &StepName) -> bool {
    let singles = step.slots.iter().filter_map(|slot| match slot.name {
        SlotName::Single(part) => Some((part, slot.role)),
        SlotName::Crowd(_) => None,
    });
    step.action.origin == name.origin
        && singles.clone().count() == name.singles.len()
        && singles.into_iter().all(|single| name.singles.contains(&single))
}

impl Situation<'_> {
    /// The position of a pinned role's member, or of a new one that is taken from the rest.
    fn member(&mut self, role: Role) -> usize {
        if let Some(rest) = self.rest.get(role) {
            self.members.push(rest.clone());
            return self.members.len() - 1;
        }
        role - self.rest.len()
    }
}

impl Party {
    fn narrow(&mut self, locals: &LocalSet) {
        self.locals = &self.locals & locals;
    }

    /// Whether it has none of these steps enabled whenever it is in one of these local states.
    pub fn lacks(&self, steps: Steps, locals: &LocalSet) -> bool {
        let known = self.disabled.iter().filter(|(kind, _)| *kind == steps);
        known.fold(&self.locals & locals, |open, (_, within)| &open - within).is_empty()
    }
}
