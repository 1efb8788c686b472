//! Claims about classes, as the prover for numbers takes them.

use cl_core::lower::Steps;
use cl_core::system::symbolic::Filter;
use cl_core::system::{Expr, LocalSet, Operator};

use super::Classes;
use super::tables::ClassPart;
use crate::liveness::certificate::{Bounds, Claim, Side};
use crate::numbers::claim::{self, Disabled, Who, add_atom, joined};

impl Classes<'_> {
    /// The result may have more markings than the claim, and never fewer.
    pub fn translate(&self, claim: &Claim) -> claim::Claim {
        if let Some(two) = self.two_of_a_lone_type(claim) {
            return two;
        }
        let (mut pattern, mut disabled) = (self.pattern.clone(), Vec::new());
        for (at, member) in claim.members.iter().enumerate() {
            let mut filter = self.filter_of(member.ty, &member.locals);
            match pattern.components.get_mut(at) {
                Some(atom) => narrow(&mut atom.filter, &filter),
                None => {
                    let rest = self.pattern.rest.iter().filter(|all| all.ty == member.ty);
                    rest.for_each(|all| narrow(&mut filter, all));
                    add_atom(&mut pattern, format!("x{}", at + 1), filter);
                }
            }
            // The prover for numbers cannot say "disabled while in some classes" of a matched
            // component, so such an entry is left out.
            let throughout =
                member.disabled.iter().filter(|(_, locals)| member.locals.is_subset(locals));
            disabled.extend(
                throughout
                    .map(|(steps, _)| Disabled { who: Who::Matched(at), steps: steps_of(*steps) }),
            );
        }
        for Bounds { ty, locals, disabled: of_rest } in &claim.rest {
            pattern.rest.extend(
                (*locals != self.tables.classes[ty.index()]).then(|| self.filter_of(*ty, locals)),
            );
            disabled.extend(of_rest.iter().map(|(steps, locals)| Disabled {
                who: Who::Unmatched(self.filter_of(*ty, locals)),
                steps: steps_of(*steps),
            }));
        }
        if let Some(link) = claim.link.as_ref().filter(|link| link.side == Side::Before) {
            let action = self.tables.actions.iter().find(|action| action.origin == link.origin);
            for &(part, member) in &link.singles {
                let part = action.map(|action| &action.parts[part]);
                let guard = part.and_then(|part| self.guard(part, &claim.members[member].locals));
                require(&mut pattern.components[member].filter, guard);
            }
        }
        claim::Claim { pattern, disabled, ..claim::Claim::default() }
    }

    /// If the claim has two components of a type of which each instance has one, the simpler claim that
    /// there are never two.
    fn two_of_a_lone_type(&self, claim: &Claim) -> Option<claim::Claim> {
        let of_type = |ty| claim.members.iter().filter(move |member| member.ty == ty);
        let types = claim.members.iter().map(|member| member.ty);
        let ty =
            types.filter(|&ty| self.abstraction[ty].is_lone).find(|&ty| of_type(ty).count() > 1)?;
        let mut two = claim::Claim::default();
        for name in ["x", "y"] {
            add_atom(
                &mut two.pattern,
                name.to_owned(),
                self.filter_of(ty, &self.tables.classes[ty.index()]),
            );
        }
        Some(two)
    }

    /// What holds of a component in these classes that has a move for the part. It leaves out the
    /// values on the port.
    fn guard(&self, part: &ClassPart, classes: &LocalSet) -> Option<Expr> {
        let moves = part.moves.iter().filter(|m| classes.contains(m.from));
        let mut written: Vec<usize> = moves.map(|m| m.written).collect();
        written.sort_unstable();
        written.dedup();
        let guards = written.into_iter().map(|at| {
            let m = &self.abstraction.spec[part.ty].moves[at];
            let tests = m.guard.iter().flat_map(|guard| guard.expr.conjuncts());
            let tests = tests.filter(|test| !test.contains(&|part| matches!(part, Expr::Taken(_))));
            let sources = Expr::InState(m.states.iter().map(|&(from, _)| from).collect());
            joined(Operator::And, [sources].into_iter().chain(tests.cloned()))
        });
        joined(Operator::Or, guards.flatten())
    }
}

fn steps_of(steps: Steps) -> claim::Steps {
    match steps {
        Steps::Owned => claim::Steps::Owned,
        Steps::OwnedAndDue => claim::Steps::DueOwned,
        Steps::DueTaking(written) => claim::Steps::DueTaking(written),
    }
}

fn narrow(filter: &mut Filter, to: &Filter) {
    filter.states = filter.states & to.states;
    require(filter, to.condition.as_ref().map(|written| written.expr.clone()));
}

pub(super) fn require(filter: &mut Filter, condition: Option<Expr>) {
    if let Some(condition) = condition {
        let known = filter.condition.take().map(|written| written.expr);
        filter.condition =
            joined(Operator::And, known.into_iter().chain([condition])).map(Into::into);
    }
}
