//! The moves between the classes of a check with numbers, in place of tables between local states.
//!
//! Both the prover and the checker read these, as both read the tables of any other check. So no
//! checker confirms them, and each must err on the safe side: a move that is in doubt is listed, is
//! not certain, and has no bound on what it adds.

use cl_core::lower::Origin;
use cl_core::system::symbolic::{Fairness, Filter};
use cl_core::system::{ComponentTypeId, LocalId, LocalSet};

use crate::arithmetic::{Answer, Formula, Formulas, Linear, Solver};
use crate::budget::{Exhausted, Meter};
use crate::cross_check::certificate;
use crate::liveness::certificate::Change;
use crate::numbers::abstraction::{Abstraction, Move, Share};

pub(crate) struct ClassTables {
    /// By type.
    pub classes: Vec<LocalSet>,
    /// By type, how many moves are written. A `fair` move goes by its position among those.
    pub written: Vec<usize>,
    /// No two have one origin.
    pub actions: Vec<ClassAction>,
}

pub(crate) struct ClassAction {
    pub origin: Origin,
    /// Those that are written as taken singly come first.
    pub parts: Vec<ClassPart>,
}

pub(crate) struct ClassPart {
    pub ty: ComponentTypeId,
    pub share: Share,
    /// Whether some components of the type may be out of its reach.
    pub is_wired: bool,
    pub moves: Vec<ClassMove>,
}

pub(crate) struct ClassMove {
    pub from: LocalId,
    pub to: LocalId,
    pub written: usize,
    pub fairness: Fairness,
    /// Whether every member of the class has it, whatever its numbers.
    pub is_certain: bool,
    /// One for each number that it may change.
    pub changes: Vec<Change>,
}

impl ClassTables {
    pub(super) fn new(
        abstraction: &Abstraction,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut actions: Vec<ClassAction> = Vec::new();
        for (case, transition) in abstraction.transitions.iter().enumerate() {
            let mut parts = Vec::new();
            for party in &transition.parties {
                let moves =
                    party.moves.iter().map(|m| class_move(abstraction, party.ty, m, f, meter));
                let moves = moves.collect::<Result<_, _>>()?;
                parts.push(ClassPart {
                    ty: party.ty,
                    share: party.share,
                    is_wired: party.is_wired,
                    moves,
                });
            }
            let origin = match transition.interaction {
                Some(ty) => Origin::Interaction { ty, case },
                None => Origin::Internal(parts[0].ty),
            };
            // The abstraction has a transition for each internal move, and lists those last. All of one
            // type become one action.
            let internal =
                actions.iter_mut().rev().take_while(|known| known.origin.interaction().is_none());
            match internal.into_iter().find(|known| known.origin == origin) {
                Some(known) => known.parts[0].moves.append(&mut parts[0].moves),
                None => actions.push(ClassAction { origin, parts }),
            }
        }
        let classes =
            abstraction.types.iter().map(|ty| LocalSet::below(ty.classes.len())).collect();
        let written = abstraction.spec.components.iter().map(|ty| ty.moves.len()).collect();
        Ok(Self { classes, written, actions })
    }

    /// The classes that a component can get to from these, without entering one that is `barred`.
    pub(super) fn reachable(
        &self,
        ty: ComponentTypeId,
        from: &LocalSet,
        barred: &LocalSet,
    ) -> LocalSet {
        let parts =
            self.actions.iter().flat_map(|action| &action.parts).filter(|part| part.ty == ty);
        let mut reached = from - barred;
        loop {
            let known = reached.len();
            for m in parts.clone().flat_map(|part| &part.moves).filter(|m| !barred.contains(m.to)) {
                if reached.contains(m.from) {
                    reached.insert(m.to);
                }
            }
            if reached.len() == known {
                return reached;
            }
        }
    }
}

/// The classes of which some member may pass the filter, or with `answer` false, may fail it.
pub(super) fn classes_that_may(
    answer: bool,
    filter: &Filter,
    abstraction: &Abstraction,
    f: &mut Formulas,
) -> LocalSet {
    let classes = 0..abstraction[filter.ty].classes.len();
    let may =
        |&class: &usize| abstraction.passes(f, filter, class).ok() != Some(Formula::from(!answer));
    classes.filter(may).map(LocalId::new).collect()
}

fn class_move(
    abstraction: &Abstraction,
    ty: ComponentTypeId,
    m: &Move,
    f: &mut Formulas,
    meter: &mut Meter,
) -> Result<ClassMove, Exhausted> {
    meter.tick(20)?;
    let mut changes = Vec::new();
    for (number, new) in abstraction[ty].numbers.iter().zip(&m.updates) {
        let added: Linear = new - number.var;
        let (least, most) = match added.as_constant() {
            Some(0) => continue,
            Some(by) => (Some(by), Some(by)),
            None => {
                let known = [m.guard, abstraction[ty].in_range, abstraction.always];
                let most = least_of(&-added.clone(), &known, f, meter)?.map(|least| -least);
                (least_of(&added, &known, f, meter)?, most)
            }
        };
        changes.push(Change { field: number.field, least, most });
    }
    Ok(ClassMove {
        from: LocalId::new(m.from),
        to: LocalId::new(m.to),
        written: m.written,
        fairness: abstraction.spec[ty].moves[m.written].fairness,
        is_certain: m.guard == Formula::TRUE,
        changes,
    })
}

/// A lower bound of 1 or 0 on the term, if a checked certificate shows that it follows from `known`.
fn least_of(
    term: &Linear,
    known: &[Formula],
    f: &mut Formulas,
    meter: &mut Meter,
) -> Result<Option<i64>, Exhausted> {
    for least in [1, 0] {
        let (mut solver, claimed) = (Solver::certifying(), [known, &[f.lt(term, least)]].concat());
        if let Answer::Unsat = solver.check(f, &claimed, meter)?
            && let Some(proof) = solver.certificate()
            && certificate::check(f, &claimed, &proof, meter)?
        {
            return Ok(Some(least));
        }
    }
    Ok(None)
}
